#include "projection/domain/probe.h"

#include "base/array.h"
#include "base/strings.h"
#include "projection/domain/centre.h"
#include "projection/domain/soundness.h"
#include "projection/domain/tears.h"

enum {
    ROWS = TW_PROBE_ROWS,
    COLUMNS = TW_PROBE_COLUMNS,
    /* Kept free, for the rims that ob_tran, an ellipsoid and -radius may add. */
    SPARE_RIMS = 4
};

/* In degrees: what is left out round a place that the map sends to infinity. */
static const double INFINITY_MARGIN = 5;

/* In degrees: a cap under the first is measured again on a grid that reaches only to the second.
 * One under the third is of no use. */
static const double SMALL_CAP = 10;
static const double SMALL_GRID = 14;
static const double LEAST_CAP = 1;

/* A map whose scale is mostly below this is not in units of length. */
static const double LEAST_LENGTH_SCALE = 1e-3;

/* A map that is enlarged this many times comes from a division by nearly zero. */
static const double ABSURD_SCALE = 1e12;

/* In radii: many of PROJ's iterations and series are good to 1e-7. */
static const double FORMULA_ERROR = 2e-7;

/* In degrees. */
static const double OFF_EQUATOR = 1e-9;

/* A box must hold this many times the area of the cap to be chosen instead of it. */
static const double BOX_ADVANTAGE = 1.2;

/* In degrees: a horizon is located to the first, and has no image the second beyond it. */
static const double HORIZON_STEP = 1e-6;
static const double PAST_HORIZON = 1e-3;

/* In radians: how far a tear may stray from a circle, if it is none. The first, 130 m on the Earth,
 * serves for polyhedra whose faces overlap a little. With the second, several arcs follow a curve.
 */
static const double LOOSE_TEARS[] = {2e-5, 2e-3};

/* In radii: a map that reaches farther from its origin is no world map, and not worth those trials.
 */
static const double WIDEST_WORLD = 20;

/* Leaves out each pole, and each end of a slit, that goes to infinity. */
static void avoid_infinity(tw_formulas formulas, double meridian, tw_domain *domain)
{
    const tw_frame south = tw_frame_at(meridian, -90);
    const tw_frame north = tw_frame_at(meridian + 180, 90);
    if (tw_formulas_diverge(formulas, &south))
        domain->box.min_y += INFINITY_MARGIN;
    if (tw_formulas_diverge(formulas, &north))
        domain->box.max_y -= INFINITY_MARGIN;
    const size_t slits = domain->rim_count;
    for (size_t i = 0; i < 2 * slits; i++) {
        const tw_rim *slit = &domain->rims[i / 2];
        const tw_frame end = tw_slit_frame(slit, i % 2 ? slit->size : -slit->size);
        double lon, lat;
        tw_vector_place(tw_scaled(end.up, -1), &lon, &lat);
        if (tw_formulas_diverge(formulas, &end))
            tw_domain_add_cap(domain, lon, lat, 180 - INFINITY_MARGIN);
    }
}

static bool is_sound(const tw_probe_grid *grid, size_t row, size_t margin)
{
    for (size_t column = margin; column < COLUMNS - margin; column++)
        if (grid->unsound[row][column])
            return false;
    return true;
}

static size_t count_sound_rows(const tw_probe_grid *grid)
{
    size_t rows = 0;
    while (rows < ROWS && is_sound(grid, rows, 0))
        rows++;
    return rows;
}

/* In steradians. */
static double box_area(tw_box box)
{
    return (box.max_x - box.min_x) * TW_DEGREE *
           (sin(box.max_y * TW_DEGREE) - sin(box.min_y * TW_DEGREE));
}

/* The tallest sound box round the centre that leaves out `margin` columns at each side. It stops a
 * cell short of any that is unsound. */
static tw_box tallest_box(const tw_probe_grid *grid, const tw_domain *domain, size_t margin)
{
    const double cell = 180.0 / ROWS;
    const size_t middle = (size_t)fmin((domain->centre_lat + 90) / cell, ROWS - 1);
    size_t south = middle;
    size_t north = middle;
    while (south > 0 && is_sound(grid, south - 1, margin))
        south--;
    while (north < ROWS && is_sound(grid, north, margin))
        north++;
    const double half_width = 180 - (margin > 0 ? cell * (double)(margin + 1) : 0);
    const double meridian = tw_wrap_longitude(grid->meridian);
    return (tw_box){meridian - half_width,
                    fmax(domain->box.min_y, south > 0 ? cell * (double)(south + 1) - 90 : -90),
                    meridian + half_width,
                    fmin(domain->box.max_y, north < ROWS ? cell * (double)(north - 1) - 90 : 90)};
}

/* The largest sound box that holds about all of the cap of this radius; empty if there is none. */
static tw_box largest_box(const tw_probe_grid *grid, const tw_domain *domain, double radius)
{
    const double lat = domain->centre_lat;
    const double lon =
        tw_wrap_longitude(grid->meridian) + tw_wrap_longitude(domain->centre_lon - grid->meridian);
    const double height = fmax(radius - 180.0 / ROWS, 0);
    const double width = fabs(lat) + height < 90
                             ? asin(sin(height * TW_DEGREE) / cos(lat * TW_DEGREE)) / TW_DEGREE
                             : 180;
    const tw_box held = {lon - width, fmax(lat - height, domain->box.min_y), lon + width,
                         fmin(lat + height, domain->box.max_y)};
    tw_box largest = {0};
    for (size_t margin = 0; margin + 1 < COLUMNS / 2; margin++) {
        const tw_box box = tallest_box(grid, domain, margin);
        if (tw_box_covers(box, held) && box_area(box) > box_area(largest))
            largest = box;
    }
    return largest;
}

static size_t count_images(const tw_probe_grid *rings, double row)
{
    size_t count = 0;
    for (size_t column = 0; column < COLUMNS; column++) {
        const tw_vector place = tw_probe_grid_vector(rings, (double)column, row);
        count += isnan(tw_formulas_image(rings->formulas, place).x) ? 0 : 1;
    }
    return count;
}

/* In degrees: the circle just beyond ring number `row` at which the formulas stop; 0 if none. */
static double find_horizon(const tw_probe_grid *rings, size_t row)
{
    double inside = (double)row;
    double outside = inside + 1;
    if (row == ROWS || count_images(rings, outside) > 0)
        return 0;
    const double row_degrees = rings->reach / TW_DEGREE / ROWS;
    while ((outside - inside) * row_degrees > HORIZON_STEP / 2) {
        const double middle = (inside + outside) / 2;
        if (count_images(rings, middle) == COLUMNS)
            inside = middle;
        else
            outside = middle;
    }
    if (count_images(rings, outside + PAST_HORIZON / row_degrees) > 0)
        return 0;
    const double radius =
        tw_arc(rings->centre.up, tw_probe_grid_vector(rings, 0, inside)) / TW_DEGREE;
    return floor(radius / HORIZON_STEP) * HORIZON_STEP;
}

/* In degrees: up to a horizon, or else a ring short of the last sound one within `reach`. */
static double largest_cap(tw_formulas formulas, const tw_domain *uncut, double reach)
{
    tw_probe_grid *rings = CPLCalloc(1, sizeof *rings);
    rings->formulas = formulas;
    rings->centre = tw_frame_at(uncut->centre_lon, uncut->centre_lat);
    rings->reach = reach * TW_DEGREE;
    tw_probe_grid_sample(rings);
    tw_probe_grid_find_jumps(rings);
    tw_probe_grid_mark_unsound(rings, uncut);
    const size_t rows = count_sound_rows(rings);
    const double horizon = find_horizon(rings, rows);
    tw_probe_grid_destroy(rings);
    return fmax(horizon, ((double)rows - 1) / ROWS * reach);
}

/* A slit may hide a line on which the formulas fail, so a cap must not end on one. */
static bool ends_on_slit(const tw_domain *uncut, double radius)
{
    const tw_vector centre = tw_vector_at(uncut->centre_lon, uncut->centre_lat);
    for (const tw_rim *rim = uncut->rims; rim < uncut->rims + uncut->rim_count; rim++)
        if (rim->kind == TW_RIM_SLIT &&
            fabs(tw_slit_distance(rim, centre) / TW_DEGREE - radius) < PAST_HORIZON)
            return true;
    return false;
}

/* Narrows the domain to a cap, and drops the slits that are then outside it. */
static void limit_to_cap(tw_domain *domain, const tw_domain *uncut, double radius)
{
    const tw_vector centre = tw_vector_at(uncut->centre_lon, uncut->centre_lat);
    *domain = *uncut;
    domain->rim_count = 0;
    tw_domain_add_cap(domain, uncut->centre_lon, uncut->centre_lat, radius);
    for (const tw_rim *rim = uncut->rims; rim < uncut->rims + uncut->rim_count; rim++) {
        const double distance = rim->kind == TW_RIM_SLIT
                                    ? tw_slit_distance(rim, centre)
                                    : rim->size - tw_arc(rim->frame.up, centre);
        if (distance < radius * TW_DEGREE)
            tw_domain_add_rim(domain, *rim);
    }
}

/* Narrows a domain that is not sound throughout. Returns a sentence that says how, or NULL if
 * nothing is left. */
static char *narrow(const tw_probe_grid *world, const char *name, tw_domain *domain)
{
    tw_domain uncut = *domain;
    uncut.cut = false;
    uncut.meridian = 0;
    uncut.box = (tw_box){-180, domain->box.min_y, 180, domain->box.max_y};
    double radius = largest_cap(world->formulas, &uncut, 180);
    if (radius < SMALL_CAP)
        radius = largest_cap(world->formulas, &uncut, SMALL_GRID);
    if (ends_on_slit(&uncut, radius))
        radius -= 180.0 / ROWS;
    const tw_box box = largest_box(world, domain, radius);
    const double cap_area = 2 * TW_PI * (1 - cos(fmax(radius, LEAST_CAP) * TW_DEGREE));
    if (box_area(box) > BOX_ADVANTAGE * cap_area) {
        if (box.max_x - box.min_x < 360)
            tw_domain_cut(domain, world->meridian);
        domain->box = domain->cut ? box : (tw_box){-180, box.min_y, 180, box.max_y};
        return tw_format("'%s' is not one-to-one on the whole globe, so it is limited to latitudes "
                         "from %.0f to %.0f, within %.0f degrees of its central meridian",
                         name, box.min_y, box.max_y, (box.max_x - box.min_x) / 2);
    }
    if (radius < LEAST_CAP)
        return NULL;
    limit_to_cap(domain, &uncut, radius);
    return tw_format("'%s' is not one-to-one on the whole globe, so it is limited to %.0f degrees "
                     "round its centre",
                     name, radius);
}

/* Formulas that take the sign of the latitude may leave a gap along the equator. */
static double measure_step(const tw_probe_grid *world)
{
    double widest = FORMULA_ERROR;
    for (size_t column = 1; column < COLUMNS; column += 10) {
        const double lon = tw_probe_grid_place(world, (double)column, 0).x;
        const tw_point north = tw_formulas_image(world->formulas, tw_vector_at(lon, OFF_EQUATOR));
        const tw_point south = tw_formulas_image(world->formulas, tw_vector_at(lon, -OFF_EQUATOR));
        const double gap = hypot(north.x - south.x, north.y - south.y);
        widest = gap < TW_LEAST_TEAR ? fmax(widest, gap) : widest;
    }
    return widest * world->formulas.unit / world->formulas.kernel->scale;
}

/* The median scale along the meridians. */
static double typical_scale(const tw_probe_grid *world)
{
    double scales[COLUMNS];
    size_t count = 0;
    for (size_t column = 0; column < COLUMNS; column++) {
        const size_t row = column % ROWS;
        const tw_point from = world->image[row][column];
        const tw_point to = world->image[row + 1][column];
        scales[count] = hypot(to.x - from.x, to.y - from.y) / (TW_PI / ROWS);
        count += isnormal(scales[count]) ? 1 : 0;
    }
    qsort(scales, count, sizeof *scales, tw_compare_doubles);
    return count > 0 ? scales[count / 2] : 1;
}

/* A kernel less its false origin, which could otherwise pass for an image that is too far out. */
typedef struct {
    const tw_kernel *kernel;
    tw_point origin;
} unshifted_map;

static void forward_unshifted(const void *state, size_t count, double *x, double *y)
{
    const unshifted_map *map = state;
    map->kernel->forward(map->kernel->state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        x[i] -= map->origin.x;
        y[i] -= map->origin.y;
    }
}

/* Samples the globe, with lengths in the scale that the map has at its centre. */
static tw_probe_grid *sample_world(const tw_kernel *kernel, const tw_probe_hints *hints,
                                   tw_point *centre)
{
    tw_probe_grid *world = CPLCalloc(1, sizeof *world);
    world->formulas = (tw_formulas){kernel, kernel->scale};
    world->meridian = hints->centre.x;
    tw_probe_grid_sample(world);
    /* A few projections give the numbers of a grid's cells, and not lengths. Their origin is the
     * corner of that grid. */
    tw_point origin = {0, 0};
    const double typical = typical_scale(world);
    if (typical < LEAST_LENGTH_SCALE) {
        origin = (tw_point){NAN, NAN};
        world->formulas.unit *= typical;
        tw_probe_grid_sample(world);
    }
    *centre = hints->centre_is_sure ? hints->centre : tw_find_centre(world, hints->centre, origin);
    const double scale = tw_formulas_scale(world->formulas, *centre);
    if (fabs(log2(scale)) > 1 && isnormal(scale)) {
        world->formulas.unit *= scale;
        tw_probe_grid_sample(world);
    }
    return world;
}

/* Returns whether the map is then sound everywhere. */
static bool try_tolerance(tw_probe_grid *world, double tolerance, tw_domain *domain)
{
    if (!tw_find_tears(world, tolerance, domain))
        return false;
    if (domain->rim_count > TW_MOST_RIMS - SPARE_RIMS)
        domain->rim_count = 0;
    avoid_infinity(world->formulas, world->meridian, domain);
    tw_probe_grid_mark_unsound(world, domain);
    return count_sound_rows(world) == ROWS;
}

static bool is_bounded(const tw_probe_grid *world)
{
    for (size_t row = 0; row <= ROWS; row++)
        for (size_t column = 0; column <= COLUMNS; column++)
            if (!(hypot(world->image[row][column].x, world->image[row][column].y) < WIDEST_WORLD))
                return false;
    return true;
}

/* Returns whether the whole globe can be shown. Wide slits are kept only if they make that so. If
 * it cannot, the grid is marked for the domain as it is left. */
static bool cut_along_tears(tw_probe_grid *world, tw_domain *domain)
{
    const tw_domain uncut = *domain;
    if (try_tolerance(world, TW_EXACT_TEAR, domain))
        return true;
    if (!is_bounded(world) || tw_slits_hold_jumps(world, domain))
        return false;
    for (size_t i = 0; i < TW_COUNT(LOOSE_TEARS); i++) {
        tw_domain loose = uncut;
        if (try_tolerance(world, LOOSE_TEARS[i], &loose)) {
            *domain = loose;
            return true;
        }
    }
    tw_probe_grid_mark_unsound(world, domain);
    return false;
}

bool tw_probe_domain(const tw_kernel *kernel, const tw_probe_hints *hints, tw_domain *domain,
                     char **limit, tw_error *error)
{
    tw_point centre;
    unshifted_map map = {kernel, hints->origin};
    const tw_kernel unshifted = {
        .state = &map, .forward = forward_unshifted, .scale = kernel->scale};
    tw_probe_grid *world = sample_world(&unshifted, hints, &centre);
    if (world->formulas.unit > ABSURD_SCALE * kernel->scale) {
        tw_probe_grid_destroy(world);
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "PROJ's '%s' gives numbers of no meaning with these parameters; move its "
                       "centre away from the pole",
                       hints->name);
    }
    tw_domain_reset(domain, centre.x, centre.y);
    domain->step = measure_step(world);
    tw_probe_grid_find_jumps(world);
    const bool whole = cut_along_tears(world, domain);
    *limit = whole ? NULL : narrow(world, hints->name, domain);
    /* A plain world map is centred where its parameters say, wherever its origin is. */
    if (whole && domain->cut && domain->rim_count == 0) {
        domain->centre_lon = domain->meridian;
        domain->centre_lat = tw_clamp(hints->centre.y, domain->box.min_y, domain->box.max_y);
    }
    tw_probe_grid_destroy(world);
    return whole || *limit ||
           tw_fail(error, TW_ERROR_ARGUMENT,
                   "no safe domain was found for '%s': it tears, folds or fails within a degree of "
                   "its centre; 'triwarp list' shows those with exact domains",
                   hints->name);
}
