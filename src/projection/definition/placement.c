#include "projection/definition/placement.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>

#include "base/sphere.h"
#include "projection/kernels/operation.h"

/* PROJ knows the ellipsoids and units by name: have it measure one radian of the equator. */
static bool measure_radian(const char *params, double *length, tw_error *error)
{
    char *text = tw_format("+proj=eqc %s", params);
    tw_operation *operation = tw_operation_create(text, error);
    CPLFree(text);
    if (!operation)
        return false;
    double lat = 0;
    *length = 1;
    tw_operation_run(operation, PJ_FWD, 1, length, &lat);
    tw_operation_destroy(operation);
    return true;
}

/* Only the ellipsoid of a datum counts here: PROJ would also run its shift. */
static bool add_ellipsoid_of(const char *datum, tw_text *text, tw_error *error)
{
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    char *definition = tw_format("+proj=longlat +datum=%s", datum);
    const bool known = OSRImportFromProj4(crs, definition) == OGRERR_NONE;
    if (known) {
        tw_param_write_number(text, "a", OSRGetSemiMajor(crs, NULL));
        tw_param_write_number(text, "rf", OSRGetInvFlattening(crs, NULL));
    }
    CPLFree(definition);
    OSRRelease(crs);
    return known ||
           tw_fail(error, TW_ERROR_ARGUMENT, "+datum=%s is not a datum that PROJ knows", datum);
}

static bool read_radius(tw_params *params, double *radius, tw_error *error)
{
    static const char *const figure[] = {"ellps", "a", "b", "rf", "f", "es", "R_A", "R_a"};
    tw_text given = {0};
    const char *datum = tw_params_take(params, "datum");
    if (datum && !tw_params_peek(params, "ellps") && !tw_params_peek(params, "a") &&
        !add_ellipsoid_of(datum, &given, error))
        return false;
    for (size_t i = 0; i < TW_COUNT(figure); i++)
        if (tw_params_take(params, figure[i]))
            tw_param_write(&given, "", tw_params_peek(params, figure[i]));
    const bool ok = !given.chars || measure_radian(given.chars, radius, error);
    CPLFree(given.chars);
    return ok && tw_params_number(params, "R", radius, error);
}

static bool read_units(tw_placement *placement, tw_params *params, tw_error *error)
{
    const char *units = tw_params_take(params, "units");
    if (units && !EQUAL(units, "m")) {
        char *text = tw_format("+R=1 +units=%s", units);
        double per_metre = 1;
        const bool known = *units && measure_radian(text, &per_metre, NULL);
        CPLFree(text);
        if (!known)
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "+units=%s is not a unit; use m, km, ft, us-ft or another that "
                           "'proj -lu' lists",
                           units);
        placement->metres_per_unit = 1 / per_metre;
        CPLStrlcpy(placement->units, units, sizeof placement->units);
    }
    if (tw_params_peek(params, "to_meter"))
        placement->units[0] = '\0';
    return tw_params_number(params, "to_meter", &placement->metres_per_unit, error);
}

static bool check_range(const char *name, double value, double low, double high, tw_error *error)
{
    if (!(value >= low && value <= high))
        return tw_fail(error, TW_ERROR_ARGUMENT, "+%s=%g is out of range; it must be from %g to %g",
                       name, value, low, high);
    return true;
}

bool tw_placement_read(tw_placement *placement, tw_params *params, double default_radius,
                       tw_error *error)
{
    *placement =
        (tw_placement){.radius = default_radius, .k_0 = 1, .metres_per_unit = 1, .units = "m"};
    return read_radius(params, &placement->radius, error) && read_units(placement, params, error) &&
           tw_params_number(params, "k", &placement->k_0, error) &&
           tw_params_number(params, "k_0", &placement->k_0, error) &&
           tw_params_number(params, "x_0", &placement->origin.x, error) &&
           tw_params_number(params, "y_0", &placement->origin.y, error) &&
           tw_params_angle(params, "rot", TW_AXIS_UNKNOWN, &placement->rotation, error) &&
           check_range("R", placement->radius, 1e-6, 1e12, error) &&
           check_range("k_0", placement->k_0, 1e-9, 1e6, error) &&
           check_range("to_meter", placement->metres_per_unit, 1e-9, 1e9, error) &&
           check_range("x_0", placement->origin.x, -1e12, 1e12, error) &&
           check_range("y_0", placement->origin.y, -1e12, 1e12, error);
}

void tw_placement_write(const tw_placement *placement, tw_text *text)
{
    tw_param_write_number(text, "R", placement->radius);
    tw_param_write_number(text, "k_0", placement->k_0);
    tw_param_write_number(text, "rot", placement->rotation);
    tw_param_write_number(text, "x_0", placement->origin.x);
    tw_param_write_number(text, "y_0", placement->origin.y);
    if (placement->units[0])
        tw_text_add(text, " +units=%s", placement->units);
    else
        tw_param_write_number(text, "to_meter", placement->metres_per_unit);
}

tw_similarity tw_placement_similarity(const tw_placement *placement)
{
    const double unit = placement->metres_per_unit;
    const tw_vector turn =
        tw_scaled(tw_vector_at(placement->rotation, 0), placement->radius * placement->k_0 / unit);
    return (tw_similarity){{turn.x, turn.y},
                           {placement->origin.x / unit, placement->origin.y / unit}};
}

tw_similarity tw_similarity_inverted(tw_similarity similarity)
{
    const tw_point factor = similarity.factor;
    const double square = factor.x * factor.x + factor.y * factor.y;
    tw_similarity inverse = {.factor = {factor.x / square, -factor.y / square}};
    tw_point offset = {-similarity.offset.x, -similarity.offset.y};
    tw_similarity_apply(inverse, 1, &offset.x, &offset.y);
    inverse.offset = offset;
    return inverse;
}

void tw_similarity_apply(tw_similarity similarity, size_t count, double *x, double *y)
{
    const tw_point factor = similarity.factor;
    for (size_t i = 0; i < count; i++) {
        const double east = x[i];
        const double north = y[i];
        x[i] = factor.x * east - factor.y * north + similarity.offset.x;
        y[i] = factor.y * east + factor.x * north + similarity.offset.y;
    }
}
