/* The weighted mean of two projections, after P. Juhász, "Optimal projections by means of convex
 * linear combination". */
#include <string.h>

#include <cpl_string.h>

#include "projection/definition/parents.h"
#include "projection/definition/presets.h"
#include "projection/domain/fold.h"
#include "projection/domain/jacobian.h"
#include "projection/kernels/area.h"
#include "projection/kernels/weight.h"

enum {
    BY_LAT,
    BY_LON,
    BY_DIST
};
static const char *const measures[] = {
    [BY_LAT] = "lat", [BY_LON] = "lon", [BY_DIST] = "dist", NULL};

typedef struct {
    tw_projection *parents[2];
    tw_weight weights[2]; /* for x and for y */
    int measure;
    bool true_area;
    double match_lat; /* NaN if not given */

    tw_vector centre;
    double meridian;
    double scale;        /* from the parents' metres to the unit sphere, with +true_area */
    double second_scale; /* these come from +match_lat */
    double north_shift, south_shift;
} mix;

static void destroy(void *state)
{
    mix *self = state;
    tw_projection_destroy(self->parents[0]);
    tw_projection_destroy(self->parents[1]);
    CPLFree(self);
}

static void run_parent(const tw_projection *parent, size_t count, double *x, double *y)
{
    /* A parent that is cut elsewhere has a chart of its own. */
    const double meridian = parent->domain.meridian;
    for (size_t i = 0; parent->domain.cut && i < count; i++)
        if (fabs(x[i] - meridian) > 180 + 1e-9)
            x[i] = meridian + remainder(x[i] - meridian, 360);
    tw_forward_unchecked(parent, count, x, y);
}

static double measure_at(const mix *self, double lon, double lat)
{
    if (self->measure == BY_DIST)
        return tw_arc(self->centre, tw_vector_at(lon, lat)) / TW_DEGREE;
    return fabs(self->measure == BY_LAT ? lat : tw_wrap_longitude(lon - self->meridian));
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const mix *self = state;
    double image_x[2][TW_CHUNK], image_y[2][TW_CHUNK];
    for (int k = 0; k < 2; k++) {
        memcpy(image_x[k], x, count * sizeof *x);
        memcpy(image_y[k], y, count * sizeof *y);
        run_parent(self->parents[k], count, image_x[k], image_y[k]);
    }
    const double span = self->measure == BY_LON ? 180 : 90;
    for (size_t i = 0; i < count; i++) {
        const double degrees = measure_at(self, x[i], y[i]);
        const double p = tw_weight_at(&self->weights[0], degrees, span);
        const double q = tw_weight_at(&self->weights[1], degrees, span);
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
    tw_params_offer(params, "weight", "0.5");
    const char *weight = tw_params_take(params, "weight");
    const char *weight_y = tw_params_take(params, "weight_y");
    return tw_weight_parse(&self->weights[0], "weight", weight, error) &&
           tw_weight_parse(&self->weights[1], "weight_y", weight_y ? weight_y : weight, error) &&
           tw_params_choice(params, "weight_by", measures, &self->measure, error) &&
           tw_params_flag(params, "true_area", &self->true_area, error) &&
           tw_params_angle(params, "match_lat", TW_AXIS_LATITUDE, &self->match_lat, error);
}

static void write_options(const mix *self, const tw_build *build)
{
    tw_weight_write(&self->weights[0], "weight", build->canonical);
    if (tw_params_peek(build->params, "weight_y"))
        tw_weight_write(&self->weights[1], "weight_y", build->canonical);
    tw_text_add(build->canonical, " +weight_by=%s%s", measures[self->measure],
                self->true_area ? " +true_area" : "");
    if (!isnan(self->match_lat))
        tw_param_write_number(build->canonical, "match_lat", self->match_lat);
}

/* Chords fall short by the square of their length, so two counts of them give the limit. */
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
        self->measure != BY_LAT || tw_weight_at(&self->weights[1], 0, 90) < 1;
    if (shifts_equator && (self->south_shift - self->north_shift) * self->scale > 1e-12)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+match_lat=%g makes the hemispheres overlap; use a weight that is 1 on "
                       "the equator, such as zone:%g,%g",
                       self->match_lat, lat, lat);
    return true;
}

/* Whether the map runs backwards between two values of the measure. */
static bool reverses_across(const tw_projection *projection, double from, double to)
{
    enum {
        TRIALS = 72
    };
    const mix *self = projection->kernel.state;
    const tw_frame centre =
        tw_frame_at(projection->domain.centre_lon, projection->domain.centre_lat);
    const double handedness = tw_handedness(&projection->kernel, &projection->domain);
    for (int i = 0; i < TRIALS; i++) {
        /* The second point is to the left of a step from the first to the third. */
        const double along[3] = {(i + 0.5) / TRIALS, (i + 0.501) / TRIALS, (i + 0.5) / TRIALS};
        const double across[3] = {from, from, to};
        const double side = i % 2 ? 1 : -1;
        double x[3], y[3];
        for (int k = 0; k < 3; k++) {
            const double sweep = side * (1 - 2 * along[k]);
            x[k] = self->meridian + (self->measure == BY_LAT ? 180 * sweep : side * across[k]);
            y[k] = self->measure == BY_LAT ? side * across[k] : -90 * sweep;
            if (self->measure == BY_DIST)
                tw_vector_place(tw_frame_walk(&centre, 2 * TW_PI * along[k], across[k] * TW_DEGREE),
                                &x[k], &y[k]);
        }
        tw_domain_filter(&projection->domain, 3, x, y);
        forward(self, 3, x, y);
        if (handedness * ((x[2] - x[0]) * (y[1] - y[0]) - (y[2] - y[0]) * (x[1] - x[0])) < 0)
            return true;
    }
    return false;
}

/* A zone that is narrower than the steps of the walk could hide a fold from it. */
static bool stop_at_narrow_fold(tw_projection *projection, const tw_weight *weight)
{
    const double start = weight->terms[0];
    const double middle = (start + weight->terms[1]) / 2;
    if (weight->form != TW_WEIGHT_ZONE || start == 0 || weight->terms[1] - start > 5 ||
        !reverses_across(projection, middle - 1e-6, middle + 1e-6))
        return false;
    const mix *self = projection->kernel.state;
    tw_domain *domain = &projection->domain;
    tw_domain limit = {.simd = domain->simd};
    tw_domain_reset(&limit, 0, 0);
    if (self->measure == BY_DIST) {
        tw_domain_add_cap(&limit, domain->centre_lon, domain->centre_lat, start);
    } else if (self->measure == BY_LAT) {
        limit.box = tw_box_grown(limit.box, 0, start - 90);
    } else {
        tw_domain_cut(&limit, self->meridian);
        limit.box = tw_box_grown(limit.box, start - 180, 0);
    }
    return tw_domain_intersect(domain, &limit);
}

static void cut_back_folds(tw_projection *projection)
{
    const mix *self = projection->kernel.state;
    bool folds = stop_at_narrow_fold(projection, &self->weights[0]);
    folds |= stop_at_narrow_fold(projection, &self->weights[1]);
    if (tw_kernel_folds(&projection->kernel, &projection->domain)) {
        folds = true;
        projection->fold =
            tw_fold_create(&(tw_fold_recipe){.kernel = &projection->kernel}, &projection->domain);
    }
    const char *inherited =
        self->parents[0]->warning ? self->parents[0]->warning : self->parents[1]->warning;
    if (folds || inherited)
        projection->warning =
            CPLStrdup(folds ? "this mix folds over itself, so it is cut back to its one-to-one part"
                            : inherited);
}

static bool join_domains(tw_projection *projection, mix *self, tw_error *error)
{
    /* A world map has no centre of its own to insist on. */
    const bool second_leads = self->parents[0]->domain.cut && !self->parents[1]->domain.cut;
    tw_domain *domain = &projection->domain;
    *domain = self->parents[second_leads]->domain;
    if (!tw_domain_intersect(domain, &self->parents[!second_leads]->domain))
        return tw_fail(error, TW_ERROR_ARGUMENT, "the parents have more than %d rims between them",
                       TW_MOST_RIMS);
    self->centre = tw_vector_at(domain->centre_lon, domain->centre_lat);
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

bool tw_build_mix(tw_projection *projection, tw_build *build, tw_error *error)
{
    const double radius = projection->placement.radius;
    mix *self = CPLMalloc(sizeof *self);
    *self = (mix){.match_lat = NAN, .scale = 1 / radius, .second_scale = 1};
    projection->kernel =
        (tw_kernel){.state = self, .destroy = destroy, .forward = forward, .scale = 1};
    if (!read_options(self, build->params, error) ||
        !tw_parents_build(self->parents, build, radius, error) ||
        !join_domains(projection, self, error) ||
        (!isnan(self->match_lat) && !match_parallel(self, error)))
        return false;
    if (build->options.role != TW_ROLE_SKETCH)
        cut_back_folds(projection);
    if (self->true_area)
        self->scale *= sqrt(tw_area_ratio(projection));
    if (!(self->scale > 0 && isfinite(self->scale)))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+true_area cannot measure this map, as part of its rim has no image");

    projection->triangle =
        self->parents[0]->triangle ? self->parents[0]->triangle : self->parents[1]->triangle;
    tw_parents_write(self->parents, radius, build->canonical);
    write_options(self, build);
    projection->equivalent = proj_equivalent(projection, build->canonical->chars);
    return true;
}
