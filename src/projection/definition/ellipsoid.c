#include "projection/definition/ellipsoid.h"

#include <string.h>

#include <cpl_string.h>
#include <proj.h>

static const double WGS84_RADIUS = 6378137;
static const double WGS84_FLATTENING = 1 / 298.257223563;

/* Enough for every planet. The series in the kernels grow long beyond it. */
static const double MOST_FLATTENING = 0.1;

/* The parameters that give the ellipsoid and the datum, or NULL. */
static char *take_figure(tw_params *params)
{
    static const char *const names[] = {"datum", "ellps", "a",   "b",   "rf",
                                        "f",     "es",    "R_A", "R_a", "towgs84"};
    tw_text figure = {0};
    for (size_t i = 0; i < TW_COUNT(names); i++)
        if (tw_params_take(params, names[i]))
            tw_param_write(&figure, "", tw_params_peek(params, names[i]));
    return figure.chars;
}

/* An output's pipeline can hold one fixed shift to WGS 84, but cannot choose one by area as PROJ's
 * database does. So a +datum gets the shift that it stands for in a PROJ string, if it has one. */
static void fix_datum_shift(OGRSpatialReferenceH crs, const char *definition)
{
    PJ_CONTEXT *context = proj_context_create();
    proj_log_level(context, PJ_LOG_NONE);
    PJ *expanded = proj_create(context, definition);
    tw_params params = {0};
    if (expanded)
        tw_params_offer_all(&params, proj_pj_info(expanded).definition);
    const char *shift = tw_params_take(&params, "towgs84");
    char **numbers = CSLTokenizeString2(shift ? shift : "", ",", 0);
    double helmert[7] = {0};
    bool moves = false;
    for (size_t i = 0; i < TW_COUNT(helmert) && numbers[i]; i++) {
        helmert[i] = CPLAtof(numbers[i]);
        moves |= helmert[i] != 0;
    }
    if (moves)
        OSRSetTOWGS84(crs, helmert[0], helmert[1], helmert[2], helmert[3], helmert[4], helmert[5],
                      helmert[6]);
    CSLDestroy(numbers);
    tw_params_free(&params);
    proj_destroy(expanded);
    proj_context_destroy(context);
}

static bool open_datum(tw_projection *projection, const char *figure, double *flattening,
                       tw_error *error)
{
    char *definition = tw_format("+proj=longlat%s", figure);
    projection->crs = OSRNewSpatialReference(NULL);
    const bool known = OSRImportFromProj4(projection->crs, definition) == OGRERR_NONE;
    if (known && strstr(figure, "+datum="))
        fix_datum_shift(projection->crs, definition);
    CPLFree(definition);
    if (!known)
        return tw_fail_gdal(error, TW_ERROR_ARGUMENT, "PROJ knows no ellipsoid or datum%s", figure);
    const double inverse_flattening = OSRGetInvFlattening(projection->crs, NULL);
    *flattening = inverse_flattening == 0 ? 0 : 1 / inverse_flattening;
    return (*flattening >= 0 && *flattening <= MOST_FLATTENING) ||
           tw_fail(error, TW_ERROR_ARGUMENT, "the flattening is %g; it must be from 0 to %g",
                   *flattening, MOST_FLATTENING);
}

static void set_radius(tw_projection *projection, double metres)
{
    tw_placement *placement = &projection->placement;
    placement->radius = projection->radius_metres = metres;
    projection->radius = metres / placement->metres_per_unit;
    projection->similarity = tw_placement_similarity(placement);
}

bool tw_ellipsoid_read(tw_projection *projection, tw_build *build, tw_error *error)
{
    static const char wgs84[] = " +datum=WGS84";
    char *given = take_figure(build->params);
    const bool has_radius = tw_params_peek(build->params, "R") != NULL;
    const char *figure = given ? given : wgs84;
    double flattening = 0;
    bool ok = true;
    if (!has_radius || (given && build->depth > 0)) {
        flattening = WGS84_FLATTENING;
        ok = strcmp(figure, wgs84) == 0 || open_datum(projection, figure, &flattening, error);
        tw_text_add(build->canonical, "%s", figure);
    }
    if (ok && !has_radius)
        set_radius(projection,
                   projection->crs ? OSRGetSemiMajor(projection->crs, NULL) : WGS84_RADIUS);
    build->omit_radius = !has_radius;
    projection->eccentricity = sqrt(flattening * (2 - flattening));
    CPLFree(given);
    return ok;
}
