#include "geometry/simple_ring.h"

#include <float.h>

#include "geometry/edges.h"

/* The most that rounding can change a cross product, as a share of its two terms. Shewchuk,
 * "Adaptive precision floating-point arithmetic and fast robust geometric predicates" (1997),
 * proves three quarters of this. */
static const double CROSS_ROUNDING = 2 * DBL_EPSILON;

/* 1 to the left of the edge, -1 to its right, and 0 if it is too close to tell. */
static int sure_side(const tw_vertex *edge, tw_vertex point)
{
    const double left = (edge[1].x - edge[0].x) * (point.y - edge[0].y);
    const double right = (edge[1].y - edge[0].y) * (point.x - edge[0].x);
    const double doubt = CROSS_ROUNDING * (fabs(left) + fabs(right)) + DBL_MIN;
    return (left - right > doubt) - (right - left > doubt);
}

static bool is_on_one_side(const tw_vertex *edge, const tw_vertex *other)
{
    return sure_side(edge, other[0]) * sure_side(edge, other[1]) > 0;
}

bool tw_ring_is_surely_simple(const tw_vertex *ring, size_t count)
{
    if (count < 4 || ring[0].x != ring[count - 1].x || ring[0].y != ring[count - 1].y)
        return false;
    const size_t edge_count = count - 1;
    if (edge_count == 3)
        return sure_side(ring, ring[2]) != 0;
    /* Neighbours need no test: an edge that doubles back makes two that are not neighbours meet. */
    for (size_t i = 0; i < edge_count; i++) {
        if (!isfinite(ring[i].x + ring[i].y))
            return false;
        const tw_box bounds = tw_edge_bounds(ring[i], ring[i + 1]);
        const size_t end = i == 0 ? edge_count - 1 : edge_count;
        for (size_t k = i + 2; k < end; k++)
            if (tw_boxes_meet(bounds, tw_edge_bounds(ring[k], ring[k + 1])) &&
                !is_on_one_side(ring + i, ring + k) && !is_on_one_side(ring + k, ring + i))
                return false;
    }
    return true;
}
