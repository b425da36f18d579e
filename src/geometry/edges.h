/* The edges of some rings, boxed in runs so that most can be passed over. Unlike a prepared
 * geometry of GEOS, threads can share it. */
#ifndef TW_GEOMETRY_EDGES_H
#define TW_GEOMETRY_EDGES_H

#include "geometry/paths.h"

typedef struct {
    const tw_vertex *first;
    size_t edge_count;
    tw_box bounds;
} tw_edge_run;

/* Points into the paths that it was built from. */
typedef struct {
    tw_edge_run *runs;
    size_t count;
} tw_edges;

static inline tw_box tw_edge_bounds(tw_vertex a, tw_vertex b)
{
    tw_box bounds = {a.x, a.y, a.x, a.y};
    tw_box_add(&bounds, b.x, b.y);
    return bounds;
}

/* Indexes the paths from `first` up to `end`. */
tw_edges tw_edges_build(const tw_paths *paths, size_t first, size_t end);
void tw_edges_free(tw_edges *edges);

/* By the even-odd rule. */
bool tw_edges_enclose(const tw_edges *edges, double x, double y);

/* Whether an edge may touch `box`, not counting edges that lie along `frame`. */
bool tw_edges_near(const tw_edges *edges, tw_box box, tw_box frame);

/* Appends to a tw_grow array the shares of the way from `a` to `b` at which edges cross. */
void tw_edges_crossings(const tw_edges *edges, tw_vertex a, tw_vertex b, double **shares,
                        size_t *count);

/* Appends the rings to `out` as polygons, giving each hole to the smallest shell round it. */
void tw_rings_assemble(const tw_paths *rings, tw_paths *out);

#endif
