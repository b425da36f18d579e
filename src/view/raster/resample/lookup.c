#include "view/raster/resample/lookup.h"

#include <string.h>

enum {
    LARGEST_CELL = 72,
    SMALLEST_CELL = 5
};

/* Pixels wait here, so that the exact way is taken by many at once. */
typedef struct {
    tw_lookup *lookup;
    size_t count;
    size_t index[TW_CHUNK];
    double x[TW_CHUNK], y[TW_CHUNK];
} queue;

static size_t index_at(const tw_lookup *lookup, int column, int row)
{
    return tw_lookup_index(lookup, column - 1, row - 1);
}

static bool is_wanted(const tw_lookup *lookup, int column, int row)
{
    return lookup->all_wanted || lookup->wanted[index_at(lookup, column, row)];
}

static void place(const tw_lookup *lookup, int column, int row, double *x, double *y)
{
    const tw_point centre =
        tw_grid_place(lookup->grid, lookup->patch.x + column + 0.5, lookup->patch.y + row + 0.5);
    *x = lookup->repeat > 0
             ? lookup->repeat_middle + remainder(centre.x - lookup->repeat_middle, lookup->repeat)
             : centre.x;
    *y = centre.y;
}

static void flush(queue *waiting)
{
    tw_lookup *lookup = waiting->lookup;
    tw_map_to_pixels(lookup->mapping, waiting->count, waiting->x, waiting->y);
    for (size_t i = 0; i < waiting->count; i++) {
        lookup->x[waiting->index[i]] = waiting->x[i];
        lookup->y[waiting->index[i]] = waiting->y[i];
    }
    waiting->count = 0;
}

static void fill_exactly(queue *waiting, tw_patch cell)
{
    tw_lookup *lookup = waiting->lookup;
    for (int row = cell.y; row < cell.y + cell.height; row++)
        for (int column = cell.x; column < cell.x + cell.width; column++) {
            const size_t index = index_at(lookup, column, row);
            if (!is_wanted(lookup, column, row)) {
                lookup->x[index] = lookup->y[index] = NAN;
                continue;
            }
            place(lookup, column, row, &waiting->x[waiting->count], &waiting->y[waiting->count]);
            waiting->index[waiting->count++] = index;
            if (waiting->count == TW_CHUNK)
                flush(waiting);
        }
}

/* Exact positions at a cell's corners, the middles of its sides and its centre. */
typedef struct {
    int columns[3], rows[3];
    double x[9], y[9];
} probes;

static bool take_probes(const tw_lookup *lookup, tw_patch cell, probes *taken)
{
    for (int k = 0; k < 3; k++) {
        taken->columns[k] = cell.x + k * (cell.width - 1) / 2;
        taken->rows[k] = cell.y + k * (cell.height - 1) / 2;
    }
    for (int i = 0; i < 9; i++) {
        if (!is_wanted(lookup, taken->columns[i % 3], taken->rows[i / 3]))
            return false;
        place(lookup, taken->columns[i % 3], taken->rows[i / 3], &taken->x[i], &taken->y[i]);
    }
    tw_map_to_pixels(lookup->mapping, 9, taken->x, taken->y);
    for (int i = 0; i < 9; i++)
        taken->x[i] = tw_lookup_unwrap(lookup, taken->x[i], taken->x[4]);
    return true;
}

static double between(double from, double to, double share)
{
    return from + share * (to - from);
}

static double miss_of(const double *values, int probe, double across, double down)
{
    return fabs(values[probe] - between(between(values[0], values[2], across),
                                        between(values[6], values[8], across), down));
}

/* The corners alone must predict the other probes. Using all nine then leaves about a quarter of
 * that error, which is the margin for what lies between them. */
static bool is_smooth(const tw_lookup *lookup, tw_patch cell, const probes *taken)
{
    /* On an enlarged map, an eighth of a source pixel could be many of the map's. */
    const double span = fabs(taken->x[8] - taken->x[0]) + fabs(taken->y[8] - taken->y[0]);
    const double allowed = lookup->max_error / 2 * fmin(1, 8 * span / (cell.width + cell.height));
    for (int i = 0; i < 9; i++) {
        const int row = taken->rows[i / 3];
        const double across = (taken->columns[i % 3] - cell.x) / (cell.width - 1.0);
        const double down = (row - cell.y) / (cell.height - 1.0);
        if (!(miss_of(taken->x, i, across, down) + miss_of(taken->y, i, across, down) <= allowed))
            return false;
    }
    return true;
}

static void interpolate_row(const probes *taken, const double *above, double down, double *out)
{
    for (int half = 0; half < 2; half++) {
        const int start = taken->columns[half];
        const int length = taken->columns[half + 1] - start;
        const double left = between(above[half], above[half + 3], down);
        const double slope = (between(above[half + 1], above[half + 4], down) - left) / length;
        for (int i = 0; i <= length; i++)
            out[start + i] = left + i * slope;
    }
}

static void interpolate(tw_lookup *lookup, const probes *taken, bool all_wanted)
{
    for (int row = taken->rows[0]; row <= taken->rows[2]; row++) {
        const size_t half = row > taken->rows[1];
        const double down =
            (double)(row - taken->rows[half]) / (taken->rows[half + 1] - taken->rows[half]);
        const size_t start = index_at(lookup, 0, row);
        interpolate_row(taken, taken->x + 3 * half, down, lookup->x + start);
        interpolate_row(taken, taken->y + 3 * half, down, lookup->y + start);
        for (int column = taken->columns[0]; !all_wanted && column <= taken->columns[2]; column++)
            if (!is_wanted(lookup, column, row))
                lookup->x[start + (size_t)column] = lookup->y[start + (size_t)column] = NAN;
    }
}

static bool has_value(const tw_lookup *lookup, tw_patch cell, int value)
{
    if (lookup->all_wanted)
        return value == 1;
    for (int row = cell.y; row < cell.y + cell.height; row++)
        if (memchr(lookup->wanted + index_at(lookup, cell.x, row), value, (size_t)cell.width))
            return true;
    return false;
}

static void fill_cell(queue *waiting, tw_patch cell)
{
    tw_lookup *lookup = waiting->lookup;
    if (cell.width < SMALLEST_CELL || cell.height < SMALLEST_CELL || lookup->max_error == 0 ||
        !has_value(lookup, cell, 1)) {
        fill_exactly(waiting, cell);
        return;
    }
    probes taken;
    if (cell.width <= LARGEST_CELL && cell.height <= LARGEST_CELL &&
        take_probes(lookup, cell, &taken) && is_smooth(lookup, cell, &taken)) {
        interpolate(lookup, &taken, !has_value(lookup, cell, 0));
        return;
    }
    for (int half = 0; half < 2; half++)
        fill_cell(waiting, tw_patch_half(cell, half));
}

void tw_lookup_fill(tw_lookup *lookup)
{
    queue waiting = {.lookup = lookup};
    fill_cell(&waiting, (tw_patch){0, 0, lookup->patch.width, lookup->patch.height});
    flush(&waiting);
}
