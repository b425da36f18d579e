/* Validity, repair and overlay of polygons, by GEOS. */
#ifndef TW_GEOMETRY_OVERLAY_H
#define TW_GEOMETRY_OVERLAY_H

#include "geometry/paths.h"

/* Large polygons are checked and repaired by make_valid.h first, which is several times faster. The
 * configuration option TRIWARP_FAST_VALIDATION=NO leaves them to GEOS too. */
bool tw_polygons_valid(const tw_paths *polygons);

/* Makes the polygons valid: the union of each shell less its holes. What has no area is dropped. */
bool tw_polygons_make_valid(tw_paths *polygons, tw_error *error);

/* The same without GEOS's repair, for any size. If it fails, the polygons are as they were. */
bool tw_polygons_make_valid_quickly(tw_paths *polygons);

/* tw_polygons_make_valid, if they are not valid already; and then sets `*repaired` unless that is
 * NULL. */
bool tw_polygons_ensure_valid(tw_paths *polygons, bool *repaired, tw_error *error);

/* These change `polygons`. Both arguments must be valid. */
bool tw_polygons_intersect(tw_paths *polygons, const tw_paths *with, tw_error *error);
bool tw_polygons_subtract(tw_paths *polygons, const tw_paths *what, tw_error *error);

/* Replaces valid polygons with triangles that have the same vertices. */
bool tw_polygons_triangulate(tw_paths *polygons, tw_error *error);

/* Drops vertices, for drawing: rings may cross afterwards, and a speck may vanish. */
void tw_paths_simplify(tw_paths *paths, double tolerance);

#endif
