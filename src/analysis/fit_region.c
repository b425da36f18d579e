#include "analysis/fit_region.h"

#include <float.h>
#include <string.h>

#include <cpl_string.h>

#include "analysis/fit_polynomial.h"
#include "crs/exact.h"
#include "crs/polynomial.h"

/* A share of the first step in the search for the centre, which the polynomial then makes up for.
 */
static const double PRECISION = 1e-3;

/* Degrees. A region must lie within a hemisphere; the rest is for the error in its centre. */
static const double MOST_REGION_RADIUS = 90.5;

/* The azimuthal image of the domain is this many times as wide as the region's. The corners of an
 * A-series frame round a circle are 1.73 radii from its centre; the rest is for margins. */
static const double FRAME_ROOM = 2;

/* Room costs far more at a high degree. So above the usual one there is room only for an A-series
 * frame turned to suit the region, and this many times as wide as it. */
static const double FRAME_MARGIN = 1.15;

/* A +range that is given must be this many times the region's radius, which is only sampled. */
static const double LEAST_ROOM = 1.05;

/* Degrees that are added to the range, so that a map of a town also holds the land round it. */
static const double EXTRA_RANGE = 0.25;

/* A centre within this share of the region's radius from a pole is moved to it, where north, which
 * turns quickly there, has a plain meaning. */
static const double POLAR_SHARE = 0.2;

/* Values of tw_basis_problem.freedom, tried in turn until PROJ's iteration inverts the map. */
static const double FREEDOMS[] = {0.5, 0.4, 0.3, 0.15};

/* Coefficients have this many decimals after the first digit of the distortion. */
enum {
    EXTRA_DECIMALS = 4
};

/* What a fit replaces; and what it is blind to, as that is applied afterwards. */
static const char fitted_names[] = "proj preset degree lon_0 lat_0 range u v";
static const char placement_names[] = "k k_0 rot x_0 y_0 units to_meter mobius";

typedef struct {
    tw_fitted map;
    bool centre_given, whole;
    tw_text figure, placement; /* the user's other parameters */
} fit_start;

/* "optimal +R=1" is short for "+proj=optimal +R=1". */
static bool parse_start(tw_params *params, const char *start, tw_error *error)
{
    start += strspn(start, " ");
    const bool bare = !memchr(start, '=', strcspn(start, " "));
    char *spelled = tw_format("%s%s", bare && *start != '+' ? "+proj=" : "", start);
    const bool ok = tw_params_parse(params, spelled, error);
    CPLFree(spelled);
    return ok;
}

bool tw_names_fitted_projection(const char *start)
{
    tw_params params = {0};
    const char *name = parse_start(&params, start, NULL) ? tw_params_take(&params, "proj") : NULL;
    const bool named = name && (EQUAL(name, "optimal") || EQUAL(name, "conformal"));
    tw_params_free(&params);
    return named;
}

static bool read_degree(tw_params *params, int *degree, tw_error *error)
{
    double wanted = TW_FITTED_USUAL_DEGREE;
    if (!tw_params_number(params, "degree", &wanted, error))
        return false;
    if (*degree != 0)
        wanted = *degree;
    if (wanted < 1 || wanted > TW_FITTED_MOST_DEGREE || wanted != floor(wanted))
        return tw_fail(error, TW_ERROR_ARGUMENT, "the degree must be a whole number from 1 to %d",
                       TW_FITTED_MOST_DEGREE);
    *degree = (int)wanted;
    return true;
}

static bool read_start(fit_start *self, const char *start, int degree, tw_error *error)
{
    tw_params params = {0};
    tw_fitted *map = &self->map;
    map->degree = degree;
    map->lon_0 = map->lat_0 = map->range = NAN;
    bool ok = parse_start(&params, start, error) && read_degree(&params, &map->degree, error) &&
              tw_params_angle(&params, "lon_0", TW_AXIS_LONGITUDE, &map->lon_0, error) &&
              tw_params_angle(&params, "lat_0", TW_AXIS_LATITUDE, &map->lat_0, error);
    map->conformal = ok && EQUAL(tw_params_take(&params, "proj"), "conformal");
    self->whole = tw_params_peek(&params, "u") || tw_params_peek(&params, "preset");
    ok = ok && (self->whole || tw_params_number(&params, "range", &map->range, error));
    self->centre_given = !self->whole && !isnan(map->lon_0 + map->lat_0);
    if (ok && !self->whole && isnan(map->lon_0) != isnan(map->lat_0))
        ok = tw_fail(error, TW_ERROR_ARGUMENT,
                     "give both +lon_0 and +lat_0 to fix the centre, or neither to have it found");
    self->figure.chars = CPLStrdup("");
    self->placement.chars = CPLStrdup("");
    for (const tw_param *param = params.items; param && param < params.items + params.count;
         param++)
        if (tw_words_contain(placement_names, param->name))
            tw_param_write(&self->placement, "", param);
        else if (!tw_words_contain(fitted_names, param->name))
            tw_param_write(&self->figure, "", param);
    tw_params_free(&params);
    return ok;
}

typedef struct {
    tw_frame middle;
    size_t count;
    tw_vector *points;
} circle_search;

static double radius_round(const circle_search *self, tw_vector centre)
{
    const tw_vector *farthest = self->points;
    for (size_t i = 1; i < self->count; i++)
        if (tw_dot(self->points[i], centre) < tw_dot(*farthest, centre))
            farthest = &self->points[i];
    return tw_arc(*farthest, centre);
}

static double score_centre(void *user, const double *offset)
{
    const circle_search *self = user;
    return radius_round(self, tw_offset_place(&self->middle, offset));
}

/* The decimals that give a length of about `degrees` to three or four digits. */
static int decimals_for(double degrees)
{
    return (int)tw_clamp(ceil(2 - log10(degrees)), 1, 6);
}

/* Finds the least circle round the region, unless its centre is given. Its radius is in radians. */
static bool enclose_region(fit_start *self, const tw_search *search, double *radius,
                           tw_error *error)
{
    const tw_samples *samples = &search->samples;
    circle_search circle = {tw_samples_centre(samples), samples->count,
                            CPLMalloc(samples->count * sizeof(tw_vector))};
    for (size_t i = 0; i < samples->count; i++)
        circle.points[i] = tw_vector_at(samples->lon[i], samples->lat[i]);
    tw_fitted *map = &self->map;
    bool ok = true;
    if (!self->centre_given) {
        const double step = fmax(radius_round(&circle, circle.middle.up) / 4, TW_LEAST_DISTORTION);
        tw_problem problem = {.count = 2,
                              .step = {step, step},
                              .low = {-TW_PI, -TW_PI},
                              .high = {TW_PI, TW_PI},
                              .precision = PRECISION,
                              .most_trials = 200,
                              .score = score_centre,
                              .user = &circle};
        ok = tw_search_minimise(search, &problem, radius, error);
        tw_vector_place(tw_offset_place(&circle.middle, problem.start), &map->lon_0, &map->lat_0);
        const double degrees = *radius / TW_DEGREE, from_pole = 90 - fabs(map->lat_0);
        const tw_vector pole = {0, 0, copysign(1, map->lat_0)};
        const bool polar = from_pole < POLAR_SHARE * degrees &&
                           radius_round(&circle, pole) <= MOST_REGION_RADIUS * TW_DEGREE;
        map->lon_0 = polar ? 0 : tw_round_decimals(map->lon_0, decimals_for(degrees));
        map->lat_0 = polar ? 90 * pole.z : tw_round_decimals(map->lat_0, decimals_for(degrees));
    }
    *radius = radius_round(&circle, tw_vector_at(map->lon_0, map->lat_0));
    CPLFree(circle.points);
    if (ok && *radius > MOST_REGION_RADIUS * TW_DEGREE)
        return tw_fail(error, TW_ERROR_INPUT,
                       "the region is too large for one map of this kind: it reaches %.0f° from "
                       "its centre, and the limit is 90°. Choose a smaller one, or fit a world "
                       "mix, as in 'triwarp fit -t_srs mix:eckert3-optimal'",
                       *radius / TW_DEGREE);
    return ok;
}

/* How far from the centre the azimuthal map puts the end of an arc. */
static double azimuthal_radius(const tw_fitted *map, double arc)
{
    return map->conformal ? 2 * tan(arc / 2) : arc;
}

/* How far from the centre the corners of the frame that suits the region are. */
static double frame_radius(const tw_fitted *map, const tw_samples *samples)
{
    const tw_frame centre = tw_frame_at(map->lon_0, map->lat_0);
    tw_box box = TW_EMPTY_BOX;
    for (size_t i = 0; i < samples->count; i++) {
        const tw_vector v = tw_vector_at(samples->lon[i], samples->lat[i]);
        const double radius = azimuthal_radius(map, tw_arc(centre.up, v));
        const double angle = tw_frame_angle(&centre, v);
        tw_box_add(&box, radius * cos(angle), radius * sin(angle));
    }
    const double width = box.max_x - box.min_x, height = box.max_y - box.min_y;
    const double short_side = fmax(fmin(width, height), fmax(width, height) / sqrt(2));
    const double off_centre = hypot(box.min_x + box.max_x, box.min_y + box.max_y) / 2;
    return FRAME_MARGIN * hypot(short_side, short_side * sqrt(2)) / 2 + off_centre;
}

static bool choose_range(tw_fitted *map, const tw_samples *samples, double region_radius,
                         tw_error *error)
{
    const double least = LEAST_ROOM * region_radius / TW_DEGREE;
    if (!isnan(map->range))
        return map->range >= least ||
               tw_fail(error, TW_ERROR_ARGUMENT,
                       "+range=%g does not hold the region; give at least %.4g, or leave it out",
                       map->range, least);
    double radius = FRAME_ROOM * azimuthal_radius(map, region_radius);
    if (map->degree > TW_FITTED_USUAL_DEGREE)
        radius = fmin(radius, frame_radius(map, samples));
    const double arc = map->conformal ? 2 * atan(radius / 2) : radius;
    const double range = fmin(arc / TW_DEGREE + EXTRA_RANGE, TW_FITTED_MOST_RANGE);
    map->range = tw_round_decimals(range, decimals_for(range));
    return true;
}

static char *write_definition(const fit_start *self, const tw_fitted *map, int decimals,
                              bool placed)
{
    tw_text text = {0};
    tw_text_add(&text, "+proj=%s", map->conformal ? "conformal" : "optimal");
    tw_param_write_number(&text, "lon_0", map->lon_0);
    tw_param_write_number(&text, "lat_0", map->lat_0);
    tw_param_write_number(&text, "range", map->range);
    for (size_t k = 0; k < 2; k++) {
        const double *terms = k == 0 ? map->u : map->v;
        tw_text_add(&text, " +%c", "uv"[k]);
        for (size_t i = 0; i < tw_fitted_term_count(map->conformal, map->degree); i++)
            tw_text_add(&text, "%c%s", i == 0 ? '=' : ',',
                        tw_number_text(tw_round_decimals(terms[i], decimals)).chars);
    }
    tw_text_add(&text, "%s%s", self->figure.chars, placed ? self->placement.chars : "");
    return text.chars;
}

/* The azimuthal map, with x and y multiplied by `scale`. */
static char *write_azimuthal(const fit_start *self, tw_point scale, bool placed)
{
    tw_fitted linear = self->map;
    linear.degree = 1;
    linear.u[0] = scale.x;
    linear.u[1] = linear.v[0] = 0;
    linear.v[1] = scale.y;
    return write_definition(self, &linear, DBL_DIG, placed);
}

/* The azimuthal equidistant that the polynomial follows has the formulas of the sphere. This makes
 * its scale true at the centre on an ellipsoid too, as is fair in a map to compare a fit with. */
static char *write_before(const fit_start *self, const tw_projection *azimuthal)
{
    const tw_fitted *map = &self->map;
    tw_factors factors;
    tw_jacobian at;
    tw_factors_compute(azimuthal, 1, &map->lon_0, &map->lat_0, &factors, &at);
    return write_azimuthal(self, (tw_point){1 / at.east.x, 1 / at.north.y}, true);
}

/* Whether the map is one-to-one over its whole range, and PROJ can follow it there. */
static bool is_sound(const fit_start *self, const tw_fitted *map, int decimals)
{
    char *definition = write_definition(self, map, decimals, false);
    tw_projection *projection = tw_projection_create(definition, NULL);
    tw_crs_pipeline pipeline = {0};
    if (projection && !tw_projection_warning(projection))
        pipeline = tw_exact_pipeline(projection, NULL);
    const bool sound = pipeline.text != NULL;
    CPLFree(pipeline.text);
    tw_projection_destroy(projection);
    CPLFree(definition);
    return sound;
}

static char *fit_soundly(const fit_start *self, tw_polynomial_fit *fit, tw_error *error)
{
    for (size_t i = 0; i < TW_COUNT(FREEDOMS); i++) {
        fit->freedom = FREEDOMS[i];
        tw_fitted map = self->map;
        double distortion;
        if (!(map.conformal ? tw_fit_conformal(fit, &map, &distortion, error)
                            : tw_fit_optimal(fit, &map, &distortion, error)))
            return NULL;
        const int decimals =
            EXTRA_DECIMALS + (int)ceil(-log10(fmin(fmax(distortion, TW_LEAST_DISTORTION), 0.1)));
        if (is_sound(self, &map, decimals))
            return write_definition(self, &map, decimals, true);
    }
    tw_error_set(error, TW_ERROR_INPUT,
                 "no polynomial was found that is one-to-one round the region; lower -degree");
    return NULL;
}

char *tw_fit_to_region(tw_search *search, const tw_paths *region, const char *start, int degree,
                       char **before, tw_error *error)
{
    fit_start self = {0};
    tw_polynomial_fit fit = {
        .region = region, .criterion = search->criterion, .feedback = search->feedback};
    tw_projection *azimuthal = NULL;
    char *definition = NULL;
    *before = NULL;
    if (read_start(&self, start, degree, error) &&
        enclose_region(&self, search, &fit.region_radius, error) &&
        choose_range(&self.map, &search->samples, fit.region_radius, error)) {
        char *plain = write_azimuthal(&self, (tw_point){1, 1}, false);
        azimuthal = tw_projection_create(plain, error);
        CPLFree(plain);
    }
    fit.azimuthal = azimuthal;
    fit.degree = self.map.degree;
    if (azimuthal) {
        *before = self.whole ? CPLStrdup(start) : write_before(&self, azimuthal);
        definition = fit_soundly(&self, &fit, error);
    }
    tw_projection_destroy(azimuthal);
    CPLFree(self.figure.chars);
    CPLFree(self.placement.chars);
    return definition;
}
