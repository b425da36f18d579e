/* Building the optimal and conformal projections. Their formulas are in optimal.c. */
#include "projection/kernels/fitted.h"

#include <float.h>
#include <string.h>

#include <cpl_string.h>

#include "projection/definition/build.h"
#include "projection/definition/ellipsoid.h"
#include "projection/definition/presets.h"

static const double LEAST_RANGE = 1e-4; /* degrees */

/* The disc is wider than the image of the domain by this factor, since that is only sampled, and
 * so that rounding never puts a point of the rim outside it. */
static const double DISC_MARGIN = 1.0001;

/* The domain ends where the polynomial's growth falls below this share of that at the centre. The
 * margin covers what lies between samples, and keeps the inverse well conditioned. */
static const double LEAST_GROWTH = 0.1;

/* Degrees, about 0.1 mm. The inverse is trusted alone if it brings the rim back to within this. */
static const double ROUND_TRIP_GAP = 1e-9;

/* The samples of the domain. A derivative of the highest degree has 22 turning points on a ring. */
enum {
    RINGS = 48,
    SPOKES = 192
};

typedef struct {
    tw_fitted map;
    const tw_fitted_loops *loops;
} fitted_kernel;

static void forward(const void *state, size_t count, double *x, double *y)
{
    const fitted_kernel *self = state;
    self->loops->forward(&self->map, count, x, y);
}

static void inverse(const void *state, size_t count, double *x, double *y)
{
    const fitted_kernel *self = state;
    self->loops->inverse(&self->map, count, x, y);
}

const tw_fitted *tw_projection_fitted(const tw_projection *projection)
{
    const fitted_kernel *self = projection->kernel.state;
    return projection->kernel.forward == forward ? &self->map : NULL;
}

static const tw_fitted_loops *loops_for(const tw_simd *simd)
{
#ifdef __x86_64__
    if (simd == &tw_simd_avx512)
        return &tw_fitted_loops_avx512;
    if (simd == &tw_simd_avx2)
        return &tw_fitted_loops_avx2;
#endif
    (void)simd;
    return &tw_fitted_loops_baseline;
}

static bool read_terms(tw_build *build, const char *name, double *terms, size_t *count,
                       tw_error *error)
{
    char **numbers =
        CSLTokenizeString2(tw_params_take(build->params, name), ",", CSLT_ALLOWEMPTYTOKENS);
    *count = (size_t)CSLCount(numbers);
    bool ok =
        *count <= TW_FITTED_MOST_TERMS ||
        tw_fail(error, TW_ERROR_ARGUMENT, "+%s has too many numbers; the degree is at most %d",
                name, TW_FITTED_MOST_DEGREE);
    tw_text_add(build->canonical, " +%s", name);
    for (size_t i = 0; ok && i < *count; i++) {
        ok = tw_parse_number(numbers[i], &terms[i]) ||
             tw_fail(error, TW_ERROR_ARGUMENT, "+%s has '%.40s', which is not a number", name,
                     numbers[i]);
        tw_text_add(build->canonical, "%c%s", i == 0 ? '=' : ',', tw_number_text(terms[i]).chars);
    }
    CSLDestroy(numbers);
    return ok;
}

static bool read_polynomial(tw_fitted *map, tw_build *build, tw_error *error)
{
    size_t u_count, v_count;
    if (!read_terms(build, "u", map->u, &u_count, error) ||
        !read_terms(build, "v", map->v, &v_count, error))
        return false;
    for (map->degree = 1; map->degree <= TW_FITTED_MOST_DEGREE; map->degree++)
        if (tw_fitted_term_count(map->conformal, map->degree) == u_count && u_count == v_count)
            return true;
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "+u has %zu numbers and +v has %zu, but a degree N up to %d needs %s in each; "
                   "is the string cut short?",
                   u_count, v_count, TW_FITTED_MOST_DEGREE, map->conformal ? "N" : "N(N + 3)/2");
}

static bool read_map(tw_fitted *map, tw_build *build, tw_error *error)
{
    static const char *const needed[] = {"range", "u", "v"};
    const char *method = map->conformal ? "conformal" : "optimal";
    const char *preset_name = map->conformal ? NULL : tw_params_take(build->params, "preset");
    if (preset_name) {
        const tw_preset *preset = tw_preset_find(tw_optimal_presets, preset_name, error);
        if (!preset)
            return false;
        tw_params_offer_all(build->params, preset->params);
    }
    for (size_t i = 0; i < TW_COUNT(needed); i++)
        if (!tw_params_peek(build->params, needed[i]))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "+%s is missing; 'triwarp fit -t_srs %s -region FILE' prints the whole "
                           "string for a region, and 'triwarp list' shows the presets",
                           needed[i], method);
    if (!tw_params_angle(build->params, "lon_0", TW_AXIS_LONGITUDE, &map->lon_0, error) ||
        !tw_params_angle(build->params, "lat_0", TW_AXIS_LATITUDE, &map->lat_0, error) ||
        !tw_params_number(build->params, "range", &map->range, error))
        return false;
    if (!(map->range >= LEAST_RANGE && map->range <= TW_FITTED_MOST_RANGE))
        return tw_fail(error, TW_ERROR_ARGUMENT, "+range=%g must be from %g to %g degrees",
                       map->range, LEAST_RANGE, TW_FITTED_MOST_RANGE);
    map->lon_0 = tw_wrap_longitude(map->lon_0);
    tw_param_write_number(build->canonical, "lon_0", map->lon_0);
    tw_param_write_number(build->canonical, "lat_0", map->lat_0);
    tw_param_write_number(build->canonical, "range", map->range);
    return read_polynomial(map, build, error);
}

static void set_up_azimuthal(tw_fitted *map, double eccentricity)
{
    const double range = map->range * TW_DEGREE, e = map->conformal ? eccentricity : 0;
    map->unit = map->conformal ? 2 * tan(range / 2) : range;
    map->e2 = e * e;
    map->series_terms = e > 0 ? (int)ceil(log(DBL_EPSILON) / log(map->e2)) : 0;
    const tw_vector centre = tw_vector_at(0, map->lat_0);
    const double sigma = e * atanh(e * centre.z);
    const double conformal_lat = atan2(centre.z * cosh(sigma) - sinh(sigma), centre.x) / TW_DEGREE;
    map->centre = tw_frame_at(map->lon_0, e > 0 ? conformal_lat : map->lat_0);
    map->sphere_radius =
        (cosh(sigma) - centre.z * sinh(sigma)) / sqrt(1 - map->e2 * centre.z * centre.z);
}

static void trace_circle(const tw_fitted *map, double degrees, double *lon, double *lat)
{
    const tw_frame centre = tw_frame_at(map->lon_0, map->lat_0);
    for (size_t i = 0; i < SPOKES; i++)
        tw_vector_place(tw_frame_walk(&centre, 2 * TW_PI * (double)i / SPOKES, degrees * TW_DEGREE),
                        &lon[i], &lat[i]);
}

/* The radius of the disc that holds the azimuthal image of a circle round the centre. */
static double disc_round(const fitted_kernel *self, double degrees)
{
    tw_fitted azimuthal = self->map;
    azimuthal.degree = 1;
    azimuthal.u[0] = azimuthal.v[1] = 1;
    azimuthal.u[1] = azimuthal.v[0] = 0;
    double x[SPOKES], y[SPOKES], radius = 0;
    trace_circle(&azimuthal, degrees, x, y);
    self->loops->forward(&azimuthal, SPOKES, x, y);
    for (size_t i = 0; i < SPOKES; i++)
        radius = fmax(radius, hypot(x[i], y[i]));
    return DISC_MARGIN * radius / azimuthal.unit;
}

/* If (u, v) moves forward along every line in a disc, it cannot come back to a value, so the map
 * is one-to-one there. Returns the radius of the widest such disc, up to the map's own. */
static double one_to_one_radius(const fitted_kernel *self)
{
    double at_centre = 0, unit_x[SPOKES], unit_y[SPOKES];
    self->loops->least_growth(&self->map, 1, &at_centre, (const double[]){0});
    if (!(at_centre > 0))
        return 0;
    for (size_t i = 0; i < SPOKES; i++) {
        unit_x[i] = cos(2 * TW_PI * (double)i / SPOKES);
        unit_y[i] = sin(2 * TW_PI * (double)i / SPOKES);
    }
    double passed = 0;
    for (int ring = 1; ring <= RINGS; ring++) {
        /* Rings crowd towards the edge, where a polynomial changes fastest. */
        const double radius = self->map.disc_radius * sin(TW_PI / 2 * ring / RINGS);
        double x[SPOKES], y[SPOKES];
        for (size_t i = 0; i < SPOKES; i++) {
            x[i] = radius * unit_x[i];
            y[i] = radius * unit_y[i];
        }
        self->loops->least_growth(&self->map, SPOKES, x, y);
        for (size_t i = 0; i < SPOKES; i++)
            if (!(x[i] >= LEAST_GROWTH * at_centre))
                return passed;
        passed = radius;
    }
    return self->map.disc_radius;
}

/* Cuts the range back if the polynomial is not known to be one-to-one all over it. */
static bool check_range(tw_projection *projection, fitted_kernel *self, tw_error *error)
{
    static const double SHRINK = 0.99;
    tw_fitted *map = &self->map;
    const double safe = one_to_one_radius(self), asked = map->range;
    while (map->disc_radius > safe && map->range >= LEAST_RANGE) {
        map->range *= SHRINK * fmax(safe / map->disc_radius, 0.5);
        map->disc_radius = disc_round(self, map->range);
    }
    if (map->range < LEAST_RANGE)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "+u and +v fold, mirror or turn the map at its centre; copy them whole from "
                       "'triwarp fit', and use +rot to turn a map");
    if (map->range < asked)
        projection->warning =
            tw_format("+u and +v may fold the map within +range=%g, so its domain is cut back to "
                      "%.3g degrees round the centre",
                      asked, map->range);
    return true;
}

/* Newton's method has furthest to go for the outer rings. */
static bool inverse_converges(const fitted_kernel *self)
{
    static const double shares[] = {1, 0.9, 0.7};
    for (size_t ring = 0; ring < TW_COUNT(shares); ring++) {
        double lon[SPOKES], lat[SPOKES], x[SPOKES], y[SPOKES];
        trace_circle(&self->map, shares[ring] * self->map.range, lon, lat);
        memcpy(x, lon, sizeof lon);
        memcpy(y, lat, sizeof lat);
        forward(self, SPOKES, x, y);
        inverse(self, SPOKES, x, y);
        for (size_t i = 0; i < SPOKES; i++)
            if (!(fabs(y[i] - lat[i]) <= ROUND_TRIP_GAP))
                return false;
    }
    return true;
}

static bool build_fitted(tw_projection *projection, tw_build *build, bool conformal,
                         tw_error *error)
{
    fitted_kernel *self = CPLCalloc(1, sizeof *self);
    tw_fitted *map = &self->map;
    self->loops = loops_for(projection->domain.simd);
    map->conformal = conformal;
    projection->kernel = (tw_kernel){
        .state = self, .destroy = VSIFree, .forward = forward, .inverse = inverse, .scale = 1};
    if (!read_map(map, build, error) || !tw_ellipsoid_read(projection, build, error))
        return false;
    map->factor = projection->similarity.factor;
    map->offset = projection->similarity.offset;
    set_up_azimuthal(map, projection->eccentricity);
    map->disc_radius = disc_round(self, map->range);
    if (!check_range(projection, self, error))
        return false;
    projection->kernel.quality = inverse_converges(self) ? TW_INVERSE_COMPLETE : TW_INVERSE_PARTIAL;
    tw_domain_reset(&projection->domain, map->lon_0, map->lat_0);
    return tw_domain_add_cap(&projection->domain, map->lon_0, map->lat_0, map->range);
}

bool tw_build_optimal(tw_projection *projection, tw_build *build, tw_error *error)
{
    return build_fitted(projection, build, false, error);
}

bool tw_build_conformal(tw_projection *projection, tw_build *build, tw_error *error)
{
    return build_fitted(projection, build, true, error);
}
