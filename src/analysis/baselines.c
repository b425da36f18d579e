/* The search uses the scales that each projection has on the sphere, from J. P. Snyder, "Map
 * Projections: A Working Manual" (1987). The winner of each kind is then measured through PROJ. */
#include "analysis/baselines.h"

#include <string.h>

#include <cpl_string.h>

#include "analysis/epsg.h"
#include "analysis/measure.h"
#include "crs/datum.h"

/* A share of a search's first step. Nearer than this, the figure that is reported no longer
 * changes. */
static const double PRECISION = 1e-3;

enum {
    SEARCH_SAMPLES = 500,
    MEASURED_SAMPLES = 10 * 1000
};

/* Radians. The formulas divide by zero at the centre, at its antipode and at the poles. */
static const double NEAREST_ARC = 1e-9;
static const double FARTHEST_ARC = 179.9 * TW_DEGREE;
static const double HIGHEST_LATITUDE = 89.99 * TW_DEGREE;

/* Radians. A cone needs the middle of its standard parallels to be off the equator, and the
 * formulas here need the two to differ. */
static const double LEAST_MIDDLE = 0.1 * TW_DEGREE;
static const double LEAST_SPREAD = 1e-6;

/* Degrees. A region that reaches this latitude may suit a conic's polar limit. */
static const double NEAR_POLE = 85;

typedef enum {
    AEQD,
    LAEA,
    STERE,
    AEA,
    EQDC,
    LCC,
    TMERC,
    METHODS
} method;

static const struct {
    const char *name;
    tw_baseline_kind kind;
    bool has_scale_factor; /* a conic's standard parallels do that work */
} methods[METHODS] = {
    {"aeqd", TW_BASELINE_AZIMUTHAL, false}, {"laea", TW_BASELINE_AZIMUTHAL, false},
    {"stere", TW_BASELINE_AZIMUTHAL, true}, {"aea", TW_BASELINE_CONIC, false},
    {"eqdc", TW_BASELINE_CONIC, false},     {"lcc", TW_BASELINE_CONIC, false},
    {"tmerc", TW_BASELINE_TMERC, true},
};

/* The two unknowns move the centre east and north from `middle`. For a conic they instead move the
 * middle of the standard parallels north, and spread the two from it. */
typedef struct {
    tw_goal goal;
    method method;
    tw_frame middle;
    double middle_lon, middle_lat; /* degrees */
    tw_vector *points;
    tw_strains strains;
    double scale; /* the factor that the last score used */
} baseline_search;

static void use_samples(baseline_search *self, const tw_samples *samples)
{
    tw_strains_free(&self->strains);
    self->strains = tw_strains_create(samples->count, samples->weight);
    self->points = CPLRealloc(self->points, samples->count * sizeof *self->points);
    for (size_t i = 0; i < samples->count; i++)
        self->points[i] = tw_vector_at(samples->lon[i], samples->lat[i]);
}

static void set_scales(baseline_search *self, size_t index, double h, double k)
{
    self->strains.stretch[index] = h > k ? h / k : k / h;
    self->strains.area[index] = h * k;
}

static void find_azimuthal_strains(baseline_search *self, tw_vector centre)
{
    for (size_t i = 0; i < self->strains.count; i++) {
        if (self->method == AEQD) {
            const double arc = tw_clamp(tw_arc(centre, self->points[i]), NEAREST_ARC, FARTHEST_ARC);
            set_scales(self, i, 1, arc / sin(arc));
            continue;
        }
        const double k = 2 / (1 + fmax(tw_dot(centre, self->points[i]), cos(FARTHEST_ARC)));
        if (self->method == LAEA)
            set_scales(self, i, 1 / sqrt(k), sqrt(k));
        else
            set_scales(self, i, k, k);
    }
}

static double central_meridian(const baseline_search *self, const double *unknowns)
{
    return tw_wrap_longitude(self->middle_lon + unknowns[0] / TW_DEGREE);
}

static void find_tmerc_strains(baseline_search *self, const double *unknowns)
{
    const tw_vector east = tw_frame_at(central_meridian(self, unknowns), 0).east;
    for (size_t i = 0; i < self->strains.count; i++) {
        const double k = 1 / sqrt(fmax(1 - pow(tw_dot(east, self->points[i]), 2), NEAREST_ARC));
        set_scales(self, i, k, k);
    }
}

static void standard_parallels(const baseline_search *self, const double *unknowns, double lat[2])
{
    const double limit = HIGHEST_LATITUDE - LEAST_SPREAD;
    const double moved = self->middle_lat * TW_DEGREE + unknowns[0];
    const double middle = copysign(tw_clamp(fabs(moved), LEAST_MIDDLE, limit), moved);
    const double spread =
        fmax(fmin(fabs(unknowns[1]), HIGHEST_LATITUDE - fabs(middle)), LEAST_SPREAD);
    lat[0] = middle - spread;
    lat[1] = middle + spread;
}

/* Each conic has a function of latitude in which some power, or the logarithm, of the length of a
 * parallel on the map is linear. The standard parallels fix that line. */
static tw_point conic_coordinates(method conic, double sine, double cosine)
{
    if (conic == AEA)
        return (tw_point){sine, cosine * cosine};
    if (conic == EQDC)
        return (tw_point){atan2(sine, cosine), cosine};
    return (tw_point){atanh(sine), log(cosine)};
}

static void find_conic_strains(baseline_search *self, const double *unknowns)
{
    double lat[2];
    standard_parallels(self, unknowns, lat);
    const tw_point first = conic_coordinates(self->method, sin(lat[0]), cos(lat[0]));
    const tw_point second = conic_coordinates(self->method, sin(lat[1]), cos(lat[1]));
    const double slope = (second.y - first.y) / (second.x - first.x);
    const double highest = sin(HIGHEST_LATITUDE);
    for (size_t i = 0; i < self->strains.count; i++) {
        const double sine = tw_clamp(self->points[i].z, -highest, highest);
        const tw_point at = conic_coordinates(self->method, sine, sqrt(1 - sine * sine));
        const double on_line = first.y + slope * (at.x - first.x);
        if (self->method == AEA)
            set_scales(self, i, sqrt(at.y / on_line), sqrt(on_line / at.y));
        else if (self->method == EQDC)
            set_scales(self, i, 1, on_line / at.y);
        else
            set_scales(self, i, exp(on_line - at.y), exp(on_line - at.y));
    }
}

static double score(void *user, const double *unknowns)
{
    baseline_search *self = user;
    if (methods[self->method].kind == TW_BASELINE_AZIMUTHAL)
        find_azimuthal_strains(self, tw_offset_place(&self->middle, unknowns));
    else if (methods[self->method].kind == TW_BASELINE_CONIC)
        find_conic_strains(self, unknowns);
    else
        find_tmerc_strains(self, unknowns);
    self->scale =
        methods[self->method].has_scale_factor ? tw_goal_best_scale(self->goal, &self->strains) : 1;
    return fmin(tw_goal_value(self->goal, &self->strains, self->scale), TW_UNFIT_SCORE);
}

/* Follows a score of the same unknowns. */
static void define(const baseline_search *self, const double *unknowns, const char *figure,
                   tw_baseline *baseline)
{
    tw_text text = {0};
    tw_text_add(&text, "+proj=%s", methods[self->method].name);
    if (methods[self->method].kind == TW_BASELINE_AZIMUTHAL) {
        double lon, lat;
        tw_vector_place(tw_offset_place(&self->middle, unknowns), &lon, &lat);
        tw_text_add(&text, " +lon_0=%.3f +lat_0=%.3f", lon, lat);
    } else if (methods[self->method].kind == TW_BASELINE_CONIC) {
        double lat[2];
        standard_parallels(self, unknowns, lat);
        tw_text_add(&text, " +lon_0=%.3f +lat_0=%.3f +lat_1=%.3f +lat_2=%.3f", self->middle_lon,
                    (lat[0] + lat[1]) / 2 / TW_DEGREE, lat[0] / TW_DEGREE, lat[1] / TW_DEGREE);
    } else {
        tw_text_add(&text, " +lon_0=%.3f +lat_0=%.3f", central_meridian(self, unknowns),
                    self->middle_lat);
    }
    if (methods[self->method].has_scale_factor)
        tw_text_add(&text, " +k_0=%.9g", self->scale);
    CPLsnprintf(baseline->definition, sizeof baseline->definition, "%s %s", text.chars, figure);
    CPLFree(text.chars);
}

/* Leaves the best unknowns of each method in `found`, and defines the best of each kind. */
static bool search_methods(baseline_search *self, const tw_search *search, double size,
                           const char *figure, double found[METHODS][2], tw_baseline *baselines,
                           tw_error *error)
{
    for (int i = 0; i < METHODS; i++) {
        self->method = (method)i;
        tw_problem problem = {.count = self->method == TMERC ? 1 : 2,
                              .start = {0, methods[i].kind == TW_BASELINE_CONIC ? size / 4 : 0},
                              .step = {size / 20, size / 20},
                              .low = {-TW_PI, -TW_PI},
                              .high = {TW_PI, TW_PI},
                              .precision = PRECISION,
                              .most_trials = 200,
                              .score = score,
                              .user = self};
        double value;
        if (!tw_search_minimise(search, &problem, &value, error))
            return false;
        memcpy(found[i], problem.start, sizeof found[i]);
        tw_baseline *best = &baselines[methods[i].kind];
        if (!(value >= best->value)) {
            best->value = score(self, found[i]);
            define(self, found[i], figure, best);
        }
    }
    return true;
}

static void measure_on_sphere(baseline_search *self, method azimuthal, const double *unknowns,
                              tw_baseline *baseline)
{
    self->method = azimuthal;
    baseline->value = score(self, unknowns);
    define(self, unknowns, "+R=6371000", baseline);
    baseline->best_scale = tw_goal_best_scale(self->goal, &self->strains);
    baseline->scaled_value = tw_goal_value(self->goal, &self->strains, baseline->best_scale);
}

static void measure_through_proj(tw_goal goal, const tw_samples *samples, tw_baseline *baseline)
{
    tw_projection *projection =
        *baseline->definition ? tw_projection_create(baseline->definition, NULL) : NULL;
    baseline->value = projection ? tw_measure_goal(projection, samples, goal) : NAN;
    tw_projection_destroy(projection);
}

/* A conic's scale has no bound at the pole, except in the limit where the cone is a plane. The
 * search has too few samples to see that, so the limits are measured as well. */
static void try_polar_conics(tw_goal goal, const tw_samples *samples, const char *figure,
                             tw_baseline *best)
{
    double highest = 0;
    for (size_t i = 0; i < samples->count; i++)
        if (fabs(samples->lat[i]) > fabs(highest))
            highest = samples->lat[i];
    for (int i = 0; i < METHODS && fabs(highest) > NEAR_POLE; i++) {
        if (methods[i].kind != TW_BASELINE_CONIC)
            continue;
        /* PROJ's lcc refuses a standard parallel at the pole. */
        const double lat = copysign(i == LCC ? HIGHEST_LATITUDE / TW_DEGREE : 90, highest);
        tw_baseline limit = *best;
        CPLsnprintf(limit.definition, sizeof limit.definition,
                    "+proj=%s +lon_0=0 +lat_0=%g +lat_1=%g +lat_2=%g %s", methods[i].name, lat, lat,
                    lat, figure);
        measure_through_proj(goal, samples, &limit);
        if (!isnan(limit.value) && !(limit.value >= best->value))
            *best = limit;
    }
}

bool tw_baselines_find(const tw_search *search, const tw_paths *region, tw_goal goal,
                       const tw_projection *fitted, tw_baseline baselines[TW_BASELINES],
                       tw_error *error)
{
    for (size_t i = 0; i < TW_BASELINES; i++)
        baselines[i] = (tw_baseline){.value = NAN, .best_scale = NAN, .scaled_value = NAN};
    tw_samples coarse = {0}, fine = {0};
    tw_samples_take(&fine, region, MEASURED_SAMPLES);
    tw_samples_take(&coarse, region, SEARCH_SAMPLES);
    tw_samples_thin(&coarse, SEARCH_SAMPLES, SEARCH_SAMPLES);
    baseline_search self = {.goal = goal, .middle = tw_samples_centre(&coarse)};
    tw_vector_place(self.middle.up, &self.middle_lon, &self.middle_lat);
    use_samples(&self, &coarse);

    const double metres = tw_projection_radius_metres(fitted);
    const bool ellipsoidal = tw_projection_eccentricity(fitted) > 0 && tw_is_earth_sized(metres);
    const char *figure = ellipsoidal ? "+datum=WGS84" : "+R=6371000";
    double found[METHODS][2];
    tw_baseline *epsg = &baselines[TW_BASELINE_EPSG];
    bool ok = search_methods(&self, search, fmax(tw_samples_diameter(&coarse), LEAST_SPREAD),
                             figure, found, baselines, error);
    if (ok && tw_is_earth_sized(metres)) {
        tw_epsg_system system;
        ok = tw_epsg_find_best(region, goal, search->feedback, &system, error);
        CPLStrlcpy(epsg->definition, system.code, sizeof epsg->definition);
        CPLStrlcpy(epsg->title, system.title, sizeof epsg->title);
    }
    if (ok) {
        use_samples(&self, &fine);
        measure_on_sphere(&self, AEQD, found[AEQD], &baselines[TW_BASELINE_AEQD]);
        measure_on_sphere(&self, LAEA, found[LAEA], &baselines[TW_BASELINE_LAEA]);
        for (size_t i = TW_BASELINE_AZIMUTHAL; i < TW_BASELINES; i++)
            measure_through_proj(goal, &fine, &baselines[i]);
        try_polar_conics(goal, &fine, figure, &baselines[TW_BASELINE_CONIC]);
    }
    tw_strains_free(&self.strains);
    CPLFree(self.points);
    tw_samples_free(&coarse);
    tw_samples_free(&fine);
    return ok;
}
