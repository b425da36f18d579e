#include "crs/datum.h"

#include <string.h>

#include <cpl_conv.h>

#include "base/array.h"
#include "crs/converter.h"
#include "projection/quiet.h"

/* The Earth's mean radius in metres, and the share by which its ellipsoids stay within that. */
static const double EARTH_RADIUS = 6371000;
static const double EARTH_SPREAD = 0.01;

/* In degrees. No datum is this far from another, so a longer move shows that PROJ's inverse of a
 * map has gone astray. A shorter one than the least is no shift at all: a tenth of a millimetre. */
static const double GREATEST_SHIFT = 0.1, LEAST_SHIFT = 1e-9;

enum {
    SAMPLES_PER_SIDE = 7
};

struct tw_datum_shift {
    tw_converter *converter;
    const tw_projection *maps[2]; /* the source and the target, if it goes by way of their planes */
    tw_converter *regional;       /* see open_regional; NULL if it would change nothing */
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

static bool moves_places_in(const tw_converter *converter, tw_box area)
{
    for (int i = 0; !tw_box_is_empty(area) && i < SAMPLES_PER_SIDE * SAMPLES_PER_SIDE; i++) {
        const div_t cell = div(i, SAMPLES_PER_SIDE);
        const tw_point place = {
            area.min_x + (area.max_x - area.min_x) * (cell.rem + 0.5) / SAMPLES_PER_SIDE,
            area.min_y + (area.max_y - area.min_y) * (cell.quot + 0.5) / SAMPLES_PER_SIDE};
        tw_point moved = place;
        tw_convert_places(converter, false, 1, &moved.x, &moved.y);
        if (hypot(moved.x - place.x, moved.y - place.y) > LEAST_SHIFT)
            return true;
    }
    return false;
}

static tw_converter_end regional_end(const tw_projection *projection)
{
    return tw_box_is_empty(tw_regional_area(projection)) ? tw_datum_end(projection)
                                                         : tw_crs_end(projection);
}

/* PROJ chooses among a datum's operations by their areas, which it turns into rectangles in the
 * coordinates that it is given. To choose alike near their edges, it must be given the map's. */
static tw_converter *open_regional(const tw_converter *converter, const tw_projection *from,
                                   const tw_projection *to)
{
    if (!moves_places_in(converter, tw_regional_area(from)) &&
        !moves_places_in(converter, tw_regional_area(to)))
        return NULL;
    return tw_converter_create(regional_end(from), regional_end(to), NULL, NULL);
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
    **shift = (tw_datum_shift){converter,
                               {operation ? from : NULL, operation ? to : NULL},
                               operation ? NULL : open_regional(converter, from, to)};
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
    if (!shift)
        return;
    tw_converter_destroy(shift->converter);
    tw_converter_destroy(shift->regional);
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

/* Places that are off either map go by their degrees. */
static void shift_regionally(const tw_datum_shift *shift, bool reverse, size_t count, double *lon,
                             double *lat)
{
    double x[TW_CHUNK], y[TW_CHUNK];
    memcpy(x, lon, count * sizeof *x);
    memcpy(y, lat, count * sizeof *y);
    tw_convert_places(shift->regional, reverse, count, x, y);
    size_t others[TW_CHUNK], other_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabs(x[i] - lon[i]) + fabs(y[i] - lat[i]) < GREATEST_SHIFT) {
            lon[i] = x[i];
            lat[i] = y[i];
        } else {
            x[other_count] = lon[i];
            y[other_count] = lat[i];
            others[other_count++] = i;
        }
    }
    if (other_count > 0)
        tw_convert_places(shift->converter, reverse, other_count, x, y);
    for (size_t i = 0; i < other_count; i++) {
        lon[others[i]] = x[i];
        lat[others[i]] = y[i];
    }
}

void tw_datum_shift_apply(const tw_datum_shift *shift, bool reverse, size_t count, double *lon,
                          double *lat)
{
    for (size_t at = 0; shift && at < count; at += TW_CHUNK) {
        const size_t size = tw_min_size(TW_CHUNK, count - at);
        if (shift->maps[0])
            shift_through_maps(shift, reverse, size, lon + at, lat + at);
        else if (shift->regional)
            shift_regionally(shift, reverse, size, lon + at, lat + at);
        else
            tw_convert_places(shift->converter, reverse, size, lon + at, lat + at);
    }
}
