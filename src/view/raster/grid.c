#include "view/raster/grid.h"

static const double MOST_PIXELS = 1e11;
static const double LONGEST_SIDE = 1e8;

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
    if (options->resolution.given && options->size.given)
        return tw_fail(error, TW_ERROR_ARGUMENT, "-tr and -ts each set the resolution; give one");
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
    return fmax(1, exact ? floor(length / step + 0.5) : ceil(length / step - 1e-3));
}

bool tw_grid_choose(tw_grid *grid, const tw_raster_options *options, tw_box box, bool exact,
                    double resolution, tw_error *error)
{
    tw_point step = {resolution, resolution};
    if (options->resolution.given)
        step = (tw_point){options->resolution.values[0], fabs(options->resolution.values[1])};
    if (options->aligned)
        box = (tw_box){floor(box.min_x / step.x) * step.x, floor(box.min_y / step.y) * step.y,
                       ceil(box.max_x / step.x) * step.x, ceil(box.max_y / step.y) * step.y};
    const tw_point span = {box.max_x - box.min_x, box.max_y - box.min_y};
    tw_point size = {options->size.values[0], options->size.values[1]};
    if (options->size.given) {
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
