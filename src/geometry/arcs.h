/* Edges that follow great circles or rhumb lines. */
#ifndef TW_GEOMETRY_ARCS_H
#define TW_GEOMETRY_ARCS_H

#include "geometry/paths.h"

typedef enum {
    TW_EDGES_LINEAR,
    TW_EDGES_GEODESIC,
    TW_EDGES_RHUMB
} tw_edge_kind;

/* Appends a path with longitudes unwrapped so that each edge goes the shorter way round, and with
 * the vertices added that make edges at the poles, and right round the globe, unambiguous. */
void tw_arcs_prepare(const tw_paths *paths, size_t index, tw_paths *out);

/* The middle of an edge of such a path. Geodesics are those of the sphere. */
tw_point tw_geodesic_middle(tw_point a, tw_point b);
tw_point tw_rhumb_middle(tw_point a, tw_point b, double eccentricity);

#endif
