#include "geometry/simple_ring.h"

#include "geometry/edges.h"
#include "geometry/noding.h"

static bool is_on_one_side(const tw_vertex *edge, const tw_vertex *other)
{
    return tw_sure_turn(edge, other[0]) * tw_sure_turn(edge, other[1]) > 0;
}

bool tw_ring_is_surely_simple(const tw_vertex *ring, size_t count)
{
    if (count < 4 || ring[0].x != ring[count - 1].x || ring[0].y != ring[count - 1].y)
        return false;
    const size_t edge_count = count - 1;
    if (edge_count == 3)
        return tw_sure_turn(ring, ring[2]) != 0;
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
