/* The shape that a polygon has within the frame, measured from the cells of the ground. */
#ifndef TW_SHEET_LABELS_SHAPE_H
#define TW_SHEET_LABELS_SHAPE_H

#include "sheet/ground.h"

enum {
    TW_MOST_ANCHORS = 256
};

/* Lengths are points. */
typedef struct {
    double area;
    tw_point centroid;
    tw_point core;                     /* well inside, and near the centroid */
    double length, elongation;         /* along its axis; and that over its width */
    tw_pose spine;                     /* the arc that follows it best */
    tw_point anchors[TW_MOST_ANCHORS]; /* spread evenly inside, from the centroid outwards */
    size_t anchor_count;
} tw_shape;

/* Of the mark's largest part in view, with the islands near it. False if none is in view. */
bool tw_shape_measure(tw_shape *shape, const tw_ground *ground, const tw_mark *mark);

/* Likewise of its second part, such as Alaska. False unless that lies apart, has a neighbour by
 * land, and has more than this many square points. */
bool tw_shape_measure_exclave(tw_shape *shape, const tw_ground *ground, const tw_mark *mark,
                              double least_area);

/* The pose through `at` that runs beside the spine. */
tw_pose tw_shape_pose(const tw_shape *shape, tw_point at);

/* A caption that costs about as much as the best position so far is only a fallback, and is tried
 * at fewer anchors. */
static inline size_t tw_anchor_stride(double best, double cost)
{
    const double near_best = 0.3;
    return cost + near_best > best ? 4 : 1;
}

#endif
