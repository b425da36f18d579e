#include "view/raster/resample/lookup.h"

#include <string.h>

enum {
    LARGEST_CELL = 72,
    SMALLEST_CELL = 5,
    SIDE = 5,           /* of the square of probes */
    FEWEST_TO_TEST = 64 /* pixels; fewer are not worth sixteen more probes */
};

/* A share of a cell's size. One that bends more holds a pole or a tear, and is not worth testing.
 */
static const double MOST_BEND = 0.1;

/* In radii: 64 km on the Earth. A map has no bend so small that it could lie between the probes of
 * a narrower cell, so that may have any number of pixels. */
static const double NARROW_CELL = 0.01;

/* Pixels wait here, so that the exact way is taken by many at once. */
typedef struct {
    tw_lookup *lookup;
    size_t count;
    size_t index[TW_CHUNK];
    double x[TW_CHUNK], y[TW_CHUNK];
} queue;

static size_t index_at(const tw_lookup *lookup, int column, int row)
{
    return (size_t)row * (size_t)lookup->patch.width + (size_t)column;
}

static bool is_wanted(const tw_lookup *lookup, int column, int row)
{
    return lookup->all_wanted || lookup->wanted[index_at(lookup, column, row)];
}

static void place(const tw_lookup *lookup, double column, double row, double *x, double *y)
{
    const tw_point centre =
        tw_grid_place(lookup->grid, lookup->patch.x + column + 0.5, lookup->patch.y + row + 0.5);
    const double middle = lookup->repeat_middle;
    *x = lookup->repeat > 0 ? middle + remainder(centre.x - middle, lookup->repeat) : centre.x;
    *y = centre.y;
}

static void flush(queue *waiting)
{
    tw_lookup *lookup = waiting->lookup;
    tw_map_to_pixels(lookup->mapping, waiting->count, waiting->x, waiting->y);
    for (size_t i = 0; i < waiting->count; i++) {
        lookup->x[waiting->index[i]] = waiting->x[i];
        lookup->y[waiting->index[i]] = waiting->y[i];
        tw_box_add(&lookup->bounds, waiting->x[i], waiting->y[i]);
        lookup->is_whole &= !isnan(waiting->x[i] + waiting->y[i]);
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

/* Exact positions on a square of five by five. Those in even columns and rows are the nodes of a
 * biquadratic, and the others are taken only if it needs a closer test. */
typedef struct {
    tw_patch cell;
    double x[SIDE][SIDE], y[SIDE][SIDE];
} probes;

static bool is_node(int column, int row)
{
    return column % 2 == 0 && row % 2 == 0;
}

/* Takes the nodes, or else the rest. Returns whether all of them are on both maps. */
static bool take_probes(const tw_lookup *lookup, probes *taken, bool nodes)
{
    const tw_patch cell = taken->cell;
    double x[SIDE * SIDE], y[SIDE * SIDE];
    size_t count = 0;
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            if (is_node(i, j) != nodes)
                continue;
            const double column = cell.x + (cell.width - 1.0) * i / (SIDE - 1);
            const double row = cell.y + (cell.height - 1.0) * j / (SIDE - 1);
            if (!is_wanted(lookup, (int)column, (int)row))
                return false;
            place(lookup, column, row, &x[count], &y[count]);
            count++;
        }
    tw_map_to_pixels(lookup->mapping, count, x, y);
    const double middle = nodes ? x[count / 2] : taken->x[2][2];
    count = 0;
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            if (is_node(i, j) != nodes)
                continue;
            if (isnan(x[count] + y[count]))
                return false;
            taken->x[j][i] = tw_lookup_unwrap(lookup, x[count], middle);
            taken->y[j][i] = y[count++];
        }
    return true;
}

static tw_biquadratic surface_through(double (*values)[SIDE])
{
    tw_biquadratic surface;
    for (size_t i = 0; i < 3; i++)
        surface.columns[i] =
            tw_parabola_through(values[0][2 * i], values[2][2 * i], values[4][2 * i]);
    return surface;
}

/* The most by which any node is off the straight line between two others. */
static double greatest_bend(double (*values)[SIDE])
{
    double across = 0, down = 0;
    for (int i = 0; i < SIDE; i += 2) {
        across =
            fmax(across, fabs(tw_parabola_through(values[i][0], values[i][2], values[i][4]).bend));
        down = fmax(down, fabs(tw_parabola_through(values[0][i], values[2][i], values[4][i]).bend));
    }
    return across + down;
}

/* The most by which the biquadratic misses a probe. */
static double greatest_miss(double (*values)[SIDE])
{
    const tw_biquadratic surface = surface_through(values);
    double greatest = 0;
    for (int j = 0; j < SIDE; j++) {
        const tw_parabola row = tw_biquadratic_row(&surface, j / 2.0 - 1);
        for (int i = 0; i < SIDE; i++)
            greatest = fmax(greatest, fabs(tw_parabola_at(row, i / 2.0 - 1) - values[j][i]));
    }
    return greatest;
}

/* The biquadratic serves if even straight lines would, or if it passes the closer test. Either
 * keeps a margin for what lies between the probes. */
static bool is_smooth(const tw_lookup *lookup, probes *taken)
{
    if (!take_probes(lookup, taken, true))
        return false;
    const tw_patch cell = taken->cell;
    /* On an enlarged map, an eighth of a source pixel could be many of the map's. */
    const double span =
        fabs(taken->x[4][4] - taken->x[0][0]) + fabs(taken->y[4][4] - taken->y[0][0]);
    const double allowed = lookup->max_error / 2 * fmin(1, 8 * span / (cell.width + cell.height));
    const double bend = greatest_bend(taken->x) + greatest_bend(taken->y);
    return bend <= allowed || (bend <= MOST_BEND * span && tw_patch_size(cell) >= FEWEST_TO_TEST &&
                               take_probes(lookup, taken, false) &&
                               greatest_miss(taken->x) + greatest_miss(taken->y) <= allowed / 2);
}

/* Nowhere is a biquadratic farther outside its corners than it bends. */
static void add_to_bounds(tw_lookup *lookup, probes *taken)
{
    tw_box corners = TW_EMPTY_BOX;
    for (int j = 0; j < SIDE; j += SIDE - 1)
        for (int i = 0; i < SIDE; i += SIDE - 1)
            tw_box_add(&corners, taken->x[j][i], taken->y[j][i]);
    lookup->bounds = tw_box_union(lookup->bounds, tw_box_grown(corners, 2 * greatest_bend(taken->x),
                                                               2 * greatest_bend(taken->y)));
}

static void interpolate(tw_lookup *lookup, probes *taken, bool all_wanted)
{
    const tw_patch cell = taken->cell;
    const size_t corner = index_at(lookup, cell.x, cell.y);
    const size_t stride = (size_t)lookup->patch.width;
    const tw_biquadratic x = surface_through(taken->x), y = surface_through(taken->y);
    lookup->fill_biquadratic(&x, cell.width, cell.height, stride, lookup->x + corner);
    lookup->fill_biquadratic(&y, cell.width, cell.height, stride, lookup->y + corner);
    add_to_bounds(lookup, taken);
    for (int row = 0; !all_wanted && row < cell.height; row++) {
        const size_t start = index_at(lookup, cell.x, cell.y + row);
        for (size_t i = start; i < start + (size_t)cell.width; i++)
            if (!lookup->wanted[i])
                lookup->x[i] = lookup->y[i] = NAN;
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

static void fill_with_nan(tw_lookup *lookup, tw_patch cell)
{
    for (int row = cell.y; row < cell.y + cell.height; row++) {
        const size_t start = index_at(lookup, cell.x, row);
        for (size_t i = start; i < start + (size_t)cell.width; i++)
            lookup->x[i] = lookup->y[i] = NAN;
    }
}

static bool is_small(const tw_lookup *lookup, tw_patch cell)
{
    if (cell.width <= LARGEST_CELL && cell.height <= LARGEST_CELL)
        return true;
    const tw_raster_mapping *mapping = lookup->mapping;
    return lookup->all_wanted && tw_raster_mapping_is_affine(mapping) &&
           cell.width * lookup->grid->step.x + cell.height * lookup->grid->step.y <
               NARROW_CELL * tw_projection_radius(mapping->transformation.target);
}

static void fill_cell(queue *waiting, tw_patch cell)
{
    tw_lookup *lookup = waiting->lookup;
    if (!has_value(lookup, cell, 1)) {
        fill_with_nan(lookup, cell);
        return;
    }
    if (cell.width < SMALLEST_CELL || cell.height < SMALLEST_CELL || lookup->max_error == 0) {
        fill_exactly(waiting, cell);
        return;
    }
    probes taken = {.cell = cell};
    if (is_small(lookup, cell) && is_smooth(lookup, &taken)) {
        interpolate(lookup, &taken, !has_value(lookup, cell, 0));
        return;
    }
    for (int half = 0; half < 2; half++)
        fill_cell(waiting, tw_patch_half(cell, half));
}

void tw_lookup_fill(tw_lookup *lookup)
{
    queue waiting = {.lookup = lookup};
    lookup->bounds = TW_EMPTY_BOX;
    lookup->is_whole = lookup->all_wanted;
    fill_cell(&waiting, (tw_patch){0, 0, lookup->patch.width, lookup->patch.height});
    flush(&waiting);
}
