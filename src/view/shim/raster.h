/* Opening a raster job as a read-only GDAL dataset, which warps whatever is read from it. */
#ifndef TW_VIEW_SHIM_RASTER_H
#define TW_VIEW_SHIM_RASTER_H

#include "view/job.h"
#include "view/release.h"

/* The job, target and sources must outlive the view. `release` is called last when the dataset is
 * closed, and not after a failure. */
GDALDatasetH tw_raster_view_open(const tw_job *job, tw_target *target, const tw_source *sources,
                                 size_t count, tw_view_release release, tw_error *error);

#endif
