/* Dissolving a meridian along which polygons were cut, where the map has no cut. Edges along it
 * that run both ways cancel, and what is left is linked into new rings. That is exact, where a
 * union of the projected parts would leave slivers. */
#ifndef TW_GEOMETRY_SEAM_H
#define TW_GEOMETRY_SEAM_H

#include "geometry/paths.h"

/* Appends the rings of valid `polygons`, which this changes, to `loops` without their edges along
 * longitude `seam` (modulo 360; NaN for none). Each has its inside on the left. A loop is a run of
 * paths, all but the first marked as holes; each starts at the place where the last ended, perhaps
 * 360° away. */
void tw_dissolve_seam(tw_paths *polygons, double seam, tw_paths *loops);

#endif
