/* Following a source's edges on the globe, with enough vertices to draw them straight there. */
#ifndef TW_GEOMETRY_EDGE_FOLLOWER_H
#define TW_GEOMETRY_EDGE_FOLLOWER_H

#include "crs/transformation.h"
#include "geometry/arcs.h"
#include "geometry/rings.h"

typedef struct {
    tw_transformation transformation;
    tw_edge_kind edges;
    double tolerance;  /* in the target's map units */
    double slack;      /* how far off the source's map its own outline may be drawn */
    double resolution; /* what may be missed at the source's rim, in radii */
    tw_source_map source_map;
} tw_edge_follower;

/* From the source's plane to the globe, for points that may be off its map by the slack. */
tw_mapping tw_unproject_with_slack;

/* Whether a gap of so many radians is within the tolerance, whatever the target does to it. */
bool tw_is_negligible(const tw_edge_follower *follower, double gap);

/* Near a fold, a map squeezes kilometres of ground into metres. An edge that misses by metres on
 * the map then has a wide gap, in radians, on the ground. But the data hold no such detail, so it
 * is not followed. */
bool tw_is_below_resolution(const tw_edge_follower *follower, double gap, double miss);

/* For great circles and rhumb lines. Appends one path for each of `places`. */
void tw_follow_arcs(const tw_edge_follower *follower, const tw_paths *places, tw_paths *out);

/* Appends one path for each of `paths`. Points off the source's map are left out if the paths are
 * `clipped` already; otherwise it gives up at the first, and returns false. */
bool tw_follow_straight_edges(const tw_edge_follower *follower, const tw_paths *paths, bool clipped,
                              tw_paths *out);

#endif
