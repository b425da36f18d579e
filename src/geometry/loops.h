/* Rings that cross or touch, joined up anew as simple loops that do neither but at single points.
 * Every point of the plane keeps its winding number. */
#ifndef TW_GEOMETRY_LOOPS_H
#define TW_GEOMETRY_LOOPS_H

#include "geometry/paths.h"

typedef struct {
    tw_paths rings; /* the clockwise ones are marked as holes */
    bool *is_node;  /* for each vertex: other loops may have it too */
} tw_loops;

/* The rings must meet only at the vertices that `is_node` marks. Edges that run both ways between
 * two of those cancel. */
tw_loops tw_loops_link(const tw_paths *rings, const bool *is_node);
void tw_loops_free(tw_loops *loops);

#endif
