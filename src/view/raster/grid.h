/* Where a map's pixels lie. */
#ifndef TW_VIEW_RASTER_GRID_H
#define TW_VIEW_RASTER_GRID_H

#include "view/job.h"

enum {
    TW_TILE = 256
};

/* A rectangle of pixels. */
typedef struct {
    int x, y, width, height;
} tw_patch;

typedef struct {
    int width, height;
    tw_point corner; /* top left */
    tw_point step;   /* to the right, and down; both positive */
} tw_grid;

static inline size_t tw_patch_size(tw_patch patch)
{
    return (size_t)patch.width * (size_t)patch.height;
}

/* Half 0 or 1, cut across the longer side. */
static inline tw_patch tw_patch_half(tw_patch patch, int half)
{
    const bool wide = patch.width >= patch.height;
    int *length = wide ? &patch.width : &patch.height;
    *(wide ? &patch.x : &patch.y) += half * (*length / 2);
    *length = (*length + half) / 2;
    return patch;
}

static inline tw_point tw_grid_place(const tw_grid *grid, double column, double row)
{
    return (tw_point){grid->corner.x + column * grid->step.x, grid->corner.y - row * grid->step.y};
}

/* A tw_mapping from map units to the pixels of a tw_grid. */
void tw_grid_locate(const void *grid, size_t count, double *x, double *y);

/* Fails if the options contradict each other. */
bool tw_grid_check(const tw_raster_options *options, tw_error *error);

/* By gdalwarp's rules. `resolution` serves if the options give none. A box that is not `exact` may
 * grow to hold whole pixels. */
bool tw_grid_choose(tw_grid *grid, const tw_raster_options *options, tw_box box, bool exact,
                    double resolution, tw_error *error);

/* The pixels that the options ask to have written. */
bool tw_grid_part(const tw_grid *grid, const tw_raster_options *options, tw_patch *part,
                  tw_error *error);

#endif
