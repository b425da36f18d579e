/* Finding an image for a point that misses a domain by a hair, as points on its edge do. */
#ifndef TW_GEOMETRY_RESCUE_H
#define TW_GEOMETRY_RESCUE_H

#include "geometry/paths.h"

/* Maps up to TW_CHUNK points with `mapping`. One that fails takes the image, under `checked`, of a
 * point at most `reach` away that has one. */
void tw_map_with_rescue(tw_mapping *mapping, tw_mapping *checked, const void *context, double reach,
                        size_t count, double *x, double *y);

#endif
