/* The weighted mean of two projections, after P. Juhász, "Optimal projections by means of convex
 * linear combination". */
#include <assert.h>
#include <string.h>

#include <cpl_string.h>

#include "projection/definition/parents.h"
#include "projection/definition/presets.h"
#include "projection/domain/singular_ends.h"
#include "projection/domain/survey.h"
#include "projection/inverse/one_to_one.h"
#include "projection/kernels/area.h"
#include "projection/kernels/weight.h"
#include "projection/kernels/zone.h"

/* Degrees. A narrower zone is checked as a tear, since a grid could step over it. */
static const double NARROW_ZONE = 1;

/* Degrees by which rounding may put a longitude past the edge of a chart. */
static const double EDGE_ROUNDING = 1e-9;

/* Degrees: 0.02 mm on the Earth. Where only a parent that is not cut there has any weight, the two
 * edges of the chart meet on the map. They are kept this far apart, as edges that cross each other
 * at every rounding take long to mend. */
static const double CUT_CLEARANCE = 2e-10;

/* In radii: hemispheres that overlap by less than this meet, but for rounding. */
static const double SHIFT_ROUNDING = 1e-12;

static const tw_point NORTH_POLE = {0, 90};

static const char *const measures[] = {
    [TW_BY_LAT] = "lat", [TW_BY_LON] = "lon", [TW_BY_DIST] = "dist", NULL};

typedef struct {
    tw_projection *parents[2];
    tw_weight weights[2]; /* for x and for y */
    bool has_weight_y;
    int measure;
    bool true_area;
    double match_lat; /* NaN if not given */

    tw_point centre_place;
    tw_frame centre;
    double meridian;
    bool cut;            /* opposite that meridian */
    double scale;        /* from the parents' metres to the unit sphere, with +true_area */
    double second_scale; /* these come from +match_lat */
    double north_shift, south_shift;
    tw_joins joins; /* its own, and those of any mix among its ancestors */
} mix;

static void destroy(void *state)
{
    mix *self = state;
    tw_projection_destroy(self->parents[0]);
    tw_projection_destroy(self->parents[1]);
    tw_joins_free(&self->joins);
    CPLFree(self);
}

static void run_parent(const mix *self, const tw_projection *parent, size_t count,
                       const double *lon, const double *lat, double *x, double *y)
{
    /* A parent that is cut elsewhere has a chart of its own. */
    const double meridian = parent->domain.meridian;
    const bool spans_cut = self->cut && (!parent->domain.cut || meridian != self->meridian);
    for (size_t i = 0; i < count; i++) {
        x[i] = spans_cut ? tw_clamp(lon[i], self->meridian - 180 + CUT_CLEARANCE,
                                    self->meridian + 180 - CUT_CLEARANCE)
                         : lon[i];
        if (parent->domain.cut && fabs(x[i] - meridian) > 180 + EDGE_ROUNDING)
            x[i] = meridian + remainder(x[i] - meridian, 360);
        y[i] = lat[i];
    }
    tw_forward_unchecked(parent, count, x, y);
}

static void measure(const mix *self, size_t count, const double *lon, const double *lat,
                    double *degrees)
{
    tw_vector vectors[TW_CHUNK];
    if (self->measure == TW_BY_DIST)
        self->parents[0]->domain.simd->locate(&self->centre, count, lon, lat, vectors, degrees);
    for (size_t i = 0; i < count; i++)
        if (self->measure == TW_BY_DIST)
            degrees[i] /= TW_DEGREE;
        else
            degrees[i] = fabs(
                self->measure == TW_BY_LAT ? lat[i] : tw_wrap_longitude(lon[i] - self->meridian));
}

/* The degrees of the measure at which t is 1. */
static double span_of(const mix *self)
{
    return self->measure == TW_BY_LON ? 180 : 90;
}

/* The first parent's shares of x and of y. */
static void find_weights(const mix *self, size_t count, const double *lon, const double *lat,
                         tw_point *shares)
{
    const double span = span_of(self);
    const bool constant =
        self->weights[0].form == TW_WEIGHT_CONSTANT && self->weights[1].form == TW_WEIGHT_CONSTANT;
    double degrees[TW_CHUNK];
    if (!constant)
        measure(self, count, lon, lat, degrees);
    for (size_t i = 0; i < count; i++) {
        const double at = constant ? 0 : degrees[i];
        shares[i].x = tw_weight_at(&self->weights[0], at, span);
        shares[i].y = self->has_weight_y ? tw_weight_at(&self->weights[1], at, span) : shares[i].x;
    }
}

/* A parent is passed over where it has no weight, unless it is needed to find its own rim. */
static void run_parent_if_needed(const mix *self, int which, size_t count, const double *lon,
                                 const double *lat, const tw_point *shares, double *x, double *y)
{
    const bool always = tw_domain_has_implied_rim(&self->parents[which]->domain);
    size_t needed = 0;
    for (size_t i = 0; i < count; i++)
        needed += always || shares[i].x != which || shares[i].y != which;
    if (needed > 0)
        run_parent(self, self->parents[which], count, lon, lat, x, y);
    for (size_t i = 0; i < count; i++)
        if (needed == 0 || (!always && shares[i].x == which && shares[i].y == which))
            x[i] = y[i] = 0;
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    const mix *self = state;
    tw_point shares[TW_CHUNK];
    find_weights(self, count, x, y, shares);
    double image_x[2][TW_CHUNK], image_y[2][TW_CHUNK];
    for (int k = 0; k < 2; k++)
        run_parent_if_needed(self, k, count, x, y, shares, image_x[k], image_y[k]);
    for (size_t i = 0; i < count; i++) {
        const double p = shares[i].x, q = shares[i].y;
        const double shift = y[i] < 0 ? self->south_shift : self->north_shift;
        x[i] = self->scale * (p * image_x[0][i] + (1 - p) * self->second_scale * image_x[1][i]);
        y[i] = self->scale *
               (q * image_y[0][i] + (1 - q) * (self->second_scale * image_y[1][i] + shift));
    }
}

static bool read_options(mix *self, tw_params *params, tw_error *error)
{
    /* Any other preset is a control triangle for the parents. */
    const tw_param *named = tw_params_peek(params, "preset");
    if (named && (!tw_params_peek(params, "proj_1") ||
                  (named->value && tw_preset_find(tw_mix_presets, named->value, NULL)))) {
        const tw_preset *preset =
            tw_preset_find(tw_mix_presets, tw_params_take(params, "preset"), error);
        if (!preset)
            return false;
        tw_params_offer_all(params, preset->params);
    }
    if (tw_params_peek(params, "over"))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "a mix does not take +over, as a map shows each place once; leave it out, "
                       "and move the map's edge with +lon_0 or -te");
    tw_params_offer(params, "weight", "0.5");
    const char *weight = tw_params_take(params, "weight");
    const char *weight_y = tw_params_take(params, "weight_y");
    self->has_weight_y = weight_y != NULL;
    return tw_weight_parse(&self->weights[0], "weight", weight, error) &&
           tw_weight_parse(&self->weights[1], "weight_y", weight_y ? weight_y : weight, error) &&
           tw_params_choice(params, "weight_by", measures, &self->measure, error) &&
           tw_params_flag(params, "true_area", &self->true_area, error) &&
           tw_params_angle(params, "match_lat", TW_AXIS_LATITUDE, &self->match_lat, error);
}

static void write_options(const mix *self, const tw_build *build)
{
    tw_weight_write(&self->weights[0], "weight", build->canonical);
    if (self->has_weight_y)
        tw_weight_write(&self->weights[1], "weight_y", build->canonical);
    tw_text_add(build->canonical, " +weight_by=%s%s", measures[self->measure],
                self->true_area ? " +true_area" : "");
    if (!isnan(self->match_lat))
        tw_param_write_number(build->canonical, "match_lat", self->match_lat);
}

/* The error of a sum of chords goes as the square of their length, so two sums give the true
 * length (Richardson extrapolation). */
static double parallel_length(const tw_projection *parent, double meridian, double lat)
{
    enum {
        CHORDS = 720
    };
    double x[CHORDS + 1], y[CHORDS + 1];
    for (int i = 0; i <= CHORDS; i++) {
        x[i] = meridian - 180 + 360.0 * i / CHORDS;
        y[i] = lat;
    }
    tw_forward(parent, CHORDS + 1, x, y);
    double length[2] = {0, 0};
    for (int stride = 1; stride <= 2; stride++)
        for (int i = stride; i <= CHORDS; i += stride)
            length[stride - 1] += hypot(x[i] - x[i - stride], y[i] - y[i - stride]);
    return (4 * length[0] - length[1]) / 3;
}

static double height_gap(const mix *self, double lat)
{
    double x[2] = {self->meridian, self->meridian};
    double y[2] = {lat, lat};
    for (int k = 0; k < 2; k++)
        tw_forward(self->parents[k], 1, &x[k], &y[k]);
    return y[0] - self->second_scale * y[1];
}

static bool match_parallel(mix *self, tw_error *error)
{
    const double lat = fabs(self->match_lat);
    self->second_scale = parallel_length(self->parents[0], self->meridian, lat) /
                         parallel_length(self->parents[1], self->meridian, lat);
    self->north_shift = height_gap(self, lat);
    self->south_shift = height_gap(self, -lat);
    if (lat == 90 || !(self->second_scale > 0) || !isfinite(self->north_shift + self->south_shift))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+match_lat=%g needs a parallel that both parents show whole, north and "
                       "south",
                       self->match_lat);
    const bool shifts_equator =
        self->measure != TW_BY_LAT || tw_weight_at(&self->weights[1], 0, 90) < 1;
    if (shifts_equator && (self->south_shift - self->north_shift) * self->scale > SHIFT_ROUNDING)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+match_lat=%g makes the hemispheres overlap; use a weight that is 1 on "
                       "the equator, such as zone:%g,%g",
                       self->match_lat, lat, lat);
    return true;
}

static void list_own_joins(const mix *self, tw_joins *joins)
{
    for (int k = 0; k < (self->has_weight_y ? 2 : 1); k++) {
        tw_weight_break breaks[2];
        const size_t count = tw_weight_breaks(&self->weights[k], span_of(self), breaks);
        for (const tw_weight_break *at = breaks; at < breaks + count; at++) {
            const double middle = (at->from + at->to) / 2;
            const double width = at->to - at->from;
            const bool may_tear = self->weights[k].form == TW_WEIGHT_ZONE && width < NARROW_ZONE;
            if (self->measure == TW_BY_DIST) {
                tw_joins_add_circle(joins, self->centre_place, middle, width, may_tear);
            } else if (self->measure == TW_BY_LON) {
                tw_joins_add_meridian(joins, self->meridian - middle, width, may_tear);
                tw_joins_add_meridian(joins, self->meridian + middle, width, may_tear);
            } else if (middle < 90) {
                tw_joins_add_circle(joins, NORTH_POLE, 90 - middle, width, may_tear);
                tw_joins_add_circle(joins, NORTH_POLE, 90 + middle, width, may_tear);
            }
        }
    }
    /* Weights bend the map where their measure is 0, and some parents do at the equator. */
    tw_joins_add_circle(joins, NORTH_POLE, 90, 0, !isnan(self->match_lat));
    if (self->measure == TW_BY_LON)
        tw_joins_add_meridian(joins, self->meridian, 0, false);
}

/* Lists the circles along which a mix, or a mix among its ancestors, is not smooth. */
static void list_joins(const tw_projection *projection, tw_joins *joins)
{
    if (projection->kernel.forward != forward)
        return;
    const mix *self = projection->kernel.state;
    list_own_joins(self, joins);
    list_joins(self->parents[0], joins);
    list_joins(self->parents[1], joins);
}

static bool cut_back_folds(tw_projection *projection, tw_error *error)
{
    mix *self = projection->kernel.state;
    tw_avoid_singular_ends(&projection->kernel, &projection->domain);
    list_joins(projection, &self->joins);
    projection->domain.joins = &self->joins;
    const bool ok = tw_keep_one_to_one(projection, error);
    const char *warning =
        self->parents[0]->warning ? self->parents[0]->warning : self->parents[1]->warning;
    if (projection->level_set)
        warning = "this mix folds over itself, so it is cut back to its one-to-one part";
    projection->warning = warning ? CPLStrdup(warning) : NULL;
    return ok;
}

static bool add_tears(tw_projection *projection, tw_error *error)
{
    tw_joins joins = {0};
    list_own_joins(projection->kernel.state, &joins);
    const bool ok = tw_joins_slit(&joins, &projection->kernel, &projection->domain);
    tw_joins_free(&joins);
    return ok || tw_fail(error, TW_ERROR_ARGUMENT, "the mix has more than %d rims", TW_MOST_RIMS);
}

/* Returns false if there is no room for all the rims. */
static bool intersect(const tw_domain *first, const tw_domain *second, tw_domain *both)
{
    /* A world map has no centre of its own to insist on. */
    const bool second_leads = first->cut && !second->cut;
    *both = second_leads ? *second : *first;
    return tw_domain_intersect(both, second_leads ? first : second);
}

static bool intersect_domains(tw_projection *projection, mix *self, tw_error *error)
{
    tw_domain *domain = &projection->domain;
    if (!intersect(&self->parents[0]->domain, &self->parents[1]->domain, domain))
        return tw_fail(error, TW_ERROR_ARGUMENT, "the parents have more than %d rims between them",
                       TW_MOST_RIMS);
    /* The steps in the parents are bridged. */
    domain->step = 0;
    self->centre_place = (tw_point){domain->centre_lon, domain->centre_lat};
    self->centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    self->cut = domain->cut;
    self->meridian = domain->cut ? domain->meridian : domain->centre_lon;
    if (isnan(tw_projection_centre(projection).x))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the centre of one parent is outside the other's domain; give them the same "
                       "+lon_0 and +lat_0");
    return true;
}

/* PROJ has two of these mixes under other names. */
static char *proj_equivalent(const tw_projection *projection, const char *canonical)
{
    static const struct {
        const char *parent, *name;
    } twins[] = {{"sinu", "eck5"}, {"apian2", "eck3"}};
    const tw_placement *placement = &projection->placement;
    tw_params params = {0};
    tw_params_offer_all(&params, canonical);
    /* +proj, the two parents, and three that describe the weight */
    const size_t expected = tw_params_peek(&params, "lon_0") ? 7 : 6;
    const bool plain = params.count == expected && placement->k_0 == 1 &&
                       placement->rotation == 0 && strstr(canonical, " +weight=0.5 ") &&
                       strstr(canonical, " +true_area");
    tw_params_free(&params);
    for (size_t i = 0; plain && i < TW_COUNT(twins); i++) {
        if (!strstr(canonical, CPLSPrintf(" +proj_1=%s +proj_2=eqc ", twins[i].parent)))
            continue;
        tw_text text = {0};
        tw_text_add(&text, "+proj=%s", twins[i].name);
        tw_param_write_number(&text, "lon_0", projection->domain.meridian);
        tw_param_write_number(&text, "R", placement->radius);
        tw_param_write_number(&text, "x_0", placement->origin.x);
        tw_param_write_number(&text, "y_0", placement->origin.y);
        tw_param_write_number(&text, "to_meter", placement->metres_per_unit);
        return text.chars;
    }
    return NULL;
}

static double measure_area_ratio(const tw_projection *projection, const tw_build *build)
{
    const mix *self = projection->kernel.state;
    tw_domain parts[2], measured;
    for (int k = 0; k < 2; k++) {
        parts[k] = self->parents[k]->domain;
        tw_survey_domain(self->parents[k]->definition, &parts[k]);
    }
    if (!intersect(&parts[0], &parts[1], &measured))
        measured = projection->domain;
    if (build->options.role == TW_ROLE_SKETCH)
        return tw_area_ratio(&projection->kernel, &measured);
    for (size_t i = 0; i < TW_COUNT(self->weights); i++)
        tw_stop_at_folding_zone(&projection->kernel, &measured, &self->weights[i], self->measure,
                                self->meridian);
    return tw_area_ratio_before_folds(&projection->kernel, &measured);
}

bool tw_build_mix(tw_projection *projection, tw_build *build, tw_error *error)
{
    const double radius = projection->placement.radius;
    mix *self = CPLMalloc(sizeof *self);
    *self = (mix){.match_lat = NAN, .scale = 1 / radius, .second_scale = 1};
    projection->kernel =
        (tw_kernel){.state = self, .destroy = destroy, .forward = forward, .scale = 1};
    if (!read_options(self, build->params, error) ||
        !tw_parents_build(self->parents, build, radius, error) ||
        !intersect_domains(projection, self, error) ||
        (!isnan(self->match_lat) && !match_parallel(self, error)))
        return false;
    double area_ratio = self->true_area ? measure_area_ratio(projection, build) : 1;
    if (build->options.role != TW_ROLE_SKETCH && !cut_back_folds(projection, error))
        return false;
    if (isnan(area_ratio) && projection->level_set)
        area_ratio = tw_area_ratio(&projection->kernel, &projection->domain);
    area_ratio = tw_area_ratio_checked(&projection->kernel, &projection->domain, area_ratio);
    self->scale *= sqrt(area_ratio);
    /* A map that folds may be enlarged many times, and its tolerances must grow with it. */
    projection->kernel.scale = fmax(1, sqrt(area_ratio));
    if (!(self->scale > 0 && isfinite(self->scale)))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+true_area cannot measure this map, as part of its rim has no image");

    if (build->options.role != TW_ROLE_SKETCH && !add_tears(projection, error))
        return false;

    projection->triangle =
        self->parents[0]->triangle ? self->parents[0]->triangle : self->parents[1]->triangle;
    tw_parents_write(self->parents, radius, build->canonical);
    write_options(self, build);
    projection->equivalent = proj_equivalent(projection, build->canonical->chars);
    return true;
}
