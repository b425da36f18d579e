#include "projection/domain/survey.h"

#include <cpl_conv.h>

#include "base/plane.h"
#include "base/strings.h"
#include "projection/domain/classic_map.h"
#include "projection/kernels/operation.h"

static const char never_surveyed[] =
    "mix mattri chamb apian2 spilhaus laea aeqd stere ups gnom ortho nsper geos tpeqd merc webmerc "
    "cea "
    "eqc mill gall sinu moll eck1 eck2 eck3 eck4 eck5 eck6 robin natearth natearth2 eqearth wintri "
    "hammer aitoff igh igh_o imoll imoll_o lcc aea eqdc tmerc etmerc utm";

/* In degrees: a cap under the first is measured again on a grid that reaches only to
 * the second. */
static const double SMALL_CAP = 10, SMALL_GRID = 14;

enum {
    COLUMNS = 181,
    ROWS = 91
};

/* In radii of the globe: a jump that counts as a tear, and an image too far out to be of use. */
static const double LEAST_TEAR = 2e-5;
static const double FARTHEST = 1e3;

/* A grid over the box of the domain; or over the globe, with rows as rings round the centre. */
typedef struct {
    const tw_kernel *kernel;
    const tw_domain *domain;
    tw_frame centre;
    double reach; /* of the last ring, in radians */
    tw_point image[ROWS][COLUMNS];
} survey;

static tw_point image_at(const survey *grid, double column, double row)
{
    const double across = column / (COLUMNS - 1);
    const double up = row / (ROWS - 1);
    const tw_box box = tw_box_grown(grid->domain->box, -1e-7, -1e-7);
    tw_point point = {box.min_x + across * (box.max_x - box.min_x),
                      box.min_y + up * (box.max_y - box.min_y)};
    /* Clockwise, so that cells turn the same way in both grids. */
    if (!grid->domain->cut)
        tw_vector_place(tw_frame_walk(&grid->centre, 0.01 - 2 * TW_PI * across, up * grid->reach),
                        &point.x, &point.y);
    grid->kernel->forward(grid->kernel->state, 1, &point.x, &point.y);
    return (tw_point){point.x / grid->kernel->scale, point.y / grid->kernel->scale};
}

static double cross(tw_point a, tw_point b)
{
    return a.x * b.y - a.y * b.x;
}

/* How far a step is from `share` of the usual one. */
static double surprise(tw_point from, tw_point to, tw_point usual, double share)
{
    return hypot(to.x - from.x - share * usual.x, to.y - from.y - share * usual.y);
}

/* Halves a step again and again, keeping the more surprising half. Only a tear stays long. */
static bool hides_tear(const survey *grid, tw_point start, tw_point step, tw_point usual)
{
    tw_point from = image_at(grid, start.x, start.y);
    tw_point to = image_at(grid, start.x + step.x, start.y + step.y);
    for (int halving = 1; halving < 40; halving++) {
        const double share = ldexp(1, -halving);
        const tw_point half = {start.x + share * step.x, start.y + share * step.y};
        const tw_point middle = image_at(grid, half.x, half.y);
        if (surprise(from, middle, usual, share) > surprise(middle, to, usual, share)) {
            to = middle;
        } else {
            from = middle;
            start = half;
        }
        const double length = surprise(from, to, usual, 0);
        if (!(length >= LEAST_TEAR))
            return isnan(length);
    }
    return true;
}

/* Returns the number of steps along a row or column before the first tear. */
static size_t steps_before_tear(const survey *grid, size_t line, bool is_row, size_t steps)
{
    tw_point usual[COLUMNS];
    double oddness[COLUMNS];
    const tw_point *points = is_row ? grid->image[line] : &grid->image[0][line];
    const size_t stride = is_row ? 1 : COLUMNS;
    for (size_t i = 0; i < steps; i++) {
        const size_t before = i > 0 ? i - 1 : i + 1;
        const size_t after = i + 1 < steps ? i + 1 : before;
        const tw_point a = tw_minus(points[(before + 1) * stride], points[before * stride]);
        const tw_point b = tw_minus(points[(after + 1) * stride], points[after * stride]);
        usual[i] = (tw_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
        oddness[i] = surprise(points[i * stride], points[(i + 1) * stride], usual[i], 1);
    }
    for (size_t i = 0; i < steps; i++) {
        const bool peak = (i <= 1 || oddness[i] >= oddness[i - 1]) &&
                          (i + 2 >= steps || oddness[i] >= oddness[i + 1]);
        const tw_point start = {(double)(is_row ? i : line), (double)(is_row ? line : i)};
        if (peak && oddness[i] > LEAST_TEAR &&
            hides_tear(grid, start, (tw_point){is_row, !is_row}, usual[i]))
            return i;
    }
    return steps;
}

static bool crosses_itself(const tw_point *ring, size_t count)
{
    for (size_t i = 0; i + 1 < count; i++)
        for (size_t j = i + 2; j + 1 < count; j++) {
            const tw_point a = tw_minus(ring[i + 1], ring[i]);
            const tw_point b = tw_minus(ring[j + 1], ring[j]);
            const tw_point gap = tw_minus(ring[j], ring[i]);
            const double turn = cross(a, b);
            const double s = cross(gap, b) / turn;
            const double t = cross(gap, a) / turn;
            if (fabs(turn) > 1e-9 && fmin(s, t) > 1e-3 && fmax(s, t) < 1 - 1e-3)
                return true;
        }
    return false;
}

static bool row_is_sound(survey *grid, size_t row, double *handedness)
{
    tw_point *points = grid->image[row];
    for (size_t i = 0; i < COLUMNS; i++) {
        points[i] = image_at(grid, (double)i, (double)row);
        if (!(fabs(points[i].x) + fabs(points[i].y) < FARTHEST))
            return false;
    }
    for (size_t i = 0; row > 0 && i + 1 < COLUMNS; i++) {
        const tw_point *below = grid->image[row - 1];
        const double area =
            cross(tw_minus(points[i + 1], below[i]), tw_minus(points[i], below[i + 1]));
        *handedness = *handedness == 0 ? area : *handedness;
        if (!(area * *handedness > 0))
            return false;
    }
    /* A pole's own row is skipped: several of PROJ's formulas are ragged there. */
    const bool at_end = row == 0 || (grid->domain->cut && row == ROWS - 1);
    return at_end || steps_before_tear(grid, row, true, COLUMNS - 1) == COLUMNS - 1;
}

/* The number of rows, from the first, with no gap, fold or tear. */
static size_t count_sound_rows(survey *grid)
{
    double handedness = 0;
    size_t rows = 0;
    while (rows < ROWS && row_is_sound(grid, rows, &handedness))
        rows++;
    for (size_t column = 0; column < COLUMNS && rows > 2; column++)
        rows = steps_before_tear(grid, column, false, rows - 1) + 1;
    return rows;
}

static bool box_is_sound(survey *grid)
{
    if (count_sound_rows(grid) < ROWS)
        return false;
    tw_point outline[2 * (ROWS + COLUMNS)];
    size_t count = 0;
    for (size_t i = 0; i < COLUMNS; i++)
        outline[count++] = grid->image[0][i];
    for (size_t i = 0; i < ROWS; i++)
        outline[count++] = grid->image[i][COLUMNS - 1];
    for (size_t i = COLUMNS; i-- > 0;)
        outline[count++] = grid->image[ROWS - 1][i];
    for (size_t i = ROWS; i-- > 0;)
        outline[count++] = grid->image[i][0];
    return !crosses_itself(outline, count);
}

/* In degrees, a ring short of the last sound one. */
static double widest_cap(survey *grid)
{
    size_t rows = count_sound_rows(grid);
    while (rows > 2 && crosses_itself(grid->image[rows - 1], COLUMNS))
        rows--;
    return ((double)rows - 2) / (ROWS - 1) * grid->reach / TW_DEGREE;
}

static bool find_world(survey *grid, tw_domain *domain, double lon_0, double lat_0)
{
    static const double limits[] = {90, 85};
    for (size_t i = 0; i < TW_COUNT(limits); i++) {
        tw_domain_reset(domain, lon_0, tw_clamp(lat_0, -limits[i], limits[i]));
        tw_domain_cut(domain, lon_0);
        domain->box = tw_box_grown(domain->box, 0, limits[i] - 90);
        /* If the two edges meet on the map, it is not cut there. */
        const tw_point gap =
            tw_minus(image_at(grid, 0, ROWS / 3.0), image_at(grid, COLUMNS - 1, ROWS / 3.0));
        if (hypot(gap.x, gap.y) > LEAST_TEAR && box_is_sound(grid))
            return true;
    }
    return false;
}

static void survey_kernel(const tw_kernel *kernel, tw_point centre, tw_domain *domain)
{
    tw_domain found = *domain;
    survey *grid = CPLMalloc(sizeof *grid);
    grid->kernel = kernel;
    grid->domain = &found;
    grid->centre = tw_frame_at(centre.x, centre.y);
    grid->reach = TW_PI;
    bool ok = find_world(grid, &found, centre.x, centre.y);
    if (!ok) {
        tw_domain_reset(&found, centre.x, centre.y);
        double radius = widest_cap(grid);
        grid->reach = SMALL_GRID * TW_DEGREE;
        radius = radius < SMALL_CAP ? widest_cap(grid) : radius;
        ok = radius >= 1 && tw_domain_add_cap(&found, centre.x, centre.y, radius);
    }
    CPLFree(grid);
    if (ok)
        *domain = found;
}

/* That of the parameters, or else the place at the origin of the map. */
static tw_point find_centre(const tw_classic_map *map, const tw_kernel *kernel)
{
    const tw_point stated = {tw_classic_value(map, "lon_0", tw_classic_value(map, "lonc", 0)),
                             tw_classic_value(map, "lat_0", 0)};
    if (tw_params_peek(map->params, "lon_0") || tw_params_peek(map->params, "lonc") ||
        !kernel->inverse)
        return stated;
    tw_point origin = {tw_classic_value(map, "x_0", 0), tw_classic_value(map, "y_0", 0)};
    kernel->inverse(kernel->state, 1, &origin.x, &origin.y);
    return isnan(origin.x) ? stated : origin;
}

void tw_survey_domain(const char *definition, tw_domain *domain)
{
    tw_params params = {0};
    tw_params_offer_all(&params, definition);
    const tw_classic_map map = {.params = &params};
    tw_kernel kernel;
    if (!tw_classic_is(&map, never_surveyed) && !tw_classic_is(&map, "ob_tran") &&
        tw_operation_kernel(&kernel, definition, tw_classic_value(&map, "R", 1), NULL)) {
        survey_kernel(&kernel, find_centre(&map, &kernel), domain);
        kernel.destroy(kernel.state);
    }
    tw_params_free(&params);
}
