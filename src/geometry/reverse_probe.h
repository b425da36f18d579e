/* Telling that an edge on a source's map is straight on the globe, without the source's inverse. */
#ifndef TW_GEOMETRY_REVERSE_PROBE_H
#define TW_GEOMETRY_REVERSE_PROBE_H

#include "geometry/densify.h"
#include "geometry/edge_follower.h"

/* A tw_edge_screen, whose context is a tw_edge_follower. It draws the middle of each edge's chord
 * on the globe back on the map, and sees how far that is from the edge. */
tw_edge_screen tw_probe_in_reverse;

#endif
