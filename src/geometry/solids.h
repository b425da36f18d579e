/* Geometries that are more than a figure in the plane: TINs, polyhedral surfaces, buildings and
 * boreholes. Seen from above their faces overlap or have no area, and that is no fault. */
#ifndef TW_GEOMETRY_SOLIDS_H
#define TW_GEOMETRY_SOLIDS_H

#include <ogr_api.h>

#include "geometry/reprojector.h"

/* For a geometry that is not empty, has no curves, and is no mixed collection. */
bool tw_is_solid(const tw_reprojector *reprojector, OGRGeometryH geometry);

/* Reprojects and clips each face or line by itself, keeping its vertices and the way that it turns.
 * `*image` is NULL if nothing is left. */
bool tw_reproject_solid(const tw_reprojector *reprojector, OGRGeometryH geometry,
                        OGRGeometryH *image, tw_outcome *outcome, tw_error *error);

#endif
