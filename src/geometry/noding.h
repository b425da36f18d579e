/* Where rings cross or touch, and how they nest. GEOS stops at the first fault that it finds, and
 * takes time in proportion to holes times vertices. */
#ifndef TW_GEOMETRY_NODING_H
#define TW_GEOMETRY_NODING_H

#include <float.h>
#include <stdint.h>

#include "geometry/paths.h"

/* Twice the area of the triangle, or 0 if rounding leaves its sign in doubt. The bound is a little
 * above the first of Shewchuk's, in "Adaptive Precision Floating-Point Arithmetic and Fast Robust
 * Geometric Predicates" (1997). */
static inline double tw_sure_turn(const tw_vertex *edge, tw_vertex point)
{
    const double left = (edge[1].x - edge->x) * (point.y - edge->y);
    const double right = (edge[1].y - edge->y) * (point.x - edge->x);
    return fabs(left - right) > 4 * DBL_EPSILON * (fabs(left) + fabs(right)) ? left - right : 0;
}

/* One of the two passes through a place where rings cross, or one ring meets itself. */
typedef struct {
    size_t ring, edge; /* `edge` is the index of its first vertex among all */
    double share;
    tw_vertex at;
    size_t id; /* the two passes have an even number and the next */
} tw_junction;

static inline size_t tw_other_pass(size_t id)
{
    return id % 2 == 0 ? id + 1 : id - 1;
}

typedef struct {
    tw_junction *junctions;
    size_t count;
    bool *touched; /* for each ring: it may meet another, or itself, in some other way */
    bool too_many; /* the search gave up */
} tw_noding;

tw_noding tw_noding_find(const tw_paths *rings);
void tw_noding_free(tw_noding *noding);

#define TW_NO_RING SIZE_MAX

/* For rings that do not cross: the smallest ring round each, or TW_NO_RING. Free with CPLFree. */
size_t *tw_rings_parents(const tw_paths *rings);

#endif
