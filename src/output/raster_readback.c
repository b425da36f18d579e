#include "output/raster_readback.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/strings.h"
#include "output/raster_crs_repair.h"

enum {
    PROBES = 5
};

/* Shares of the width and height. The first is the middle. */
static const tw_point probes[PROBES] = {
    {0.5, 0.5}, {0.25, 0.25}, {0.75, 0.25}, {0.25, 0.75}, {0.75, 0.75}};

/* Pixels. Headers that are text round a little, but taking a corner for a centre gives 0.5. */
static const double PLACE_TOLERANCE = 0.2;

typedef struct {
    bool is_readable, has_subdatasets, has_grid, has_crs, is_in_place, has_swapped_axes,
        marks_pixels;
    int band_count;
    GDALDataType type;
} findings;

/* Some formats show each band as a subdataset. Those are then counted in `*subdatasets`. */
static GDALDatasetH open_written(const tw_readback *expected, int *subdatasets)
{
    char **options = tw_driver_is(expected->driver, "GPKG")
                         ? CSLSetNameValue(NULL, "TABLE", expected->table)
                         : NULL;
    const char *const only_itself[] = {CPLGetFilename(expected->path), NULL};
    GDALDatasetH dataset =
        GDALOpenEx(expected->path, GDAL_OF_RASTER, NULL, (const char *const *)options,
                   expected->is_alone ? only_itself : NULL);
    CSLDestroy(options);
    *subdatasets = 0;
    if (!dataset || GDALGetRasterCount(dataset) > 0)
        return dataset;
    CSLConstList list = GDALGetMetadata(dataset, "SUBDATASETS");
    *subdatasets = CSLCount(list) / 2;
    /* The first may be arrays of coordinates. */
    const char *last = CSLFetchNameValue(list, CPLSPrintf("SUBDATASET_%d_NAME", *subdatasets));
    GDALDatasetH band = last ? GDALOpenEx(last, GDAL_OF_RASTER, NULL, NULL, NULL) : NULL;
    GDALClose(dataset);
    return band;
}

/* Points that cannot be transformed become infinite. */
static void transform(OGRSpatialReferenceH from, OGRSpatialReferenceH to, double *x, double *y)
{
    OGRCoordinateTransformationH transformation = OCTNewCoordinateTransformation(from, to);
    int succeeded[PROBES] = {0};
    if (transformation)
        OCTTransformEx(transformation, PROBES, x, y, NULL, succeeded);
    for (int i = 0; i < PROBES; i++)
        if (!succeeded[i])
            x[i] = y[i] = INFINITY;
    OCTDestroyCoordinateTransformation(transformation);
}

static bool is_on_globe(const tw_readback *expected)
{
    return expected->crs && expected->crs->kind != TW_CRS_CARTESIAN;
}

static bool is_in_place(const tw_readback *expected, GDALDatasetH dataset, double to_pixels[6],
                        OGRSpatialReferenceH crs)
{
    const tw_grid *grid = &expected->grid;
    double x[PROBES], y[PROBES];
    for (int i = 0; i < PROBES; i++) {
        const tw_point place =
            tw_grid_place(grid, probes[i].x * grid->width, probes[i].y * grid->height);
        x[i] = place.x;
        y[i] = place.y;
    }
    if (crs && is_on_globe(expected) && !OSRIsSame(crs, expected->crs->crs))
        transform(expected->crs->crs, crs, x, y);
    const tw_box pixels = {0, 0, GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset)};
    /* Tiles on a grid of the format's own need only cover the same ground. */
    const bool is_regridded =
        tw_driver_is(expected->driver, "MBTiles") || expected->has_tiling_scheme;
    bool any = false;
    for (int i = 0; i < PROBES; i++) {
        if (isinf(x[i]))
            continue;
        tw_point found;
        GDALApplyGeoTransform(to_pixels, x[i], y[i], &found.x, &found.y);
        const double miss =
            hypot(found.x - probes[i].x * pixels.max_x, found.y - probes[i].y * pixels.max_y);
        if (is_regridded ? !tw_box_covers(pixels, (tw_box){found.x, found.y, found.x, found.y})
                         : !(miss <= PLACE_TOLERANCE))
            return false;
        any = true;
    }
    return any;
}

static int first_axis(OGRSpatialReferenceH crs)
{
    int count = 0;
    const int *axes = OSRGetDataAxisToSRSAxisMapping(crs, &count);
    return count > 0 ? axes[0] : 1;
}

/* A copy of the dataset's CRS, in which x is the easting; or NULL. */
static OGRSpatialReferenceH read_crs(GDALDatasetH dataset, bool *was_swapped)
{
    OGRSpatialReferenceH own = GDALGetSpatialRef(dataset);
    if (!own)
        return NULL;
    OGRSpatialReferenceH crs = OSRClone(own);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    *was_swapped = first_axis(crs) != first_axis(own);
    return crs;
}

static findings examine(const tw_readback *expected)
{
    int subdatasets;
    GDALDatasetH dataset = open_written(expected, &subdatasets);
    findings found = {.is_readable = dataset && GDALGetRasterCount(dataset) > 0};
    if (found.is_readable) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
        OGRSpatialReferenceH crs = read_crs(dataset, &found.has_swapped_axes);
        double to_plane[6], to_pixels[6];
        found.band_count = GDALGetRasterCount(dataset) * (subdatasets ? subdatasets : 1);
        found.has_subdatasets = subdatasets > 0;
        found.type = GDALGetRasterDataType(band);
        found.marks_pixels = GDALGetMaskFlags(band) != GMF_ALL_VALID;
        found.has_grid = GDALGetGeoTransform(dataset, to_plane) == CE_None &&
                         GDALInvGeoTransform(to_plane, to_pixels);
        found.has_crs = !expected->crs || (crs && (!OSRIsLocal(crs) || !is_on_globe(expected)));
        found.is_in_place =
            found.has_grid && is_in_place(expected, dataset, to_pixels, found.has_crs ? crs : NULL);
        if (crs)
            OSRRelease(crs);
    }
    if (dataset)
        GDALClose(dataset);
    return found;
}

static void warn_of_losses(const tw_readback *expected, const findings *found,
                           const tw_feedback *feedback)
{
    const char *name = expected->destination;
    const char *format = GDALGetDriverShortName(expected->driver);
    static const char advice[] = "a GeoTIFF keeps everything";
    if (!found->is_readable) {
        tw_warn(feedback, "GDAL cannot read %s back as a raster; %s", name, advice);
        return;
    }
    if (!found->has_grid)
        tw_warn(feedback,
                "%s does not keep the place of the pixels, so %s is not georeferenced; %s", format,
                name, advice);
    else if (!found->has_crs)
        tw_warn(feedback, "%s does not keep this CRS, so %s has none; %s", format, name, advice);
    else if (!found->is_in_place)
        tw_warn(feedback, "%s does not keep this CRS or grid, so %s reads back out of place; %s",
                format, name, advice);
    else if (found->has_swapped_axes)
        tw_warn(feedback,
                "%s is right, but this version of GDAL swaps x and y when it reads %s; "
                "give its programs the CRS with -s_srs",
                name, format);
    if (found->has_subdatasets)
        tw_warn(feedback, "each band of %s is a subdataset, which programs must open by its name",
                name);
    if (found->band_count < expected->band_count)
        tw_warn(feedback, "%s keeps only %d of the %d bands; %s", format, found->band_count,
                expected->band_count, advice);
    /* The type of a grid in text is guessed from its values. */
    if (GDALDataTypeIsConversionLossy(expected->type, found->type) &&
        !tw_driver_is(expected->driver, "XYZ"))
        tw_warn(feedback, "%s keeps %s values as %s; %s", format,
                GDALGetDataTypeName(expected->type), GDALGetDataTypeName(found->type), advice);
    if (expected->marks_pixels && !found->marks_pixels)
        tw_warn(feedback, "%s does not keep which pixels have no value; %s", format, advice);
}

void tw_read_back(const tw_readback *expected, const tw_feedback *feedback)
{
    CPLPushErrorHandler(CPLQuietErrorHandler);
    findings found = examine(expected);
    if (expected->crs && found.is_readable && !(found.has_crs && found.is_in_place) &&
        !expected->is_alone) {
        tw_repair_raster_crs(expected->path, expected->driver, expected->crs,
                             found.has_grid ? NULL : &expected->grid);
        found = examine(expected);
    }
    CPLPopErrorHandler();
    CPLErrorReset();
    warn_of_losses(expected, &found, feedback);
}
