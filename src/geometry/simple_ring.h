/* A quick proof that a small ring is valid. Setting GEOS up takes far longer than its test. */
#ifndef TW_GEOMETRY_SIMPLE_RING_H
#define TW_GEOMETRY_SIMPLE_RING_H

#include "geometry/paths.h"

/* True only if the ring is closed and no two of its edges meet, other than at a shared end. False
 * also where rounding leaves that in doubt. The time grows with the square of `count`. */
bool tw_ring_is_surely_simple(const tw_vertex *ring, size_t count);

#endif
