/* Converting heights between compound or 3D CRSs, units included, as GDAL's programs do. */
#ifndef TW_CRS_HEIGHTS_H
#define TW_CRS_HEIGHTS_H

#include <gdal.h>

#include "crs/transformation.h"

/* Threads may share one. The transformation must outlive it. */
typedef struct tw_heights tw_heights;

/* For the Z of geometries; NULL if they stay as they are. A layer may have no Z at all, so a
 * missing grid is not reported until tw_heights_convert. */
tw_heights *tw_heights_for_vectors(const tw_transformation *transformation);

/* For the values of `raster`, in the unit of its first band. As in gdalwarp, they are heights if it
 * has one band and either CRS has a vertical axis, or with -vshift; and a CRS with no vertical axis
 * then counts them in metres from its ellipsoid. Sets `*heights` to NULL if they stay as they are.
 */
bool tw_heights_for_raster(const tw_transformation *transformation, GDALDatasetH raster,
                           tw_heights **heights, tw_error *error);

void tw_heights_destroy(tw_heights *heights);

/* What the user should be told if any height is converted, or NULL. */
const char *tw_heights_warning(const tw_heights *heights);

/* The name of the unit that converted heights are in, such as "metre". */
const char *tw_heights_unit(const tw_heights *heights);

/* Converts `z` at any number of points of the source's plane. NaN stays NaN. Fails if PROJ has no
 * answer for a point that is on the map, as outside a geoid's grid: that height becomes NaN, and
 * the others are still converted. */
bool tw_heights_convert(const tw_heights *heights, size_t count, const double *x, const double *y,
                        double *z, tw_error *error);

#endif
