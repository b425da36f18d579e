/* Reprojecting a geometry as a figure in the plane, whose Z and M are carried along. */
#ifndef TW_GEOMETRY_FLAT_H
#define TW_GEOMETRY_FLAT_H

#include <ogr_api.h>

#include "geometry/reprojector.h"

/* For points, lines or polygons without curves. `*image` is NULL if nothing is left. Polygons turn
 * as they happen to, unless `clockwise`. */
bool tw_reproject_flat(const tw_reprojector *reprojector, OGRGeometryH geometry, bool clockwise,
                       OGRGeometryH *image, tw_outcome *outcome, tw_error *error);

#endif
