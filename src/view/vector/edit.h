/* The changes to a geometry that GDAL makes for us. Each accepts a NULL geometry, and one that
 * takes a pointer replaces the geometry. */
#ifndef TW_VIEW_VECTOR_EDIT_H
#define TW_VIEW_VECTOR_EDIT_H

#include <ogr_api.h>

#include "base/box.h"
#include "base/status.h"

/* Widens `box` to hold the geometry. */
void tw_add_envelope(tw_box *box, OGRGeometryH geometry);

void tw_geometry_set_z(OGRGeometryH geometry, double z);

/* A length of 0 changes nothing. */
bool tw_geometry_segmentize(OGRGeometryH geometry, double length, tw_error *error);
bool tw_geometry_simplify(OGRGeometryH *geometry, double length, tw_error *error);

/* Cuts at 180° what crosses it. So does an edge whose ends are within `offset` degrees of it, on
 * opposite sides of the chart. */
bool tw_geometry_wrap(OGRGeometryH *geometry, double offset, tw_error *error);

/* Sets `*repaired` if it was not valid. Solids stay as they are. */
bool tw_geometry_make_valid(OGRGeometryH *geometry, bool *repaired, tw_error *error);

#endif
