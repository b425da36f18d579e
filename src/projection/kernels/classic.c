#include "projection/kernels/classic.h"

#include <string.h>

#include <cpl_conv.h>

#include "projection/domain/families.h"
#include "projection/kernels/operation.h"

/* The parameters of all of PROJ's projections, then those that describe a datum. */
static const char projection_names[] =
    "lon_0 lat_0 lat_1 lat_2 lat_3 lon_1 lon_2 lon_3 lat_ts lat_b lonc alpha gamma azi tilt theta "
    "h h_0 k k_0 x_0 y_0 zone south north units to_meter axis pm R a b e es f rf ellps R_A R_V R_a "
    "R_g R_h R_C R_lat_a R_lat_g approx algo czech guam hyperbolic no_cut no_off no_uoff no_rot ns "
    "sweep W M m n q shape scrollx scrolly orient mode aperture resolution north_square "
    "south_square rot_xy lsat path inc_angle ps_rev asc_lon UVtoST plat_0 plon_0 phdg_0 geoc "
    "lon_wrap o_proj o_lat_p o_lon_p o_alpha o_lon_c o_lat_c o_lon_1 o_lat_1 o_lon_2 o_lat_2";
static const char crs_names[] = "datum towgs84 nadgrids geoidgrids geoid_crs vunits vto_meter init "
                                "type no_defs wktext over title";
static const char geographic_names[] = "longlat latlong lonlat latlon";

/* PROJ takes the edge of the chart for the opposite edge if rounding goes the wrong way. */
static const double EDGE_NUDGE = 2e-10;

typedef struct {
    tw_operation *operation;
    double west, east;
} classic;

static void destroy(void *state)
{
    classic *self = state;
    tw_operation_destroy(self->operation);
    CPLFree(self);
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const classic *self = state;
    for (size_t i = 0; i < count; i++) {
        x[i] = tw_clamp(x[i], self->west, self->east) * TW_DEGREE;
        y[i] *= TW_DEGREE;
    }
    tw_operation_run(self->operation, PJ_FWD, count, x, y);
}

static void inverse(const void *state, size_t count, double *x, double *y)
{
    const classic *self = state;
    tw_operation_run(self->operation, PJ_INV, count, x, y);
    for (size_t i = 0; i < count; i++) {
        x[i] /= TW_DEGREE;
        y[i] /= TW_DEGREE;
    }
}

static void keep_degrees(const void *state, size_t count, double *x, double *y)
{
    const tw_domain *domain = state;
    for (size_t i = 0; i < count; i++)
        if (fabs(x[i] - domain->meridian) > 180 + 1e-9)
            x[i] = y[i] = NAN;
}

static bool check_name(const char *name, tw_error *error)
{
    tw_suggestion suggestion = {.typed = name};
    for (const tw_kernel_entry *entry = tw_kernel_table; entry->name; entry++)
        tw_suggestion_offer(&suggestion, entry->name);
    tw_suggestion_offer_words(&suggestion, geographic_names);
    for (const PJ_OPERATIONS *known = proj_list_operations(); known->id; known++) {
        if (strcmp(known->id, name) == 0)
            return true;
        tw_suggestion_offer(&suggestion, known->id);
    }
    return tw_words_contain(geographic_names, name) ||
           tw_fail(error, TW_ERROR_ARGUMENT, "unknown projection '%s'; did you mean '%s'?", name,
                   suggestion.nearest);
}

/* PROJ reads a malformed number as far as it can, and says nothing. */
static bool check_value(tw_params *params, const char *name, tw_error *error)
{
    double value = 0;
    if (tw_words_contain("lat_0 lat_1 lat_2 lat_ts", name))
        return tw_params_angle(params, name, TW_AXIS_LATITUDE, &value, error);
    if (tw_words_contain("lon_0 lon_1 lon_2 lonc lon_wrap", name))
        return tw_params_angle(params, name, TW_AXIS_LONGITUDE, &value, error);
    if (tw_words_contain("R a b h k k_0 x_0 y_0", name))
        return tw_params_number(params, name, &value, error);
    return true;
}

/* Takes the parameters that PROJ knows, and appends them to `text`. */
static bool take_known(tw_params *params, bool with_datum, tw_text *text, tw_error *error)
{
    tw_text_add(&params->asked, "%s mobius ", projection_names);
    for (size_t i = 0; i < params->count; i++) {
        tw_param *param = &params->items[i];
        if (!tw_words_contain(projection_names, param->name) &&
            !(with_datum && tw_words_contain(crs_names, param->name)))
            continue;
        if (!check_value(params, param->name, error))
            return false;
        param->used = true;
        tw_param_write(text, "", param);
    }
    return true;
}

char *tw_classic_check(tw_params *params, tw_error *error)
{
    const char *name = tw_params_take(params, "proj");
    tw_text text = {0};
    bool ok = name ? check_name(name, error)
                   : tw_params_peek(params, "init") ||
                         tw_fail(error, TW_ERROR_ARGUMENT,
                                 "the projection string has no +proj=NAME; 'triwarp list' shows "
                                 "the names");
    if (name)
        tw_text_add(&text, "+proj=%s", name);
    /* On the way to a CRS, PROJ 9.1 replaces Winkel's own parallel, acos(2/π), with the equator. */
    if (name && strcmp(name, "wintri") == 0)
        tw_params_offer(params, "lat_1", "50.4597762521898");
    ok = ok && take_known(params, true, &text, error) && tw_params_check_used(params, error);
    if (!ok)
        CPLFree(text.chars);
    return ok ? text.chars : NULL;
}

char *tw_crs_proj_string(OGRSpatialReferenceH crs, tw_error *error)
{
    char *text = NULL;
    if ((OSRIsProjected(crs) || OSRIsGeographic(crs)) &&
        OSRExportToProj4(crs, &text) == OGRERR_NONE && STARTS_WITH(text, "+proj=") &&
        !STARTS_WITH(text, "+proj=pipeline"))
        return text;
    CPLFree(text);
    tw_error_set(error, TW_ERROR_ARGUMENT,
                 "the CRS '%s' is neither geographic nor a projection that PROJ can compute",
                 OSRGetName(crs) ? OSRGetName(crs) : "");
    return NULL;
}

static bool build_with_proj(tw_projection *projection, const char *text, const tw_figure *figure,
                            tw_projection_options options, tw_error *error)
{
    classic *self = CPLMalloc(sizeof *self);
    *self = (classic){tw_operation_create(text, error), -INFINITY, INFINITY};
    projection->kernel = (tw_kernel){
        .state = self, .destroy = destroy, .forward = forward, .scale = projection->radius};
    if (!self->operation)
        return false;
    if (tw_operation_has_inverse(self->operation))
        projection->kernel.inverse = inverse;
    if (projection->geographic) {
        /* A rotated pole: PROJ answers in radians. */
        projection->kernel.scale = 1;
        projection->similarity.factor.x = projection->radius;
    }
    tw_params params = {0};
    tw_params_offer_all(&params, text);
    const bool ok = tw_family_set_domain(projection, &params, figure, options, error);
    tw_params_free(&params);
    if (projection->domain.cut && projection->domain.meridian != 0) {
        self->west = projection->domain.meridian - 180 + EDGE_NUDGE;
        self->east = projection->domain.meridian + 180 - EDGE_NUDGE;
    }
    return ok;
}

static void build_geographic(tw_projection *projection, tw_params *params, double prime_meridian)
{
    const double per_degree = projection->radius * TW_DEGREE;
    const double scale = fabs(per_degree - 1) < 1e-12 ? 1 : per_degree;
    double wrap = 0;
    tw_params_angle(params, "lon_wrap", TW_AXIS_LONGITUDE, &wrap, NULL);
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

/* Datum shifts are a separate step, so the operation gets only the datum's ellipsoid. */
static char *operation_text(const tw_params *params, OGRSpatialReferenceH crs, bool angular)
{
    tw_text text = {0};
    for (size_t i = 0; i < params->count; i++) {
        const tw_param *param = &params->items[i];
        if (!tw_words_contain(crs_names, param->name) &&
            !(angular && tw_words_contain("to_meter units", param->name)))
            tw_param_write(&text, "", param);
    }
    if (tw_params_peek(params, "datum")) {
        tw_param_write_number(&text, "a", OSRGetSemiMajor(crs, NULL));
        tw_param_write_number(&text, "rf", OSRGetInvFlattening(crs, NULL));
    }
    return text.chars;
}

static char *canonical_text(OGRSpatialReferenceH crs, const char *proj_string)
{
    const char *authority = OSRGetAuthorityName(crs, NULL);
    const char *code = OSRGetAuthorityCode(crs, NULL);
    return authority && code ? tw_format("%s:%s", authority, code) : CPLStrdup(proj_string);
}

/* Many of PROJ's projections have formulas only for the sphere, whatever the datum. */
static bool ignores_ellipsoid(const tw_projection *projection, const char *text)
{
    char *on_sphere = tw_format("%s +R=%.17g", text, projection->radius_metres);
    tw_operation *operation = tw_operation_create(on_sphere, NULL);
    const tw_domain *domain = &projection->domain;
    tw_point own = {domain->centre_lon + 3,
                    domain->centre_lat + (domain->centre_lat > 45 ? -9 : 9)};
    tw_point spherical = {own.x * TW_DEGREE, own.y * TW_DEGREE};
    projection->kernel.forward(projection->kernel.state, 1, &own.x, &own.y);
    if (operation)
        tw_operation_run(operation, PJ_FWD, 1, &spherical.x, &spherical.y);
    tw_operation_destroy(operation);
    CPLFree(on_sphere);
    return hypot(own.x - spherical.x, own.y - spherical.y) < 1e-12 * projection->radius;
}

tw_projection *tw_classic_from_crs(OGRSpatialReferenceH crs, const char *proj_string,
                                   tw_projection_options options, tw_error *error)
{
    tw_projection *projection = tw_projection_allocate(error);
    if (!projection)
        return NULL;
    tw_params params = {0};
    tw_params_offer_all(&params, proj_string);
    const tw_param *inner = tw_params_peek(&params, "o_proj");
    const double major = OSRGetSemiMajor(crs, NULL);
    const double minor = OSRGetSemiMinor(crs, NULL);
    /* Web Mercator has an ellipsoid, but does not use it. */
    const bool spherical = tw_params_peek(&params, "R") || strstr(proj_string, "+nadgrids=@null") ||
                           strstr(proj_string, "+proj=webmerc");
    const tw_figure figure = {.radius = major,
                              .eccentricity = spherical ? 0 : sqrt(fabs(1 - pow(minor / major, 2))),
                              .prime_meridian = OSRGetPrimeMeridian(crs, NULL)};

    OGRSpatialReferenceH own = OSRClone(crs);
    OSRSetAxisMappingStrategy(own, OAMS_TRADITIONAL_GIS_ORDER);
    projection->crs = own;
    projection->crs_is_exact = true;
    projection->definition = canonical_text(crs, proj_string);
    projection->geographic =
        OSRIsGeographic(crs) ||
        (inner && inner->value && tw_words_contain(geographic_names, inner->value));
    projection->eccentricity = figure.eccentricity;
    projection->radius_metres = major;
    projection->radius = projection->geographic ? 1 / OSRGetAngularUnits(crs, NULL)
                                                : major / OSRGetLinearUnits(crs, NULL);
    bool ok = true;
    if (projection->geographic && !inner) {
        build_geographic(projection, &params, figure.prime_meridian);
    } else {
        char *text = operation_text(&params, crs, projection->geographic);
        ok = build_with_proj(projection, text, &figure, options, error);
        if (ok && figure.eccentricity > 0 && ignores_ellipsoid(projection, text))
            projection->eccentricity = 0;
        CPLFree(text);
    }
    tw_params_free(&params);
    if (ok)
        return projection;
    tw_projection_destroy(projection);
    return NULL;
}

bool tw_classic_build_parent(tw_projection *projection, tw_build *build, tw_error *error)
{
    const char *name = tw_params_take(build->params, "proj");
    tw_figure figure = {0};
    if (tw_words_contain(geographic_names, name))
        return tw_fail(error, TW_ERROR_ARGUMENT, "it is in degrees; use eqc, which is in metres");
    if (!check_name(name, error) || !take_known(build->params, false, build->canonical, error) ||
        !tw_params_number(build->params, "R", &figure.radius, error))
        return false;
    projection->radius = projection->radius_metres = figure.radius;
    /* The mix must be the same map whichever way it is used. */
    const tw_projection_options options = {.radius = build->options.radius};
    return build_with_proj(projection, build->canonical->chars, &figure, options, error);
}
