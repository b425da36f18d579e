/* The GDAL dataset round a raster view. */
#ifndef TW_VIEW_SHIM_RASTER_DATASET_H
#define TW_VIEW_SHIM_RASTER_DATASET_H

#include <gdal.h>

CPL_C_START

#include "view/raster/dataset.h"

/* The dataset destroys the view when it is closed. */
GDALDatasetH tw_raster_dataset_create(tw_raster_view *view);

CPL_C_END

#endif
