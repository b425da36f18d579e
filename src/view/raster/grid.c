#include "view/raster/grid.h"

#include <string.h>

static const double MOST_PIXELS = 1e11;
static const double LONGEST_SIDE = 1e8;
/* Pixels. Data that overhangs a whole number of them by less gets no more for it. */
static const double NEGLIGIBLE_OVERHANG = 1e-3;
/* Pixels. -tr and -ts agree if they differ by less across the extent, as in gdalwarp. */
static const double SIZE_AGREEMENT = 1e-8;

tw_box tw_grid_bounds(const tw_grid *grid)
{
    const tw_point end = tw_grid_place(grid, grid->width, grid->height);
    return (tw_box){grid->corner.x, end.y, end.x, grid->corner.y};
}

tw_grid tw_grid_of_patch(const tw_grid *grid, tw_patch patch)
{
    return (tw_grid){patch.width, patch.height, tw_grid_place(grid, patch.x, patch.y), grid->step};
}

tw_grid tw_grid_resized(const tw_grid *grid, int width, int height)
{
    const tw_point step = {grid->step.x * grid->width / width,
                           grid->step.y * grid->height / height};
    return (tw_grid){width, height, grid->corner, step};
}

void tw_grid_geotransform(const tw_grid *grid, double geotransform[6])
{
    const double values[6] = {grid->corner.x, grid->step.x, 0, grid->corner.y, 0, -grid->step.y};
    memcpy(geotransform, values, sizeof values);
}

bool tw_grid_describe(const tw_grid *grid, GDALDatasetH dataset)
{
    double geotransform[6];
    tw_grid_geotransform(grid, geotransform);
    return GDALSetGeoTransform(dataset, geotransform) == CE_None;
}

tw_box tw_align_box(tw_box box, tw_point step)
{
    return (tw_box){floor(box.min_x / step.x) * step.x, floor(box.min_y / step.y) * step.y,
                    ceil(box.max_x / step.x) * step.x, ceil(box.max_y / step.y) * step.y};
}

void tw_grid_locate(const void *grid, size_t count, double *x, double *y)
{
    const tw_grid *self = grid;
    for (size_t i = 0; i < count; i++) {
        x[i] = (x[i] - self->corner.x) / self->step.x;
        y[i] = (self->corner.y - y[i]) / self->step.y;
    }
}

static bool is_count(double value)
{
    return value >= 0 && value == floor(value);
}

bool tw_grid_check(const tw_raster_options *options, tw_error *error)
{
    const double *step = options->resolution.values;
    const double *size = options->size.values;
    if (options->aligned && !options->resolution.given)
        return tw_fail(error, TW_ERROR_ARGUMENT, "-tap needs -tr");
    if (options->resolution.given && !(step[0] > 0 && step[1] != 0))
        return tw_fail(error, TW_ERROR_ARGUMENT, "-tr needs two pixel sizes above 0");
    if (options->size.given && !(is_count(size[0]) && is_count(size[1]) && size[0] + size[1] > 0))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-ts needs two whole numbers, of which one may be 0");
    return true;
}

static double count_pixels(double length, double step, bool exact)
{
    return fmax(1, exact ? floor(length / step + 0.5) : ceil(length / step - NEGLIGIBLE_OVERHANG));
}

bool tw_grid_choose(tw_grid *grid, const tw_raster_options *options, tw_box box, bool exact,
                    double resolution, tw_error *error)
{
    tw_point step = {resolution, resolution};
    if (options->resolution.given)
        step = (tw_point){options->resolution.values[0], fabs(options->resolution.values[1])};
    if (options->aligned)
        box = tw_align_box(box, step);
    const tw_point span = {box.max_x - box.min_x, box.max_y - box.min_y};
    tw_point size = {options->size.values[0], options->size.values[1]};
    if (options->size.given && options->resolution.given) {
        if (!exact || fabs(span.x / step.x - size.x) > SIZE_AGREEMENT ||
            fabs(span.y / step.y - size.y) > SIZE_AGREEMENT)
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "-tr and -ts each set the resolution; give one");
    } else if (options->size.given) {
        step.x = size.x > 0 ? span.x / size.x : span.y / size.y;
        step.y = size.y > 0 ? span.y / size.y : step.x;
    }
    size = (tw_point){count_pixels(span.x, step.x, exact), count_pixels(span.y, step.y, exact)};
    if (exact && !options->size.given && !options->resolution.given)
        step = (tw_point){span.x / size.x, span.y / size.y};
    if (!(size.x * size.y <= MOST_PIXELS && fmax(size.x, size.y) <= LONGEST_SIDE &&
          step.x * step.y > 0))
        return tw_fail(error, TW_ERROR_LIMIT,
                       "the output would be %.4g by %.4g pixels, beyond the limit of %g in all and "
                       "%g a side; raise -tr, which is in map units, or lower -ts",
                       size.x, size.y, MOST_PIXELS, LONGEST_SIDE);
    *grid = (tw_grid){(int)size.x, (int)size.y, {box.min_x, box.max_y}, step};
    return true;
}

/* A pixel's value depends a little on the tile that it is in, so parts are whole tiles. */
static bool is_whole_tiles(double start, double length, int limit)
{
    return is_count(start / TW_TILE) && length > 0 && start + length <= limit &&
           (is_count(length / TW_TILE) || start + length == limit);
}

bool tw_grid_part(const tw_grid *grid, const tw_raster_options *options, tw_patch *part,
                  tw_error *error)
{
    const double *given = options->part.values;
    *part = (tw_patch){0, 0, grid->width, grid->height};
    if (!options->part.given)
        return true;
    if (!is_whole_tiles(given[0], given[2], grid->width) ||
        !is_whole_tiles(given[1], given[3], grid->height))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-part must lie within the %d by %d pixels of the map, on multiples of %d",
                       grid->width, grid->height, TW_TILE);
    *part = (tw_patch){(int)given[0], (int)given[1], (int)given[2], (int)given[3]};
    return true;
}
