/* Mapping a path, and halving its edges until their images are straight enough. The result does
 * not depend on an edge's direction, so neighbours keep a common border. */
#ifndef TW_GEOMETRY_DENSIFY_H
#define TW_GEOMETRY_DENSIFY_H

#include "geometry/paths.h"

typedef struct {
    tw_point from, image;
} tw_knot;

enum {
    TW_EDGE_BATCH = 64
};

/* The share of the tolerance that a probe may use, as an edge may stray farther between probes. */
#define TW_PROBE_SHARE 0.75

/* Tells which of up to TW_EDGE_BATCH edges surely have images that are straight enough. */
typedef void tw_edge_screen(const void *context, size_t count, const tw_knot (*ends)[2],
                            bool *straight);

typedef struct {
    const void *context;
    tw_mapping *map; /* gets at most 256 points, and gives NaN where it fails; NULL for no change */

    /* If not NULL, this maps the probes instead. It is told where each would be if its edge's image
     * were straight; or NaN, if that image is longer than `longest_hinted`. */
    void (*map_hinted)(const void *context, size_t count, const tw_point *hints, double *x,
                       double *y);
    double longest_hinted;

    /* If not NULL, this may spare a brief edge its probe. */
    tw_edge_screen *screen;

    /* Whether the edge from `a` to `b` is too far from `probe`, a point of the true curve. */
    bool (*exceeds_tolerance)(const void *context, const tw_knot *a, const tw_knot *b,
                              const tw_knot *probe);

    /* The middle of an edge before mapping. NULL for a straight edge. */
    tw_point (*halve)(const void *context, tw_point a, tw_point b);

    /* An edge longer than `longest` is always halved. One within `brief` both before and after
     * mapping is probed at its middle; any other at its quarters too, to catch an S-bend. */
    double longest, brief, brief_image;
} tw_densifier;

/* Appends the images to the last path of `out`. Returns false if some had none and were left out.
 */
bool tw_densify(const tw_densifier *densifier, const tw_vertex *vertices, size_t count,
                tw_paths *out);

/* The same, but it gives up at the first point that has no image. */
bool tw_densify_if_whole(const tw_densifier *densifier, const tw_vertex *vertices, size_t count,
                         tw_paths *out);

#endif
