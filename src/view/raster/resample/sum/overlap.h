/* Sharing a small polygon among the pixels of a tile, by area. */
#ifndef TW_VIEW_RASTER_RESAMPLE_SUM_OVERLAP_H
#define TW_VIEW_RASTER_RESAMPLE_SUM_OVERLAP_H

#include <stddef.h>

#include "view/raster/grid.h"

enum {
    TW_MOST_CORNERS = 24
};

/* Convex or nearly so, in the pixels of the whole map. The first corner is not repeated. */
typedef struct {
    int count;
    tw_point corners[TW_MOST_CORNERS];
} tw_facet;

static inline double tw_facet_area(const tw_facet *polygon)
{
    const tw_point *p = polygon->corners;
    double twice = 0;
    for (int i = 2; i < polygon->count; i++)
        twice +=
            (p[i - 1].x - p[0].x) * (p[i].y - p[0].y) - (p[i].x - p[0].x) * (p[i - 1].y - p[0].y);
    return fabs(twice) / 2;
}

static inline tw_box tw_facet_bounds(const tw_facet *polygon)
{
    tw_box bounds = TW_EMPTY_BOX;
    for (int i = 0; i < polygon->count; i++)
        tw_box_add(&bounds, polygon->corners[i].x, polygon->corners[i].y);
    return bounds;
}

typedef struct {
    tw_patch tile;
    tw_box limits; /* the first and last columns and rows, which take all beyond; or infinite */
    double period; /* the map repeats after this many columns; or 0 */
    void (*add)(void *user, int column, int row, double share); /* counted from the tile */
    void *user;
} tw_overlap;

/* Whether anything within `bounds` would be given to the tile. */
bool tw_overlap_meets(const tw_overlap *overlap, tw_box bounds);

/* Divides `share` among the pixels under the polygon, and adds the parts that fall in the tile.
 * The parts of all tiles add up to `share`, even if the polygon has no area. */
void tw_overlap_add(const tw_overlap *overlap, const tw_facet *polygon, double share);

/* Puts a position that misses a pixel's edge only by rounding on that edge. */
static inline double tw_snap_to_pixels(double position)
{
    /* Map pixels. Aligned grids then give exact sums, and no slivers. */
    const double rounding = 1e-6;
    const double edge = rint(position);
    return fabs(position - edge) < rounding ? edge : position;
}

#endif
