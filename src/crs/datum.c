#include "crs/datum.h"

#include <string.h>

#include <cpl_conv.h>

#include "base/array.h"
#include "crs/converter.h"
#include "projection/quiet.h"

/* The Earth's mean radius in metres, and the share by which its ellipsoids stay within that. */
static const double EARTH_RADIUS = 6371000;
static const double EARTH_SPREAD = 0.01;

struct tw_datum_shift {
    tw_converter *converter;
    const tw_projection *maps[2]; /* the source and the target, if it goes by way of their planes */
};

bool tw_is_earth_sized(double radius_metres)
{
    return fabs(radius_metres / EARTH_RADIUS - 1) < EARTH_SPREAD;
}

static bool has_earth_datum(OGRSpatialReferenceH crs)
{
    return !crs || (tw_is_earth_sized(OSRGetSemiMajor(crs, NULL)) &&
                    (OSRGetInvFlattening(crs, NULL) != 0 || tw_has_own_shift(crs)));
}

static bool needs_shift(OGRSpatialReferenceH from, OGRSpatialReferenceH to)
{
    if (!has_earth_datum(from) || !has_earth_datum(to) ||
        (tw_is_on_wgs84(from) && tw_is_on_wgs84(to)))
        return false;
    if (!from || !to)
        return true;
    /* GDAL's comparison of datums does not look at +towgs84 or +nadgrids. */
    return tw_has_own_shift(from) || tw_has_own_shift(to) ? !OSRIsSame(from, to)
                                                          : !OSRIsSameGeogCS(from, to);
}

/* PROJ opens a grid only when it gets a point. The search for a missing one is slow, so it is made
 * only if a point fails. */
static bool check_grids(const tw_converter *converter, const tw_projection *to, tw_error *error)
{
    tw_point place = {tw_projection_domain(to)->centre_lon, tw_projection_domain(to)->centre_lat};
    tw_convert_places(converter, false, 1, &place.x, &place.y);
    if (!isnan(place.x))
        return true;
    const tw_grid_status grids = tw_converter_grid_status(converter);
    return !grids.missing[0] || tw_fail(error, TW_ERROR_INPUT, TW_MISSING_GRID, grids.missing);
}

static bool create_shift(const tw_projection *from, const tw_projection *to, tw_datum_shift **shift,
                         tw_error *error)
{
    const char *operation = from ? tw_projection_rules(from).operation : NULL;
    if (!operation && !needs_shift(from ? tw_projection_crs(from) : NULL, tw_projection_crs(to)))
        return true;
    tw_converter *converter =
        operation ? tw_converter_create(tw_crs_end(from), tw_crs_end(to), operation, error)
                  : tw_converter_create(tw_datum_end(from), tw_datum_end(to), NULL, error);
    if (!converter || !check_grids(converter, to, error)) {
        tw_converter_destroy(converter);
        return false;
    }
    *shift = CPLMalloc(sizeof **shift);
    **shift = (tw_datum_shift){converter, {operation ? from : NULL, operation ? to : NULL}};
    return true;
}

bool tw_datum_shift_create(const tw_projection *from, const tw_projection *to,
                           tw_datum_shift **shift, tw_error *error)
{
    *shift = NULL;
    const tw_quiet quiet = tw_quiet_begin();
    const bool ok = create_shift(from, to, shift, error);
    tw_quiet_end(quiet);
    return ok;
}

void tw_datum_shift_destroy(tw_datum_shift *shift)
{
    if (shift)
        tw_converter_destroy(shift->converter);
    CPLFree(shift);
}

/* An operation that ends on a map has no answer beyond it. Such a place stays where it is, so that
 * the edges that lead to it can be clipped. */
static void shift_through_maps(const tw_datum_shift *shift, bool reverse, size_t count, double *lon,
                               double *lat)
{
    double given_lon[TW_CHUNK], given_lat[TW_CHUNK];
    memcpy(given_lon, lon, count * sizeof *lon);
    memcpy(given_lat, lat, count * sizeof *lat);
    tw_convert_places(shift->converter, reverse, count, lon, lat);
    for (size_t i = 0; i < count; i++) {
        tw_point image = {given_lon[i], given_lat[i]};
        if (isnan(lon[i]) && tw_forward(shift->maps[!reverse], 1, &image.x, &image.y) == 0) {
            lon[i] = given_lon[i];
            lat[i] = given_lat[i];
        }
    }
}

void tw_datum_shift_apply(const tw_datum_shift *shift, bool reverse, size_t count, double *lon,
                          double *lat)
{
    for (size_t at = 0; shift && at < count; at += TW_CHUNK) {
        const size_t size = tw_min_size(TW_CHUNK, count - at);
        if (shift->maps[0])
            shift_through_maps(shift, reverse, size, lon + at, lat + at);
        else
            tw_convert_places(shift->converter, reverse, size, lon + at, lat + at);
    }
}
