#include "projection/inverse/cell.h"

/* Radians. For the derivatives of a cell with too few points in the domain. */
static const double SLOPE_STEP = 1e-5;

/* Offsets, with 1 at a cell's side. The linear form puts a goal that is in a regular cell within
 * the first. Estimates are given up to the second, so that neighbours leave no gap between them. */
static const double LINEAR_REACH = 1.5;
static const double ESTIMATE_REACH = 1.02;

/* The share of its size by which the image of a cell may bulge past the box of its nine images. */
static const double BULGE = 0.03;

/* The image of a cell is a thin strip if it is this many times as long as it is wide. */
static const double THIN_STRIP = 20;

/* Degrees. Within the first of a pole, places within the second of longitude are neighbours. */
static const double POLAR_CAP = 1;
static const double POLAR_SECTOR = 20;

enum {
    REFINEMENTS = 2 /* Newton steps on a regular cell's biquadratic */
};

static tw_point minus(tw_point a, tw_point b)
{
    return (tw_point){a.x - b.x, a.y - b.y};
}

static double greater_part(tw_point a)
{
    return fabs(a.x) > fabs(a.y) ? fabs(a.x) : fabs(a.y);
}

static tw_linear_form scaled(tw_linear_form linear, double east, double north)
{
    linear.east = (tw_point){linear.east.x * east, linear.east.y * east};
    linear.north = (tw_point){linear.north.x * north, linear.north.y * north};
    return linear;
}

static tw_point choose_anchor(const tw_patch *patch, tw_point inside)
{
    static const int middle_first[9] = {4, 1, 3, 5, 7, 0, 2, 6, 8};
    for (int i = 0; i < 9; i++) {
        const int row = middle_first[i] / 3, column = middle_first[i] % 3;
        if (!isnan(patch->image[row][column].x))
            return tw_patch_place(patch, (tw_point){column - 1, row - 1});
    }
    return inside;
}

/* A cell reaches past its sides, to allow for the error of the linear form, and to stand in for a
 * `small` neighbour whose anchor is across a tear. */
static double reach_of(double half, double small)
{
    return fmax(LINEAR_REACH * half, half + 2 * fmin(half, small));
}

tw_cell tw_cell_make(const tw_kernel *kernel, const tw_domain *domain, const tw_patch *patch,
                     bool regular, tw_point inside)
{
    tw_cell made = {.patch = *patch,
                    .anchor = choose_anchor(patch, inside),
                    .linear =
                        scaled(tw_patch_linear_form(patch), 1 / patch->half.x, 1 / patch->half.y),
                    .reach = {reach_of(patch->half.x, tw_small_half_width(patch->middle.y)),
                              reach_of(patch->half.y, TW_SMALL_HALF)},
                    .regular = regular};
    if (isnan(tw_jacobian_determinant(&made.linear))) {
        const double width = domain->cut ? 1 : cos(made.anchor.y * TW_DEGREE);
        made.linear = scaled(tw_central_jacobian(kernel, domain, made.anchor, SLOPE_STEP),
                             width * TW_DEGREE, TW_DEGREE);
    }
    const tw_linear_form across = tw_patch_linear_form(patch);
    made.squeezed = tw_patch_count_images(patch) == 9 && tw_jacobian_squeeze(&across) > THIN_STRIP;
    return made;
}

tw_box tw_cell_guess_bounds(const tw_cell *cell)
{
    const tw_linear_form far = scaled(cell->linear, cell->reach.x, cell->reach.y);
    tw_box bounds = TW_EMPTY_BOX;
    for (int corner = 0; corner < 4; corner++) {
        const tw_point to = {corner % 2 ? 1 : -1, corner / 2 ? 1 : -1};
        tw_box_add(&bounds, far.image.x + to.x * far.east.x + to.y * far.north.x,
                   far.image.y + to.x * far.east.y + to.y * far.north.y);
    }
    return bounds;
}

tw_box tw_cell_estimate_bounds(const tw_cell *cell)
{
    if (!cell->regular && !cell->squeezed)
        return tw_cell_guess_bounds(cell);
    tw_box bounds = TW_EMPTY_BOX;
    for (int k = 0; k < 9; k++)
        tw_box_add(&bounds, cell->patch.image[k / 3][k % 3].x, cell->patch.image[k / 3][k % 3].y);
    return tw_box_grown(bounds, BULGE * (bounds.max_x - bounds.min_x),
                        BULGE * (bounds.max_y - bounds.min_y));
}

/* Degrees from the anchor to where the linear form puts the goal. */
static tw_point linear_move(const tw_cell *cell, tw_point goal)
{
    return tw_jacobian_solve(&cell->linear, minus(goal, cell->linear.image));
}

static tw_point offset_of(const tw_cell *cell, tw_point move)
{
    return (tw_point){move.x / cell->patch.half.x, move.y / cell->patch.half.y};
}

/* Improves an offset in a regular cell. Returns the derivatives near it. */
static tw_linear_form refine(const tw_cell *cell, tw_point goal, tw_point *offset)
{
    tw_linear_form at;
    for (int steps = 0; steps < REFINEMENTS; steps++) {
        at = tw_patch_interpolate(&cell->patch, *offset);
        *offset = minus(*offset, tw_jacobian_solve(&at, minus(at.image, goal)));
    }
    return at;
}

static bool leads_to(const tw_cell *cell, tw_point guess, tw_point known)
{
    const tw_point start = cell->regular ? guess : cell->anchor;
    tw_point near = cell->regular ? cell->patch.half : cell->reach;
    if (fabs(known.y) > 90 - POLAR_CAP && !cell->regular)
        near = (tw_point){POLAR_SECTOR, POLAR_CAP};
    return fabs(start.x - known.x) <= near.x && fabs(start.y - known.y) <= near.y;
}

/* Beside a fold or a singular point the image of a cell is a thin strip, which fills little of its
 * box. Returns how many of its widths the goal is to one side of it; NaN if that is unknown. */
static double widths_beside_image(const tw_cell *cell, tw_point goal)
{
    const tw_linear_form linear = scaled(cell->linear, cell->patch.half.x, cell->patch.half.y);
    const tw_point along =
        greater_part(linear.east) > greater_part(linear.north) ? linear.east : linear.north;
    double least = INFINITY, most = -INFINITY;
    for (int k = 0; k < 9; k++) {
        const tw_point gap = minus(cell->patch.image[k / 3][k % 3], goal);
        const double across = along.x * gap.y - along.y * gap.x;
        if (isnan(across))
            return NAN;
        least = across < least ? across : least;
        most = across > most ? across : most;
    }
    return (least > -most ? least : -most) / (most - least);
}

static bool estimate_roughly(const tw_cell *cell, tw_point goal, tw_estimate *estimate)
{
    const tw_point move = linear_move(cell, goal);
    const tw_point place = {cell->anchor.x + move.x, cell->anchor.y + move.y};
    const bool within =
        greater_part(offset_of(cell, minus(place, cell->patch.middle))) <= ESTIMATE_REACH &&
        fabs(place.y) < 90;
    *estimate = (tw_estimate){within ? place : cell->anchor, cell->linear, false};
    return within || (cell->squeezed && widths_beside_image(cell, goal) <= 0);
}

bool tw_cell_estimate(const tw_cell *cell, tw_point goal, tw_estimate *estimate)
{
    if (!cell->regular)
        return estimate_roughly(cell, goal, estimate);
    tw_point offset = offset_of(cell, linear_move(cell, goal));
    if (!(greater_part(offset) <= LINEAR_REACH))
        return false;
    const tw_linear_form at = refine(cell, goal, &offset);
    *estimate = (tw_estimate){tw_patch_place(&cell->patch, offset),
                              scaled(at, 1 / cell->patch.half.x, 1 / cell->patch.half.y), true};
    return greater_part(offset) <= ESTIMATE_REACH;
}

bool tw_cell_guess(const tw_cell *cell, tw_point goal, const tw_point *known, tw_guess *guess)
{
    const tw_patch *patch = &cell->patch;
    const tw_point move = linear_move(cell, goal);
    const bool within_height = fabs(move.y) <= cell->reach.y;
    const bool within_reach = within_height && fabs(move.x) <= cell->reach.x;
    /* Where the map is far from linear, to be in the cell's box on the map must do. */
    if (!within_reach && (cell->regular || (known && widths_beside_image(cell, goal) > 1)))
        return false;
    tw_point offset = offset_of(cell, move);
    tw_point place = cell->anchor;
    if (cell->regular && greater_part(offset) <= LINEAR_REACH) {
        refine(cell, goal, &offset);
        place = tw_patch_place(patch, offset);
    } else if (within_reach) {
        place = (tw_point){place.x + move.x, place.y + move.y};
    } else if (within_height && fabs(patch->middle.y) + 4 * patch->half.y > 90) {
        /* At a pole the linear form may be right about the latitude, and yet not the longitude. */
        place.y += move.y;
    }
    /* The pole itself is a poor start, as longitude may have no effect there. */
    if (fabs(place.y) >= 90)
        place.y = copysign(90 - TW_TINY_HALF, place.y);
    *guess = (tw_guess){.place = place,
                        .anchor = cell->anchor,
                        .distance = isnan(offset.x + offset.y) ? INFINITY : greater_part(offset),
                        .regular = cell->regular};
    return !known || !leads_to(cell, place, *known);
}

bool tw_cell_meets(const tw_cell *cell, const tw_level_set *set)
{
    /* The rim of a level set has no detail much finer than its grid. */
    const int columns = (int)(2 * cell->patch.half.x * TW_NODES_PER_DEGREE) + 1;
    const int rows = (int)(2 * cell->patch.half.y * TW_NODES_PER_DEGREE) + 1;
    for (int row = 0; row <= rows; row++)
        for (int column = 0; column <= columns; column++) {
            const tw_point offset = {2.0 * column / columns - 1, 2.0 * row / rows - 1};
            tw_point place = tw_patch_place(&cell->patch, offset);
            tw_level_set_filter(set, 1, &place.x, &place.y);
            if (!isnan(place.x))
                return true;
        }
    return false;
}
