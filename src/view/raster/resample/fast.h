/* Resampling by our own loops, in the cases that they cover. */
#ifndef TW_VIEW_RASTER_RESAMPLE_FAST_H
#define TW_VIEW_RASTER_RESAMPLE_FAST_H

#include "view/raster/resample/loops.h"

tw_loop_result tw_resample_fast(const tw_block *block, tw_error *error);

#endif
