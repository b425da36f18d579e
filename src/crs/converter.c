#include "crs/converter.h"

#include <assert.h>
#include <string.h>

#include <cpl_conv.h>

#include "base/pool.h"
#include "projection/crs_parts.h"
#include "projection/quiet.h"

typedef struct {
    OGRCoordinateTransformationH forward, reverse;
} transform_pair;

struct tw_converter {
    tw_converter_end ends[2];
    const char *operation;
    double time; /* that PROJ is given with each point */
    /* Searching PROJ's database is slow, so it is done once, and threads work with copies. */
    transform_pair original;
    tw_pool *transforms;
};

bool tw_has_own_shift(OGRSpatialReferenceH crs)
{
    double terms[7] = {0};
    OSRGetTOWGS84(crs, terms, 7);
    for (size_t i = 0; i < TW_COUNT(terms); i++)
        if (terms[i] != 0)
            return true;
    const char *grids = OSRGetAttrValue(crs, "DATUM|EXTENSION", 1);
    return grids && !EQUAL(grids, "@null");
}

/* Asking by name spares the usual job a search of PROJ's database. */
bool tw_is_on_wgs84(OGRSpatialReferenceH crs)
{
    if (!crs)
        return true;
    const char *name = OSRGetAttrValue(crs, "DATUM", 0);
    return name &&
           (EQUAL(name, "WGS_1984") || EQUAL(name, "D_WGS_1984") ||
            EQUAL(name, "World Geodetic System 1984") ||
            EQUAL(name, "World Geodetic System 1984 ensemble")) &&
           !tw_has_own_shift(crs);
}

/* PROJ chooses among the operations that reach a projected CRS's area of use. Its datum's is wider.
 */
static bool read_area(OGRSpatialReferenceH crs, tw_box *area)
{
    return crs && OSRIsProjected(crs) &&
           OSRGetAreaOfUse(crs, &area->min_x, &area->min_y, &area->max_x, &area->max_y, NULL) &&
           area->min_x >= -180;
}

static tw_box unwrapped(tw_box area)
{
    area.max_x += area.max_x < area.min_x ? 360 : 0;
    return area;
}

static double area_size(const tw_converter_end *end)
{
    const tw_box area = unwrapped(end->area);
    return end->has_area ? (area.max_x - area.min_x) * (area.max_y - area.min_y) : INFINITY;
}

tw_box tw_regional_area(const tw_projection *projection)
{
    tw_box area;
    if (!projection || !tw_projection_crs_is_exact(projection) ||
        !read_area(tw_projection_crs(projection), &area))
        return TW_EMPTY_BOX;
    area = unwrapped(area);
    return area.max_y - area.min_y < 90 ? area : TW_EMPTY_BOX;
}

tw_converter_end tw_datum_end(const tw_projection *projection)
{
    OGRSpatialReferenceH crs = projection ? tw_projection_crs(projection) : NULL;
    OGRSpatialReferenceH base = tw_is_on_wgs84(crs) ? NULL : tw_crs_clone_datum(crs);
    if (!base)
        base = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OSRSetAxisMappingStrategy(base, OAMS_TRADITIONAL_GIS_ORDER);
    tw_box area = {0};
    const bool has_area = read_area(crs, &area);
    return (tw_converter_end){.crs = base,
                              .area = area,
                              .has_area = has_area,
                              .prime_meridian = OSRGetPrimeMeridian(base, NULL),
                              .degrees_per_unit = OSRGetAngularUnits(base, NULL) / TW_DEGREE,
                              .epoch = projection ? tw_projection_rules(projection).epoch : 0};
}

tw_converter_end tw_crs_end(const tw_projection *projection)
{
    if (!tw_projection_crs_is_exact(projection))
        return tw_datum_end(projection);
    return (tw_converter_end){.crs = OSRClone(tw_projection_crs(projection)),
                              .map = projection,
                              .epoch = tw_projection_rules(projection).epoch};
}

static OGRCoordinateTransformationH open_transform(const tw_converter *self, bool reverse)
{
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    const tw_converter_end *smaller =
        &self->ends[area_size(&self->ends[1]) < area_size(&self->ends[0]) ? 1 : 0];
    if (self->operation)
        OCTCoordinateTransformationOptionsSetOperation(options, self->operation, reverse);
    else if (smaller->has_area)
        OCTCoordinateTransformationOptionsSetAreaOfInterest(
            options, smaller->area.min_x, smaller->area.min_y, smaller->area.max_x,
            smaller->area.max_y);
    OGRCoordinateTransformationH transform = OCTNewCoordinateTransformationEx(
        self->ends[reverse].crs, self->ends[!reverse].crs, options);
    OCTDestroyCoordinateTransformationOptions(options);
    return transform;
}

static bool open_pair(tw_converter *self)
{
    transform_pair *pair = &self->original;
    pair->forward = open_transform(self, false);
    if (pair->forward)
        pair->reverse = self->operation ? open_transform(self, true) : OCTGetInverse(pair->forward);
    return pair->reverse != NULL;
}

static void close_pair(transform_pair *pair)
{
    OCTDestroyCoordinateTransformation(pair->forward);
    OCTDestroyCoordinateTransformation(pair->reverse);
}

static void destroy_copy(void *copy)
{
    close_pair(copy);
    CPLFree(copy);
}

static void *create_copy(const void *pair)
{
    const transform_pair *original = pair;
    transform_pair *copy = CPLMalloc(sizeof *copy);
    *copy = (transform_pair){OCTClone(original->forward), OCTClone(original->reverse)};
    if (copy->forward && copy->reverse)
        return copy;
    destroy_copy(copy);
    return NULL;
}

tw_grid_status tw_converter_grid_status(const tw_converter *converter)
{
    return converter->operation
               ? tw_grid_status_of(converter->operation)
               : tw_grid_status_between(converter->ends[0].crs, converter->ends[1].crs);
}

/* As in GDAL, an epoch counts only for a CRS that the plates move in, and the source's comes first.
 * GDAL 3.6 reuses a transformation whatever its epochs were, so they are given with each point. */
static double choose_time(const tw_converter_end ends[2])
{
    for (int i = 0; i < 2; i++)
        OSRSetCoordinateEpoch(ends[i].crs, 0);
    for (int i = 0; i < 2; i++)
        if (ends[i].epoch > 0 && OSRIsDynamic(ends[i].crs))
            return ends[i].epoch;
    return HUGE_VAL;
}

tw_converter *tw_converter_create(tw_converter_end from, tw_converter_end to, const char *operation,
                                  tw_error *error)
{
    tw_converter *converter = CPLMalloc(sizeof *converter);
    *converter = (tw_converter){.ends = {from, to}, .operation = operation};
    converter->transforms = tw_pool_create(create_copy, destroy_copy, &converter->original);
    const tw_quiet quiet = tw_quiet_begin();
    converter->time = choose_time(converter->ends);
    transform_pair *first = open_pair(converter) ? tw_pool_borrow(converter->transforms) : NULL;
    tw_pool_return(converter->transforms, first);
    if (!first) {
        if (operation)
            tw_error_set_gdal(error, TW_ERROR_ARGUMENT, "PROJ refuses the operation of -ct");
        else
            tw_error_set_gdal(error, TW_ERROR_INPUT, "cannot convert from '%.200s' to '%.200s'",
                              OSRGetName(from.crs), OSRGetName(to.crs));
        const tw_grid_status grids = tw_converter_grid_status(converter);
        if (grids.missing[0])
            tw_error_set(error, TW_ERROR_INPUT, TW_MISSING_GRID, grids.missing);
        tw_converter_destroy(converter);
    }
    tw_quiet_end(quiet);
    return first ? converter : NULL;
}

void tw_converter_destroy(tw_converter *converter)
{
    if (!converter)
        return;
    tw_pool_destroy(converter->transforms);
    close_pair(&converter->original);
    OSRRelease(converter->ends[0].crs);
    OSRRelease(converter->ends[1].crs);
    CPLFree(converter);
}

static void from_degrees(const tw_converter_end *end, size_t count, double *x, double *y)
{
    if (end->map)
        tw_forward(end->map, count, x, y);
    for (size_t i = 0; !end->map && i < count; i++) {
        x[i] = tw_wrap_longitude(x[i] - end->prime_meridian) / end->degrees_per_unit;
        y[i] /= end->degrees_per_unit;
    }
}

static void to_degrees(const tw_converter_end *end, size_t count, double *x, double *y)
{
    if (end->map)
        tw_unproject_points(end->map, count, x, y);
    for (size_t i = 0; !end->map && i < count; i++) {
        x[i] = x[i] * end->degrees_per_unit + end->prime_meridian;
        y[i] *= end->degrees_per_unit;
    }
}

/* From degrees to the coordinates of the other end. `z` may be NULL. */
static void transform_chunk(const tw_converter *self, bool reverse, size_t count, double *x,
                            double *y, double *z)
{
    assert(count <= TW_CHUNK);
    from_degrees(&self->ends[reverse], count, x, y);
    /* GDAL passes over a point that is HUGE_VAL. */
    for (size_t i = 0; i < count; i++)
        if (!isfinite(x[i] + y[i] + (z ? z[i] : 0)))
            x[i] = y[i] = HUGE_VAL;
    double times[TW_CHUNK];
    for (size_t i = 0; i < count; i++)
        times[i] = self->time;
    int success[TW_CHUNK] = {0};
    const tw_quiet quiet = tw_quiet_begin();
    transform_pair *pair = tw_pool_borrow(self->transforms);
    if (pair)
        OCTTransform4D(reverse ? pair->reverse : pair->forward, (int)count, x, y, z, times,
                       success);
    tw_pool_return(self->transforms, pair);
    tw_quiet_end(quiet);
    for (size_t i = 0; i < count; i++)
        if (!success[i] || !isfinite(x[i] + y[i]))
            x[i] = y[i] = NAN;
}

void tw_convert_places(const tw_converter *converter, bool reverse, size_t count, double *lon,
                       double *lat)
{
    double x[TW_CHUNK], y[TW_CHUNK];
    memcpy(x, lon, count * sizeof *x);
    memcpy(y, lat, count * sizeof *y);
    transform_chunk(converter, reverse, count, x, y, NULL);
    to_degrees(&converter->ends[!reverse], count, x, y);
    for (size_t i = 0; i < count; i++) {
        lon[i] += remainder(x[i] - lon[i], 360);
        lat[i] = isnan(lon[i]) ? NAN : tw_clamp(y[i], -90, 90);
    }
}

void tw_convert_heights(const tw_converter *converter, size_t count, const double *lon,
                        const double *lat, double *z)
{
    double x[TW_CHUNK], y[TW_CHUNK];
    memcpy(x, lon, count * sizeof *x);
    memcpy(y, lat, count * sizeof *y);
    transform_chunk(converter, false, count, x, y, z);
    for (size_t i = 0; i < count; i++)
        z[i] = isnan(x[i]) ? NAN : z[i];
}
