/* A coordinate transformer for GDAL's warper. */
#ifndef TRIWARP_TRANSFORMER_H
#define TRIWARP_TRANSFORMER_H

#include <gdal.h>

#include "projection.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Converts between the pixels of a source raster and those of a map. Threads may share one. */
typedef struct tw_transformer tw_transformer;

/** `source` may be in any CRS, triwarp's included, and is not used after the call.
 *  `geotransform` places the destination's pixels in `target`, which must outlive the transformer.
 *  Returns NULL on failure. */
TW_API tw_transformer *tw_transformer_create(GDALDatasetH source, const tw_projection *target,
                                             const double geotransform[6], tw_error *error);

/** Accepts NULL. */
TW_API void tw_transformer_destroy(tw_transformer *transformer);

/** A GDALTransformerFunc, exact at every point; its first argument is a tw_transformer.
 *  Points outside the domain fail. Leave the warp option NUM_THREADS unset, because GDAL can
 *  only copy transformers of its own. */
TW_API int tw_transform(void *transformer, int to_source, int count, double *x, double *y,
                        double *z, int *success);

#ifdef __cplusplus
}
#endif

#endif
