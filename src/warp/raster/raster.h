/* The raster half of the warper. */
#ifndef TW_WARP_RASTER_RASTER_H
#define TW_WARP_RASTER_RASTER_H

#include "warp/job.h"
#include "warp/source.h"

bool tw_warp_rasters(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error);

#endif
