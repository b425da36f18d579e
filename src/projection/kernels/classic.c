#include "projection/kernels/classic.h"

#include <string.h>

#include <cpl_conv.h>

#include "projection/definition/canonical.h"
#include "projection/definition/classic_params.h"
#include "projection/definition/conversion.h"
#include "projection/domain/families.h"
#include "projection/kernels/amendments.h"

/* In radii of the globe: two results this close are the same but for rounding. */
static const double SAME_RESULT = 1e-12;

/* In radii of the globe: the most by which a result may differ from PROJ's; 0.6 mm on the Earth. */
static const double SAME_AS_PROJ = 1e-10;

/* In degrees: a few times the rounding of a longitude. */
static const double LAST_DIGITS = 1e-13;

enum {
    NOISE_SAMPLES = 32
};

/* In degrees: a longitude this little past the edge of the chart is on that edge. */
static const double EDGE_ROUNDING = 1e-9;

static void keep_degrees(const void *state, size_t count, double *x, double *y)
{
    const tw_domain *domain = state;
    for (size_t i = 0; i < count; i++)
        if (fabs(x[i] - domain->meridian) > 180 + EDGE_ROUNDING)
            x[i] = y[i] = NAN;
}

static bool has_param(const char *text, const char *name)
{
    tw_params params = {0};
    tw_params_offer_all(&params, text);
    const bool found = tw_params_peek(&params, name) != NULL;
    tw_params_free(&params);
    return found;
}

/* Many of PROJ's projections have formulas only for the sphere, whatever the datum. */
static bool ignores_ellipsoid(const tw_kernel *kernel, const tw_classic_map *map)
{
    /* These have one ellipsoid built in, so asking for a sphere changes nothing either. */
    if (tw_classic_is(map, "nzmg krovak mod_krovak"))
        return false;
    tw_kernel sphere;
    if (!tw_classic_sphere_kernel(map, &sphere))
        return false;
    const tw_point centre = tw_stated_centre(map);
    tw_point own = {centre.x + 3, centre.y + (centre.y > 45 ? -9 : 9)};
    tw_point spherical = own;
    kernel->forward(kernel->state, 1, &own.x, &own.y);
    sphere.forward(sphere.state, 1, &spherical.x, &spherical.y);
    sphere.destroy(sphere.state);
    return hypot(own.x - spherical.x, own.y - spherical.y) < SAME_RESULT * kernel->scale;
}

/* How far x runs in one turn round the globe, if y stays the same. */
static double period_of(const tw_kernel *kernel, double meridian)
{
    double x[2] = {meridian - 90, meridian + 90};
    double y[2] = {0, 0};
    kernel->forward(kernel->state, 2, x, y);
    return fabs(y[1] - y[0]) < SAME_RESULT * kernel->scale ? 2 * fabs(x[1] - x[0]) : 0;
}

/* A formula that takes an arctangent, as ocea does, may give both edges of the chart one image. */
static bool confuses_edges(const tw_kernel *kernel, const tw_domain *domain)
{
    double x[2] = {domain->meridian - 180, domain->meridian + 180};
    double y[2] = {domain->centre_lat / 2, domain->centre_lat / 2};
    kernel->forward(kernel->state, 2, x, y);
    return hypot(x[1] - x[0], y[1] - y[0]) < SAME_RESULT * kernel->scale;
}

/* `map` lacks only its parameters. The projection's radius is set. */
static bool build_with_proj(tw_projection *projection, const char *text, tw_classic_map map,
                            tw_axes axes, tw_error *error)
{
    tw_params params = {0};
    tw_params_offer_all(&params, text);
    map.params = &params;
    char *wrapping = tw_params_text(&params, "over");
    tw_kernel *kernel = &projection->kernel;
    bool ok = tw_operation_kernel(kernel, wrapping, projection->geographic ? 1 : map.radius, error);
    CPLFree(wrapping);
    if (ok && map.eccentricity > 0 && !projection->geographic && ignores_ellipsoid(kernel, &map))
        map.eccentricity = 0;
    projection->eccentricity = map.eccentricity;
    const char *warning = ok ? tw_amend_kernel(kernel, &map) : NULL;
    ok = ok && tw_family_set_domain(projection, &map, error);
    /* The warning is about what other programs make of an output. */
    if (warning && !projection->warning && map.options.role != TW_ROLE_SOURCE)
        projection->warning = CPLStrdup(warning);
    if (ok) {
        const tw_domain *domain = &projection->domain;
        const bool edges_may_swap =
            domain->cut && (domain->meridian != 0 || tw_classic_value(&map, "lon_0", 0) != 0 ||
                            confuses_edges(kernel, domain));
        tw_operation_kernel_finish(kernel, axes, edges_may_swap ? domain->meridian : NAN);
        kernel->scale = projection->radius;
        if (domain->cut && tw_family_is_cylindrical(&map))
            projection->period = period_of(kernel, domain->meridian);
    }
    tw_params_free(&params);
    return ok;
}

/* The longitude round which a geographic CRS's coordinates lie, as with +lon_wrap=180. */
static double wrapping_longitude(OGRSpatialReferenceH crs)
{
    const char *extension = OSRGetAttrValue(crs, "GEOGCS|EXTENSION", 1);
    tw_params params = {0};
    tw_params_offer_all(&params, extension ? extension : "");
    double wrap = 0;
    tw_params_angle(&params, "lon_wrap", TW_AXIS_LONGITUDE, &wrap, NULL);
    tw_params_free(&params);
    return wrap;
}

static void build_plain_geographic(tw_projection *projection, double prime_meridian, double wrap)
{
    const double per_degree = projection->radius * TW_DEGREE;
    const double scale = fabs(per_degree - 1) < SAME_RESULT ? 1 : per_degree;
    tw_domain_reset(&projection->domain, prime_meridian + wrap, 0);
    tw_domain_cut(&projection->domain, prime_meridian + wrap);
    projection->kernel = (tw_kernel){.state = &projection->domain,
                                     .forward = keep_degrees,
                                     .inverse = keep_degrees,
                                     .quality = TW_INVERSE_COMPLETE,
                                     .scale = 1 / TW_DEGREE};
    projection->similarity =
        (tw_similarity){{scale, 0}, {scale * (wrap - projection->domain.meridian), 0}};
    projection->period = 360 * scale;
    projection->plain_geographic = true;
}

/* Angles in another order or direction are a plate carrée of the unit sphere, with other axes. */
static bool build_geographic(tw_projection *projection, tw_classic_map map, tw_axes axes,
                             tw_error *error)
{
    const double wrap = wrapping_longitude(projection->crs);
    projection->eccentricity = map.eccentricity;
    if (axes.east.x > 0 && axes.north.y > 0) {
        build_plain_geographic(projection, map.prime_meridian, wrap);
        return true;
    }
    tw_text text = {0};
    tw_text_add(&text, "+proj=eqc +R=1");
    tw_param_write_number(&text, "lon_0", map.prime_meridian + wrap);
    tw_param_write_number(&text, "x_0", wrap * TW_DEGREE);
    map.prime_meridian = 0;
    const bool ok = build_with_proj(projection, text.chars, map, axes, error);
    CPLFree(text.chars);
    return ok;
}

/* How far the image of a place moves with the last digits of its longitude and latitude. In some of
 * PROJ's formulas, such as van der Grinten's near its centre, that is decimetres. */
static double rounding_noise(const tw_projection *projection, tw_point place, tw_point image)
{
    double noise = 0;
    for (int i = 1; i <= NOISE_SAMPLES; i++) {
        tw_point near = {place.x + i * LAST_DIGITS, place.y + i * LAST_DIGITS};
        tw_forward(projection, 1, &near.x, &near.y);
        noise = fmax(noise, hypot(near.x - image.x, near.y - image.y));
    }
    return noise;
}

static bool check_against_proj(const tw_projection *projection, const tw_conversion *conversion,
                               tw_error *error)
{
    static const double distances[] = {0.3, 1, 3, 7}; /* degrees from the centre */
    const tw_domain *domain = &projection->domain;
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    for (size_t i = 0; i < TW_COUNT(distances); i++) {
        tw_point place;
        tw_vector_place(tw_frame_walk(&centre, 0.5 + 2 * (double)i, distances[i] * TW_DEGREE),
                        &place.x, &place.y);
        place.x = domain->centre_lon + tw_wrap_longitude(place.x - domain->centre_lon);
        tw_point own = place;
        if (tw_forward(projection, 1, &own.x, &own.y) == 0)
            continue;
        const tw_point expected = tw_conversion_image(conversion, place);
        const double excess =
            hypot(own.x - expected.x, own.y - expected.y) - SAME_AS_PROJ * projection->radius;
        if (!(excess < 0 || excess < 2 * rounding_noise(projection, place, own)))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "triwarp cannot follow PROJ's way to the CRS '%.200s': at longitude "
                           "%.2f, latitude %.2f it would give %.10g %.10g, not %.10g %.10g; use "
                           "gdalwarp or ogr2ogr for this CRS",
                           OSRGetName(projection->crs), place.x, place.y, own.x, own.y, expected.x,
                           expected.y);
    }
    return true;
}

/* +over puts one place at many points. Data in a cylindrical map is read so anyway. */
static bool check_over(const tw_projection *projection, const char *text, bool is_typed_target,
                       tw_error *error)
{
    if (!text || *text != '+' || !has_param(text, "over") ||
        (projection->period > 0 && !is_typed_target))
        return true;
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "+over is only taken for a source in a cylindrical projection, as a map shows "
                   "each place once; leave it out, and move the map's edge with +lon_0 or -te");
}

static bool build_from_conversion(tw_projection *projection, const tw_conversion *conversion,
                                  tw_projection_options options, tw_error *error)
{
    OGRSpatialReferenceH crs = projection->crs;
    const double major = OSRGetSemiMajor(crs, NULL);
    const double ratio = OSRGetSemiMinor(crs, NULL) / major;
    const tw_classic_map map = {.radius = major,
                                .eccentricity = sqrt(fabs(1 - ratio * ratio)),
                                .prime_meridian = conversion->prime_meridian,
                                .options = options};
    const double gain = hypot(conversion->axes.east.x, conversion->axes.east.y);
    projection->geographic = conversion->is_angular;
    projection->radius_metres = major;
    if (OSRIsGeographic(crs))
        projection->radius = 1 / OSRGetAngularUnits(crs, NULL);
    else
        projection->radius = projection->geographic ? gain : major / OSRGetLinearUnits(crs, NULL);
    if (!conversion->step)
        return build_geographic(projection, map, conversion->axes, error);
    return build_with_proj(projection, conversion->step, map, conversion->axes, error) &&
           (!projection->crs_is_exact || check_against_proj(projection, conversion, error));
}

/* If the CRS lacks some of the typed parameters, it gives only the datum, and outputs get a
 * pipeline in its place. */
static void restore_lost_params(tw_projection *projection, tw_conversion *conversion,
                                const char *typed)
{
    char *lost = typed && *typed == '+' && conversion->step
                     ? tw_classic_lost_params(typed, conversion->step)
                     : NULL;
    if (!lost)
        return;
    char *whole = tw_format("%s%s", conversion->step, lost);
    CPLFree(conversion->step);
    CPLFree(lost);
    conversion->step = whole;
    tw_text steps = {0};
    tw_text_add(&steps, " +step %s", whole);
    tw_axes_write_step(&steps, conversion->axes, (tw_point){0, 0});
    projection->steps = steps.chars;
    projection->crs_is_exact = false;
}

tw_projection *tw_classic_from_crs(OGRSpatialReferenceH crs, const char *typed,
                                   tw_projection_options options, tw_error *error)
{
    tw_projection *projection = tw_projection_allocate(error);
    if (!projection)
        return NULL;
    projection->crs = OSRClone(crs);
    projection->crs_is_exact = true;
    const bool is_source = options.role == TW_ROLE_SOURCE;
    if (typed || !is_source)
        OSRSetAxisMappingStrategy(projection->crs, OAMS_TRADITIONAL_GIS_ORDER);
    tw_conversion conversion;
    bool ok = tw_conversion_read(&conversion, projection->crs, error);
    if (ok)
        restore_lost_params(projection, &conversion, typed);
    ok = ok && build_from_conversion(projection, &conversion, options, error) &&
         check_over(projection, conversion.step, typed && !is_source, error) &&
         check_over(projection, typed, !is_source, error);
    tw_conversion_free(&conversion);
    if (!ok) {
        tw_projection_destroy(projection);
        return NULL;
    }
    projection->definition =
        projection->crs_is_exact ? tw_crs_definition(projection->crs, typed) : CPLStrdup(typed);
    return projection;
}

bool tw_classic_build_parent(tw_projection *projection, tw_build *build, tw_error *error)
{
    const char *name = tw_params_take(build->params, "proj");
    /* The mix must be the same map whichever way it is used. */
    tw_classic_map map = {.options = {.radius = build->options.radius}};
    if (tw_is_geographic_name(name))
        return tw_fail(error, TW_ERROR_ARGUMENT, "it is in degrees; use eqc, which is in metres");
    if (!tw_classic_check_name(name, &(tw_suggestion){.typed = name}, error) ||
        !tw_classic_take_params(build->params, false, build->canonical, error) ||
        !tw_params_number(build->params, "R", &map.radius, error))
        return false;
    projection->radius = projection->radius_metres = map.radius;
    return build_with_proj(projection, build->canonical->chars, map, TW_PLAIN_AXES, error);
}
