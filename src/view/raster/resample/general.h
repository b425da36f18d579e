/* Resampling by GDAL's warper, which knows every type and option. */
#ifndef TW_VIEW_RASTER_RESAMPLE_GENERAL_H
#define TW_VIEW_RASTER_RESAMPLE_GENERAL_H

#include "view/raster/resample/resample.h"

bool tw_resample_general(const tw_block *block, tw_error *error);

#endif
