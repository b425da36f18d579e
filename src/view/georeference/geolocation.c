#include "view/georeference/geolocation.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <ogr_srs_api.h>

#include "base/sphere.h"

static const char *const prefixes[2] = {"X", "Y"};
static const char *const directions[2] = {"PIXEL", "LINE"};

static const char *item(CSLConstList metadata, const char *start, const char *end,
                        const char *otherwise)
{
    return CSLFetchNameValueDef(metadata, CPLSPrintf("%s_%s", start, end), otherwise);
}

static GDALDatasetH open_arrays(const char *path, tw_error *error)
{
    CPLErrorReset();
    GDALDatasetH arrays =
        GDALOpenEx(path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
    if (!arrays)
        tw_error_set_gdal(error, TW_ERROR_INPUT, "cannot open the geolocation array %s", path);
    return arrays;
}

static bool open_band(tw_geolocation *arrays, int axis, GDALDatasetH dataset, CSLConstList metadata,
                      tw_error *error)
{
    const char *name = item(metadata, prefixes[axis], "DATASET", NULL);
    const char *other = item(metadata, prefixes[0], "DATASET", "");
    GDALDatasetH holder = dataset;
    if (name && axis == 1 && arrays->opened[0] && strcmp(name, other) == 0) {
        holder = arrays->opened[0];
    } else if (name) {
        const bool relative =
            CPLTestBoolean(item(metadata, prefixes[axis], "DATASET_RELATIVE_TO_SOURCE", "NO"));
        char *path = CPLStrdup(
            relative ? CPLProjectRelativeFilename(CPLGetDirname(GDALGetDescription(dataset)), name)
                     : name);
        holder = arrays->opened[axis] = open_arrays(path, error);
        CPLFree(path);
    }
    if (!holder)
        return false;
    const double number = CPLAtof(item(metadata, prefixes[axis], "BAND", "1"));
    if (!(number <= GDALGetRasterCount(holder)) || GDALGetRasterCount(holder) == 0)
        return tw_fail(error, TW_ERROR_INPUT, "the geolocation array %s has no band %g",
                       GDALGetDescription(holder), number);
    arrays->bands[axis] = GDALGetRasterBand(holder, (int)fmax(1, number));
    return true;
}

static bool measure(tw_geolocation *arrays, CSLConstList metadata, tw_error *error)
{
    const int widths[2] = {GDALGetRasterBandXSize(arrays->bands[0]),
                           GDALGetRasterBandXSize(arrays->bands[1])};
    const int heights[2] = {GDALGetRasterBandYSize(arrays->bands[0]),
                            GDALGetRasterBandYSize(arrays->bands[1])};
    arrays->is_separable = heights[0] == 1 && heights[1] == 1;
    arrays->counts[0] = widths[0];
    arrays->counts[1] = arrays->is_separable ? widths[1] : heights[0];
    if (!arrays->is_separable && (widths[0] != widths[1] || heights[0] != heights[1]))
        return tw_fail(error, TW_ERROR_INPUT,
                       "the geolocation arrays differ in size: %d by %d, and %d by %d", widths[0],
                       heights[0], widths[1], heights[1]);
    const bool at_corners =
        EQUAL(CSLFetchNameValueDef(metadata, "GEOREFERENCING_CONVENTION", "TOP_LEFT_CORNER"),
              "TOP_LEFT_CORNER");
    for (int axis = 0; axis < 2; axis++) {
        const char *step = item(metadata, directions[axis], "STEP", NULL);
        arrays->step[axis] =
            step ? CPLAtof(step) : (double)arrays->size[axis] / arrays->counts[axis];
        arrays->first[axis] = CPLAtof(item(metadata, directions[axis], "OFFSET", "0")) +
                              (at_corners ? 0 : arrays->step[axis] / 2);
        if (arrays->counts[axis] < 2 || arrays->counts[axis] > INT_MAX / 2 ||
            !(arrays->step[axis] > 0) || !isfinite(arrays->first[axis] + arrays->step[axis]))
            return tw_fail(error, TW_ERROR_INPUT,
                           "geolocation arrays need two or more values each way, a %s_STEP above "
                           "0 and a finite %s_OFFSET",
                           directions[axis], directions[axis]);
    }
    return true;
}

bool tw_geolocation_open(tw_geolocation *arrays, GDALDatasetH dataset, CSLConstList metadata,
                         tw_error *error)
{
    const char *crs = CSLFetchNameValue(metadata, "SRS");
    *arrays = (tw_geolocation){.size = {GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset)},
                               .crs = crs && *crs ? CPLStrdup(crs) : NULL};
    if (!open_band(arrays, 0, dataset, metadata, error) ||
        !open_band(arrays, 1, dataset, metadata, error) || !measure(arrays, metadata, error))
        return false;
    const bool swapped = CPLTestBoolean(CSLFetchNameValueDef(metadata, "SWAP_XY", "NO"));
    arrays->is_transposed = swapped && arrays->is_separable;
    if (swapped && !arrays->is_separable) {
        GDALRasterBandH x = arrays->bands[1];
        arrays->bands[1] = arrays->bands[0];
        arrays->bands[0] = x;
    }
    return true;
}

static char **set_default(char **metadata, const char *name, const char *value)
{
    return CSLFetchNameValue(metadata, name) ? metadata : CSLSetNameValue(metadata, name, value);
}

/* The defaults are those that GDAL documents for GEOLOC_ARRAY. */
bool tw_geolocation_open_file(tw_geolocation *arrays, GDALDatasetH dataset, const char *path,
                              tw_error *error)
{
    *arrays = (tw_geolocation){0};
    GDALDatasetH file = open_arrays(path, error);
    if (!file)
        return false;
    char **metadata = CSLDuplicate(GDALGetMetadata(file, "GEOLOCATION"));
    const bool has_bands = CSLFetchNameValue(metadata, "X_BAND") || GDALGetRasterCount(file) == 2;
    for (int axis = 0; axis < 2; axis++) {
        metadata = CSLSetNameValue(metadata, CPLSPrintf("%s_DATASET", prefixes[axis]), path);
        metadata = CSLSetNameValue(
            metadata, CPLSPrintf("%s_DATASET_RELATIVE_TO_SOURCE", prefixes[axis]), NULL);
    }
    metadata = set_default(metadata, "Y_BAND", "2");
    const char *crs = GDALGetProjectionRef(file);
    metadata = set_default(metadata, "SRS", crs && *crs ? crs : SRS_WKT_WGS84_LAT_LONG);
    metadata = set_default(metadata, "GEOREFERENCING_CONVENTION",
                           GDALGetMetadataItem(file, "GEOREFERENCING_CONVENTION", NULL));
    GDALClose(file);
    const bool ok = has_bands ? tw_geolocation_open(arrays, dataset, metadata, error)
                              : tw_fail(error, TW_ERROR_INPUT,
                                        "the geolocation array %s needs two bands, x and y", path);
    CSLDestroy(metadata);
    return ok;
}

void tw_geolocation_close(tw_geolocation *arrays)
{
    for (int axis = 0; axis < 2; axis++)
        if (arrays->opened[axis])
            GDALClose(arrays->opened[axis]);
    CPLFree(arrays->crs);
    *arrays = (tw_geolocation){0};
}

bool tw_geolocation_read(const tw_geolocation *arrays, int axis, int row, int row_count,
                         double *values, tw_error *error)
{
    GDALRasterBandH band = arrays->bands[axis];
    const int width = GDALGetRasterBandXSize(band);
    CPLErrorReset();
    if (GDALRasterIO(band, GF_Read, 0, row, width, row_count, values, width, row_count, GDT_Float64,
                     0, 0) != CE_None)
        return tw_fail_gdal(
            error, TW_ERROR_INPUT,
            "cannot read the geolocation arrays, which may be damaged or cut short");
    int has_nodata = FALSE;
    double nodata = GDALGetRasterNoDataValue(band, &has_nodata);
    if (GDALGetRasterDataType(band) == GDT_Float32)
        nodata = GDALAdjustValueToDataType(GDT_Float32, nodata, NULL, NULL);
    const double scale = GDALGetRasterScale(band, NULL);
    const double offset = GDALGetRasterOffset(band, NULL);
    for (size_t i = 0; i < (size_t)width * (size_t)row_count; i++)
        values[i] = has_nodata && values[i] == nodata ? NAN : values[i] * scale + offset;
    return true;
}

double *tw_geolocation_centres(const tw_geolocation *arrays, int axis, bool is_longitude,
                               tw_error *error)
{
    const int count = arrays->counts[axis];
    double *nodes = VSIMalloc2((size_t)count, sizeof *nodes);
    double *centres = VSIMalloc2((size_t)arrays->size[axis], sizeof *centres);
    const bool ok = nodes && centres
                        ? tw_geolocation_read(arrays, axis, 0, 1, nodes, error)
                        : tw_fail(error, TW_ERROR_LIMIT, "out of memory for geolocation arrays");
    for (int i = 0; ok && i < arrays->size[axis]; i++) {
        const double index = (i + 0.5 - arrays->first[axis]) / arrays->step[axis];
        const int before = (int)tw_clamp(index, 0, count - 2);
        const double step = nodes[before + 1] - nodes[before];
        centres[i] =
            nodes[before] + (index - before) * (is_longitude ? remainder(step, 360) : step);
    }
    VSIFree(nodes);
    if (ok)
        return centres;
    VSIFree(centres);
    return NULL;
}
