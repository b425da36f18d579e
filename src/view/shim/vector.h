/* A vector view as a GDAL dataset. */
#ifndef TW_VIEW_SHIM_VECTOR_H
#define TW_VIEW_SHIM_VECTOR_H

#include <gdal.h>

#include "view/release.h"

CPL_C_START

typedef struct tw_vector_view tw_vector_view;

/* A dataset of `count` of the view's layers, from `first` on. The view must outlive it. */
GDALDatasetH tw_vector_dataset_create(tw_vector_view *view, size_t first, size_t count,
                                      tw_view_release release);

CPL_C_END

#endif
