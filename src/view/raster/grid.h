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
    if (patch.width >= patch.height)
        return (tw_patch){patch.x + half * (patch.width / 2), patch.y, (patch.width + half) / 2,
                          patch.height};
    return (tw_patch){patch.x, patch.y + half * (patch.height / 2), patch.width,
                      (patch.height + half) / 2};
}

/* `patch` cut off at the right and bottom edges of a raster of this size. */
static inline tw_patch tw_patch_within(tw_patch patch, int width, int height)
{
    patch.width = patch.width < width - patch.x ? patch.width : width - patch.x;
    patch.height = patch.height < height - patch.y ? patch.height : height - patch.y;
    return patch;
}

/* How many tiles of `size` pixels it takes to cover `length`, which is above 0. */
static inline int tw_tiles_in(int length, int size)
{
    return (length - 1) / size + 1;
}

static inline tw_point tw_grid_place(const tw_grid *grid, double column, double row)
{
    return (tw_point){grid->corner.x + column * grid->step.x, grid->corner.y - row * grid->step.y};
}

tw_box tw_grid_bounds(const tw_grid *grid);

/* Some of the grid's pixels, as a grid of their own. */
tw_grid tw_grid_of_patch(const tw_grid *grid, tw_patch patch);

/* The same ground in another number of pixels. */
tw_grid tw_grid_resized(const tw_grid *grid, int width, int height);

void tw_grid_geotransform(const tw_grid *grid, double geotransform[6]);

/* Sets the dataset's geotransform. */
bool tw_grid_describe(const tw_grid *grid, GDALDatasetH dataset);

/* `box` widened to multiples of `step`. */
tw_box tw_align_box(tw_box box, tw_point step);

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
