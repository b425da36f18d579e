#include "projection/domain/probe_grid.h"

#include <assert.h>

#include "base/array.h"

enum {
    ROWS = TW_PROBE_ROWS,
    COLUMNS = TW_PROBE_COLUMNS,
    HALVINGS = 40 /* of a cell's side, which places a tear within 1e-13 radians */
};

static_assert((int)COLUMNS < (int)TW_CHUNK, "a row is projected in one call");

/* In degrees: how far the outer nodes lie inside the chart, to be on the right side of its cut. */
static const double EDGE_INSET = 1e-7;

/* In degrees: how far they lie from the poles, where several of PROJ's formulas are only noise. */
static const double POLE_INSET = 1e-3;

/* In cells: inner nodes are moved off the round angles along which tears tend to run. */
static const double NODE_SHIFT = 0.0371;

/* Mercator's map grows by 2.3 radii each time it comes ten times nearer to a pole, and a map that
 * stays finite by under 1. The approach starts this many radians away. */
static const double DIVERGENT_GROWTH = 1;
static const double FIRST_APPROACH = 1e-2;

/* In radians from east: a direction along which no tear is likely to run. */
static const double APPROACH_ANGLE = 1.2;

static tw_point image_of(tw_formulas formulas, tw_point place)
{
    formulas.kernel->forward(formulas.kernel->state, 1, &place.x, &place.y);
    return (tw_point){place.x / formulas.unit, place.y / formulas.unit};
}

tw_point tw_formulas_image(tw_formulas formulas, tw_vector place)
{
    tw_point degrees;
    tw_vector_place(place, &degrees.x, &degrees.y);
    return image_of(formulas, degrees);
}

bool tw_formulas_diverge(tw_formulas formulas, const tw_frame *place)
{
    tw_point images[3];
    for (int i = 0; i < 3; i++)
        images[i] = tw_formulas_image(
            formulas, tw_frame_walk(place, APPROACH_ANGLE, FIRST_APPROACH / pow(10, i)));
    /* Steps across tears are long too, but do not lead ever farther out. */
    return hypot(images[1].x, images[1].y) - hypot(images[0].x, images[0].y) > DIVERGENT_GROWTH &&
           hypot(images[2].x, images[2].y) - hypot(images[1].x, images[1].y) > DIVERGENT_GROWTH;
}

/* From 0 to 1. */
static double share_of(double position, double cells)
{
    return (position + NODE_SHIFT * fmin(1, fmin(position, cells - position))) / cells;
}

tw_point tw_probe_grid_place(const tw_probe_grid *grid, double column, double row)
{
    const double across = share_of(column, COLUMNS);
    const double up = share_of(row, ROWS);
    tw_point place = {grid->meridian + (2 * across - 1) * (180 - EDGE_INSET),
                      (2 * up - 1) * (90 - POLE_INSET)};
    /* Clockwise, so that cells turn the same way in both kinds of grid. */
    if (grid->reach > 0)
        tw_vector_place(
            tw_frame_walk(&grid->centre, NODE_SHIFT - 2 * TW_PI * across, up * grid->reach),
            &place.x, &place.y);
    return place;
}

tw_vector tw_probe_grid_vector(const tw_probe_grid *grid, double column, double row)
{
    const tw_point place = tw_probe_grid_place(grid, column, row);
    return tw_vector_at(place.x, place.y);
}

void tw_probe_grid_sample(tw_probe_grid *grid)
{
    const tw_formulas formulas = grid->formulas;
    for (size_t row = 0; row <= ROWS; row++) {
        double x[COLUMNS + 1], y[COLUMNS + 1];
        for (size_t i = 0; i <= COLUMNS; i++) {
            const tw_point place = tw_probe_grid_place(grid, (double)i, (double)row);
            x[i] = place.x;
            y[i] = place.y;
        }
        formulas.kernel->forward(formulas.kernel->state, COLUMNS + 1, x, y);
        for (size_t i = 0; i <= COLUMNS; i++)
            grid->image[row][i] = (tw_point){x[i] / formulas.unit, y[i] / formulas.unit};
    }
}

/* How far a step is from `share` of the expected one. */
static double residual(tw_point from, tw_point to, tw_point expected, double share)
{
    return hypot(to.x - from.x - share * expected.x, to.y - from.y - share * expected.y);
}

/* Halves a side again and again, keeping the half with the larger residual. Only a tear stays long.
 * Sets the jump's place if there is one. */
static bool locate_jump(const tw_probe_grid *grid, tw_jump *jump, tw_point expected)
{
    const size_t across = jump->along_row ? 1 : 0;
    const size_t up = 1 - across;
    tw_point start = {(double)jump->column, (double)jump->row};
    tw_point from = grid->image[jump->row][jump->column];
    tw_point to = grid->image[jump->row + up][jump->column + across];
    for (int halving = 1; halving < HALVINGS; halving++) {
        const double share = ldexp(1, -halving);
        const tw_point half = {start.x + share * (double)across, start.y + share * (double)up};
        const tw_point middle = image_of(grid->formulas, tw_probe_grid_place(grid, half.x, half.y));
        if (isnan(middle.x))
            break;
        if (residual(from, middle, expected, share) > residual(middle, to, expected, share)) {
            to = middle;
        } else {
            from = middle;
            start = half;
        }
        if (hypot(to.x - from.x, to.y - from.y) < TW_LEAST_TEAR)
            return false;
    }
    jump->place = tw_probe_grid_vector(grid, start.x, start.y);
    return true;
}

static tw_point step_along(const tw_probe_grid *grid, bool along_row, size_t line, size_t index)
{
    const tw_point from = along_row ? grid->image[line][index] : grid->image[index][line];
    const tw_point to = along_row ? grid->image[line][index + 1] : grid->image[index + 1][line];
    return (tw_point){to.x - from.x, to.y - from.y};
}

/* Looks closely at each step from `first` up to `end` that differs most from its neighbours. */
static void search_line(tw_probe_grid *grid, bool along_row, size_t line, size_t first, size_t end)
{
    tw_point expected[COLUMNS];
    double residuals[COLUMNS];
    for (size_t i = first; i < end; i++) {
        const size_t before = i > first ? i - 1 : i + 1;
        const size_t after = i + 1 < end ? i + 1 : before;
        const tw_point a = step_along(grid, along_row, line, before);
        const tw_point b = step_along(grid, along_row, line, after);
        expected[i] = (tw_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
        residuals[i] =
            residual((tw_point){0, 0}, step_along(grid, along_row, line, i), expected[i], 1);
    }
    for (size_t i = first; i < end; i++) {
        const bool below_neighbour = (i > first + 1 && residuals[i] < residuals[i - 1]) ||
                                     (i + 2 < end && residuals[i] < residuals[i + 1]);
        tw_jump jump = {
            .row = along_row ? line : i, .column = along_row ? i : line, .along_row = along_row};
        if (!below_neighbour && residuals[i] > TW_LEAST_TEAR &&
            locate_jump(grid, &jump, expected[i])) {
            grid->jumps = tw_grow(grid->jumps, grid->jump_count, sizeof *grid->jumps);
            grid->jumps[grid->jump_count++] = jump;
        }
    }
}

void tw_probe_grid_find_jumps(tw_probe_grid *grid)
{
    /* The cells at a pole are left out. Several of PROJ's formulas stop iterating there and jump to
     * the pole's own value, or approach it too steeply to tell from a jump. So are the
     * chart's edges, which run through the steep corners of the Adams squares. */
    const size_t margin = grid->reach > 0 ? 0U : 1U;
    for (size_t row = 1; row < ROWS; row++)
        search_line(grid, true, row, 0, COLUMNS);
    for (size_t column = margin; column <= COLUMNS - margin; column++)
        search_line(grid, false, column, margin, ROWS - margin);
}

void tw_probe_grid_destroy(tw_probe_grid *grid)
{
    CPLFree(grid->jumps);
    CPLFree(grid);
}
