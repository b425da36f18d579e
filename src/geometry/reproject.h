/* Reprojecting any of OGR's geometries. */
#ifndef TW_GEOMETRY_REPROJECT_H
#define TW_GEOMETRY_REPROJECT_H

#include <ogr_api.h>

#include "geometry/reprojector.h"

/* `*image` is a new geometry, or NULL if all of it is outside. What was empty, or is lost in being
 * made valid, gives an empty one. A triangle that is cut in pieces gives a TIN. */
bool tw_reproject(const tw_reprojector *reprojector, OGRGeometryH geometry, OGRGeometryH *image,
                  tw_outcome *outcome, tw_error *error);

/* The same, but the image takes the place of `*geometry`, and reuses its memory if it can. */
bool tw_reproject_in_place(const tw_reprojector *reprojector, OGRGeometryH *geometry,
                           tw_outcome *outcome, tw_error *error);

#endif
