/* Quick answers for large polygons, whose faults are few and small. Where these have no answer,
 * GEOS decides. */
#ifndef TW_GEOMETRY_MAKE_VALID_H
#define TW_GEOMETRY_MAKE_VALID_H

#include "geometry/paths.h"

/* Returns false if the polygons are surely not valid. Otherwise they are valid if `doubtful` is,
 * which gets the rings that touch something. */
bool tw_polygons_screen(const tw_paths *polygons, tw_paths *doubtful);

/* Reconnects the rings wherever they cross, and keeps the loops that part inside from outside.
 * Fails if that would lose more than slivers. The result is nearly always valid. */
bool tw_polygons_reconnect(const tw_paths *polygons, tw_paths *out);

#endif
