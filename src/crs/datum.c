#include "crs/datum.h"

#include <cpl_conv.h>

#include "base/array.h"
#include "base/pool.h"

typedef struct {
    OGRSpatialReferenceH crs;
    double prime_meridian, degrees_per_unit;
} datum;

struct tw_datum_shift {
    datum ends[2];
    tw_pool *transforms;
};

typedef struct {
    OGRCoordinateTransformationH forward, reverse;
} transform_pair;

bool tw_is_earth_sized(double radius_metres)
{
    return fabs(radius_metres / TW_EARTH_RADIUS - 1) < 0.01;
}

/* Asking by name spares the usual job a search of PROJ's database. */
static bool is_wgs84(OGRSpatialReferenceH crs)
{
    const char *name = crs ? OSRGetAttrValue(crs, "DATUM", 0) : "WGS_1984";
    return name && (EQUAL(name, "WGS_1984") || EQUAL(name, "D_WGS_1984") ||
                    STARTS_WITH_CI(name, "World Geodetic System 1984"));
}

static bool has_earth_datum(OGRSpatialReferenceH crs)
{
    return !crs ||
           (tw_is_earth_sized(OSRGetSemiMajor(crs, NULL)) && OSRGetInvFlattening(crs, NULL) != 0);
}

static datum datum_of(OGRSpatialReferenceH crs)
{
    OGRSpatialReferenceH base = NULL;
    if (is_wgs84(crs)) {
        base = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    } else if (OSRIsDerivedGeographic(crs)) {
        base = OSRNewSpatialReference(NULL);
        OSRSetGeogCS(base, "unknown", OSRGetAttrValue(crs, "DATUM", 0), "unknown",
                     OSRGetSemiMajor(crs, NULL), OSRGetInvFlattening(crs, NULL), NULL, 0, NULL, 0);
    } else {
        base = OSRCloneGeogCS(crs);
    }
    OSRSetAxisMappingStrategy(base, OAMS_TRADITIONAL_GIS_ORDER);
    return (datum){base, OSRGetPrimeMeridian(base, NULL),
                   OSRGetAngularUnits(base, NULL) / TW_DEGREE};
}

static void close_pair(void *object)
{
    transform_pair *pair = object;
    OCTDestroyCoordinateTransformation(pair->forward);
    OCTDestroyCoordinateTransformation(pair->reverse);
    CPLFree(pair);
}

static void *open_pair(const void *recipe)
{
    const datum *ends = recipe;
    transform_pair *pair = CPLMalloc(sizeof *pair);
    pair->forward = OCTNewCoordinateTransformation(ends[0].crs, ends[1].crs);
    pair->reverse = OCTNewCoordinateTransformation(ends[1].crs, ends[0].crs);
    if (pair->forward && pair->reverse)
        return pair;
    close_pair(pair);
    return NULL;
}

bool tw_datum_shift_create(const tw_projection *from, const tw_projection *to,
                           tw_datum_shift **shift, tw_error *error)
{
    *shift = NULL;
    OGRSpatialReferenceH from_crs = from ? tw_projection_crs(from) : NULL;
    OGRSpatialReferenceH to_crs = tw_projection_crs(to);
    if (!has_earth_datum(from_crs) || !has_earth_datum(to_crs) ||
        (is_wgs84(from_crs) && is_wgs84(to_crs)) ||
        (from_crs && to_crs && OSRIsSameGeogCS(from_crs, to_crs)))
        return true;
    tw_datum_shift *made = CPLMalloc(sizeof *made);
    *made = (tw_datum_shift){.ends = {datum_of(from_crs), datum_of(to_crs)}};
    made->transforms = tw_pool_create(open_pair, close_pair, made->ends);
    transform_pair *first = tw_pool_borrow(made->transforms);
    tw_pool_return(made->transforms, first);
    if (!first) {
        tw_error_set_gdal(
            error, TW_ERROR_INPUT, "cannot convert from the datum of %s to that of %s",
            from ? tw_projection_definition(from) : "WGS 84", tw_projection_definition(to));
        tw_datum_shift_destroy(made);
        return false;
    }
    *shift = made;
    return true;
}

void tw_datum_shift_destroy(tw_datum_shift *shift)
{
    if (!shift)
        return;
    tw_pool_destroy(shift->transforms);
    OSRRelease(shift->ends[0].crs);
    OSRRelease(shift->ends[1].crs);
    CPLFree(shift);
}

static void shift_chunk(OGRCoordinateTransformationH transform, const datum *from, const datum *to,
                        size_t count, double *lon, double *lat)
{
    double x[TW_CHUNK], y[TW_CHUNK];
    int success[TW_CHUNK] = {0};
    for (size_t i = 0; i < count; i++) {
        const bool known = !isnan(lon[i] + lat[i]);
        x[i] =
            known ? tw_wrap_longitude(lon[i] - from->prime_meridian) / from->degrees_per_unit : 0;
        y[i] = known ? lat[i] / from->degrees_per_unit : 0;
    }
    if (transform)
        OCTTransformEx(transform, (int)count, x, y, NULL, success);
    for (size_t i = 0; i < count; i++) {
        const double moved = x[i] * to->degrees_per_unit + to->prime_meridian;
        lon[i] = success[i] ? lon[i] + remainder(moved - lon[i], 360) : NAN;
        lat[i] = isnan(lon[i]) ? NAN : tw_clamp(y[i] * to->degrees_per_unit, -90, 90);
    }
}

void tw_datum_shift_apply(const tw_datum_shift *shift, bool reverse, size_t count, double *lon,
                          double *lat)
{
    if (!shift)
        return;
    transform_pair *pair = tw_pool_borrow(shift->transforms);
    OGRCoordinateTransformationH transform = NULL;
    if (pair)
        transform = reverse ? pair->reverse : pair->forward;
    for (size_t at = 0; at < count; at += TW_CHUNK)
        shift_chunk(transform, &shift->ends[reverse], &shift->ends[!reverse],
                    tw_min_size(TW_CHUNK, count - at), lon + at, lat + at);
    tw_pool_return(shift->transforms, pair);
}
