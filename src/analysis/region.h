/* A part of the globe: polygons in longitude and latitude, between -180° and 180°, that do not
 * overlap. They are valid, except that those of a detailed outline may touch each other. */
#ifndef TW_ANALYSIS_REGION_H
#define TW_ANALYSIS_REGION_H

#include <ogr_api.h>

#include "geometry/paths.h"
#include "projection/projection.h"

/* Makes a region of polygons that may overlap or run past 180°. Fails if it is empty. */
bool tw_region_tidy(tw_paths *polygons, tw_error *error);

/* `edges` are west, south, east and north. The box crosses 180° if west is greater than east. */
bool tw_region_of_box(const double edges[4], tw_paths *region, tw_error *error);

bool tw_region_of_geometry(OGRGeometryH geometry, tw_paths *region, tw_error *error);

/* The control triangle, or else the domain within 85° of the equator. */
bool tw_region_default(const tw_projection *projection, tw_paths *region, tw_error *error);

#endif
