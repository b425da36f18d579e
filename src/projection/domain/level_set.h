/* A part of the globe of any shape: the places where a height, given on a grid of longitude and
 * latitude and linear on each half of a cell, is not negative. Its rim is therefore a polygon on
 * the chart, and points and polygons are clipped to exactly the same line. */
#ifndef TW_PROJECTION_DOMAIN_LEVEL_SET_H
#define TW_PROJECTION_DOMAIN_LEVEL_SET_H

#include <stddef.h>

#include "base/box.h"

enum {
    TW_NODES_PER_DEGREE = 2,
    TW_NODE_COLUMNS = 360 * TW_NODES_PER_DEGREE + 1,
    TW_NODE_ROWS = 180 * TW_NODES_PER_DEGREE + 1
};

/* Degrees on the chart that are removed round an excluded place. One cell is the least that
 * surely removes the place itself. It also keeps the rim where the map's least scale is about a
 * hundredth or more, so that the inverse is well conditioned there. */
#define TW_EXCLUDED_MARGIN (1.0F / TW_NODES_PER_DEGREE)

/* The height of nodes that are far from any excluded place. */
#define TW_FULL_HEIGHT (2 * TW_EXCLUDED_MARGIN)

typedef struct tw_level_set {
    double meridian; /* of the middle column */
    bool cut;        /* if not, the first column is the last, and each pole is one place */
    /* Degrees to the nearest excluded place, less the margin. */
    float height[TW_NODE_ROWS][TW_NODE_COLUMNS];
} tw_level_set;

/* Starts as the whole globe. */
tw_level_set *tw_level_set_create(double meridian, bool cut);
void tw_level_set_destroy(tw_level_set *set);

static inline tw_point tw_level_set_node(const tw_level_set *set, double column, double row)
{
    return (tw_point){set->meridian - 180 + column / TW_NODES_PER_DEGREE,
                      row / TW_NODES_PER_DEGREE - 90};
}

/* Removes a place, and the margin round it. */
void tw_level_set_exclude(tw_level_set *set, tw_point place);

/* After heights have changed: gives one height to all the nodes that are one place. */
void tw_level_set_join_edges(tw_level_set *set);

/* The height at a place, and its rise for each degree of longitude and of latitude. */
double tw_level_set_height(const tw_level_set *set, tw_point place, tw_point *slope);

/* Makes the points outside NaN. */
void tw_level_set_filter(const tw_level_set *set, size_t count, double *lon, double *lat);

typedef void tw_rim_visitor(void *user, tw_point place, bool starts_ring);

/* Visits the vertices of the rings that run `inset` degrees inside the rim, and along the edges of
 * the chart. Each ring has the inside on its left, and ends with its first vertex. */
void tw_level_set_trace(const tw_level_set *set, double inset, tw_rim_visitor *visit, void *user);

#endif
