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

/* A vertex that an edge lacks, where another crosses or touches it. */
typedef struct {
    size_t edge; /* the index of its first vertex among all */
    double share;
    tw_vertex at;
} tw_split;

typedef struct {
    tw_split *splits;
    size_t count;
    bool *is_node; /* for each edge's first vertex: it is on another edge, or a spike's tip */
    bool *touched; /* for each ring: it may meet another, or itself, without crossing */
    bool invalid;  /* surely: edges cross, or a ring has a vertex twice */
    bool too_many; /* the search gave up */
} tw_noding;

tw_noding tw_noding_find(const tw_paths *rings);
void tw_noding_free(tw_noding *noding);

/* Splits edges until the rings meet only at vertices, and returns what it then finds. If rounding
 * keeps making new crossings, it gives up. */
tw_noding tw_rings_node(tw_paths *rings);

#define TW_NO_RING SIZE_MAX

/* For rings that do not cross, and touch only at nodes: the smallest ring round each, or
 * TW_NO_RING. Free with CPLFree. */
size_t *tw_rings_parents(const tw_paths *rings, const bool *is_node);

#endif
