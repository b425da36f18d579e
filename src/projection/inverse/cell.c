#include "projection/inverse/cell.h"

#include "base/plane.h"

/* Radians. For the derivatives of a cell with too few points in the domain. */
static const double SLOPE_STEP = 1e-5;

/* Offsets, with 1 at a cell's side. The linear form puts a goal that is in a regular cell within
 * the first. Estimates are given up to the second, so that neighbours leave no gap between them. */
static const double LINEAR_REACH = 1.5;
static const double ESTIMATE_REACH = 1.02;

/* An offset that its last refinement moved by more than this is not to be trusted. */
static const double CONVERGED = 0.05;

/* Among cells that all seem to hold a goal, the one anchored nearest is tried first. This is the
 * share of that distance that counts as a miss. */
static const double ANCHOR_SHARE = 1e-3;

/* An image that the linear form misses by more than this share of a cell is across a tear. */
static const double PREDICTED = 0.3;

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

static double greater_part(tw_point a)
{
    return fabs(a.x) > fabs(a.y) ? fabs(a.x) : fabs(a.y);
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

static tw_strip strip_of(const tw_patch *patch)
{
    const tw_linear_form linear = tw_patch_linear_form(patch);
    const tw_point along =
        greater_part(linear.east) > greater_part(linear.north) ? linear.east : linear.north;
    const double length = sqrt(along.x * along.x + along.y * along.y);
    const tw_point normal = {-along.y / length, along.x / length};
    double least = INFINITY, most = -INFINITY;
    for (int k = 0; k < 9; k++) {
        const tw_point image = patch->image[k / 3][k % 3];
        const double across = normal.x * image.x + normal.y * image.y;
        if (isnan(across))
            return (tw_strip){normal, NAN, NAN};
        least = across < least ? across : least;
        most = across > most ? across : most;
    }
    return (tw_strip){normal, (least + most) / 2, most - least};
}

tw_cell tw_cell_make(const tw_kernel *kernel, const tw_domain *domain, const tw_patch *patch,
                     bool regular, tw_point inside)
{
    tw_cell made = {.patch = *patch,
                    .anchor = choose_anchor(patch, inside),
                    .linear = tw_jacobian_scaled(tw_patch_linear_form(patch), 1 / patch->half.x,
                                                 1 / patch->half.y),
                    .reach = {reach_of(patch->half.x, tw_small_half_width(patch->middle.y)),
                              reach_of(patch->half.y, TW_SMALL_HALF)},
                    .strip = strip_of(patch),
                    .regular = regular};
    if (isnan(tw_jacobian_determinant(&made.linear))) {
        const double width = domain->cut ? 1 : cos(made.anchor.y * TW_DEGREE);
        made.linear =
            tw_jacobian_scaled(tw_central_jacobian(kernel, domain, made.anchor, SLOPE_STEP),
                               width * TW_DEGREE, TW_DEGREE);
    }
    const tw_linear_form across = tw_patch_linear_form(patch);
    made.squeezed = tw_patch_count_images(patch) == 9 && tw_jacobian_squeeze(&across) > THIN_STRIP;
    return made;
}

tw_box tw_cell_guess_bounds(const tw_cell *cell)
{
    const tw_linear_form far = tw_jacobian_scaled(cell->linear, cell->reach.x, cell->reach.y);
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
    return tw_jacobian_solve(&cell->linear, tw_minus(goal, cell->linear.image));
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
        *offset = tw_minus(*offset, tw_jacobian_solve(&at, tw_minus(at.image, goal)));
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

/* How many of its widths the goal is to one side of the cell's strip; negative within. */
static double widths_beside_strip(const tw_cell *cell, tw_point goal)
{
    const tw_strip *strip = &cell->strip;
    return fabs(strip->normal.x * goal.x + strip->normal.y * goal.y - strip->middle) /
               strip->width -
           0.5;
}

static bool estimate_roughly(const tw_cell *cell, tw_point goal, tw_estimate *estimate)
{
    const tw_point move = linear_move(cell, goal);
    const tw_point place = {cell->anchor.x + move.x, cell->anchor.y + move.y};
    const bool within =
        greater_part(offset_of(cell, tw_minus(place, cell->patch.middle))) <= ESTIMATE_REACH &&
        fabs(place.y) < 90;
    *estimate = (tw_estimate){within ? place : cell->anchor, cell->linear, false,
                              within ? 0 : cell->strip.width};
    return within || (cell->squeezed && widths_beside_strip(cell, goal) <= 0);
}

bool tw_cell_estimate(const tw_cell *cell, tw_point goal, tw_estimate *estimate)
{
    if (!cell->regular)
        return estimate_roughly(cell, goal, estimate);
    tw_point offset = offset_of(cell, linear_move(cell, goal));
    if (!(greater_part(offset) <= LINEAR_REACH))
        return false;
    const tw_linear_form at = refine(cell, goal, &offset);
    *estimate = (tw_estimate){
        tw_patch_place(&cell->patch, offset),
        tw_jacobian_scaled(at, 1 / cell->patch.half.x, 1 / cell->patch.half.y), true, 0};
    return greater_part(offset) <= ESTIMATE_REACH;
}

/* On the map, from the middle to the east side and to the north side. */
static tw_point image_size(const tw_cell *cell)
{
    return (tw_point){greater_part(cell->linear.east) * cell->patch.half.x,
                      greater_part(cell->linear.north) * cell->patch.half.y};
}

/* Moves along one axis, within the cell, to where the linear form is nearest to the goal. Returns
 * what is left of the gap to that. */
static tw_point close_gap(tw_point gap, tw_point axis, double middle, double half, double *place)
{
    const double wanted = (gap.x * axis.x + gap.y * axis.y) / (axis.x * axis.x + axis.y * axis.y);
    const double move =
        isnan(wanted) ? 0 : tw_clamp(*place + wanted, middle - half, middle + half) - *place;
    *place += move;
    return (tw_point){gap.x - move * axis.x, gap.y - move * axis.y};
}

/* Unlike the linear form's own solution, this makes sense where the map is nearly singular. */
static tw_guess nearest_guess(const tw_cell *cell, tw_point goal)
{
    const tw_patch *patch = &cell->patch;
    const tw_point whole_gap = tw_minus(goal, cell->linear.image);
    tw_point place = cell->anchor, gap = whole_gap;
    const tw_point size = image_size(cell);
    const tw_point move = linear_move(cell, goal), solved = {place.x + move.x, place.y + move.y};
    const bool within = greater_part(offset_of(cell, tw_minus(solved, patch->middle))) <= 1;
    if (within) {
        place = solved;
        gap = (tw_point){0, 0};
    }
    for (int pass = 0; !within && pass < 3; pass++)
        gap = (pass == 1) != (size.x > size.y)
                  ? close_gap(gap, cell->linear.east, patch->middle.x, patch->half.x, &place.x)
                  : close_gap(gap, cell->linear.north, patch->middle.y, patch->half.y, &place.y);
    const double miss =
        (greater_part(gap) + ANCHOR_SHARE * greater_part(whole_gap)) / fmax(size.x, size.y);
    return (tw_guess){place, cell->anchor, isnan(miss) ? INFINITY : miss, cell->regular};
}

bool tw_cell_guess(const tw_cell *cell, tw_point goal, const tw_point *known, tw_guess *guess)
{
    const tw_patch *patch = &cell->patch;
    const tw_point move = linear_move(cell, goal);
    const bool within_height = fabs(move.y) <= cell->reach.y;
    const bool within_reach = within_height && fabs(move.x) <= cell->reach.x;
    /* Where the map is far from linear, to be in the cell's box on the map must do. */
    if (!within_reach && (cell->regular || (known && widths_beside_strip(cell, goal) > 1)))
        return false;
    *guess = nearest_guess(cell, goal);
    tw_point offset = offset_of(cell, move);
    if (cell->regular && greater_part(offset) <= LINEAR_REACH) {
        const tw_linear_form at = refine(cell, goal, &offset);
        const bool converged =
            greater_part(tw_jacobian_solve(&at, tw_minus(at.image, goal))) <= CONVERGED;
        guess->place = converged ? tw_patch_place(patch, offset) : guess->place;
        guess->miss = converged && greater_part(offset) <= 1 ? 0 : guess->miss;
    } else if (within_reach) {
        guess->place = (tw_point){cell->anchor.x + move.x, cell->anchor.y + move.y};
    } else if (within_height && fabs(patch->middle.y) + 4 * patch->half.y > 90) {
        /* At a pole the linear form may be right about the latitude, and yet not the longitude. */
        guess->place = (tw_point){cell->anchor.x, cell->anchor.y + move.y};
    }
    /* The pole itself is a poor start, as longitude may have no effect there. */
    if (fabs(guess->place.y) >= 90)
        guess->place.y = copysign(90 - TW_TINY_HALF, guess->place.y);
    return !known || !leads_to(cell, guess->place, *known);
}

bool tw_cell_predicts(const tw_cell *cell, tw_point place, tw_point image)
{
    const tw_linear_form *at = &cell->linear;
    const tw_point move = tw_minus(place, cell->anchor), size = image_size(cell);
    const tw_point expected = {at->image.x + move.x * at->east.x + move.y * at->north.x,
                               at->image.y + move.x * at->east.y + move.y * at->north.y};
    return greater_part(tw_minus(image, expected)) <= PREDICTED * fmax(size.x, size.y) &&
           tw_box_covers(tw_cell_guess_bounds(cell), tw_point_box(image));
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
