/* Keeping the faces of a TIN triangles. */
#ifndef TW_GEOMETRY_TRIANGLES_H
#define TW_GEOMETRY_TRIANGLES_H

#include <ogr_api.h>

#include "base/status.h"

/* Appends a planar polygon to a TIN, as triangles that turn the way it does. */
bool tw_tin_add_polygon(OGRGeometryH tin, OGRGeometryH polygon, tw_error *error);

#endif
