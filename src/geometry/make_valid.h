/* Quick answers for large polygons, whose faults are few and small. Where these have no answer,
 * GEOS decides. */
#ifndef TW_GEOMETRY_MAKE_VALID_H
#define TW_GEOMETRY_MAKE_VALID_H

#include "geometry/paths.h"

/* Returns false if the polygons are surely not valid. Otherwise they are valid if `doubtful` is,
 * which gets the rings that touch something. */
bool tw_polygons_screen(const tw_paths *polygons, tw_paths *doubtful);

/* Repairs each polygon by itself: reconnects its rings wherever they meet, and keeps the loops
 * that part inside from outside. Fails if that would lose more than slivers. Each polygon of the
 * result is nearly always valid, but they may overlap. */
bool tw_polygons_reconnect(const tw_paths *polygons, tw_paths *out);

/* Joins such polygons where they overlap, in the same way. */
bool tw_polygons_merge(const tw_paths *polygons, tw_paths *out);

#endif
