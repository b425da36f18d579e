#include "view/georeference/cf.h"

#include <math.h>

#include <cpl_conv.h>
#include <cpl_string.h>
#include <ogr_srs_api.h>

#include "base/strings.h"
#include "projection/quiet.h"

enum {
    MOST_DIMENSIONS = 32,
    PROBED_ROWS = 16
};

typedef enum {
    OTHER,
    LONGITUDE,
    LATITUDE
} coordinate_kind;

/* The variable that the raster shows. */
typedef struct {
    GDALDatasetH raster, file;
    GDALGroupH group;
    GDALMDArrayH array;
    GDALDimensionH *dimensions;
    size_t dimension_count;
} variable;

static GDALGroupH open_group(GDALDatasetH file, const char *array_path)
{
    GDALGroupH root = GDALDatasetGetRootGroup(file);
    const char *slash = strrchr(array_path, '/');
    if (!root || !slash || slash == array_path)
        return root;
    char *path = tw_format("%.*s", (int)(slash - array_path), array_path);
    GDALGroupH group = GDALGroupOpenGroupFromFullname(root, path, NULL);
    CPLFree(path);
    GDALGroupRelease(root);
    return group;
}

static bool open_variable(variable *found, GDALDatasetH raster)
{
    *found = (variable){.raster = raster};
    GDALDriverH driver = GDALGetDatasetDriver(raster);
    const char *name = GDALGetMetadataItem(GDALGetRasterBand(raster, 1), "NETCDF_VARNAME", NULL);
    if (!driver || !EQUAL(GDALGetDriverShortName(driver), "netCDF") || !name)
        return false;
    char **files = GDALGetFileList(raster);
    if (files && *files)
        found->file = GDALOpenEx(*files, GDAL_OF_MULTIDIM_RASTER,
                                 (const char *const[]){"netCDF", NULL}, NULL, NULL);
    CSLDestroy(files);
    GDALGroupH root = found->file ? GDALDatasetGetRootGroup(found->file) : NULL;
    if (!root)
        return false;
    /* A subdataset's name ends in the variable's path. */
    const char *description = GDALGetDescription(raster);
    const char *path = STARTS_WITH_CI(description, "NETCDF:") ? strrchr(description, ':') + 1 : "";
    found->array = *path == '/' ? GDALGroupOpenMDArrayFromFullname(root, path, NULL) : NULL;
    if (!found->array)
        found->array = GDALGroupResolveMDArray(root, name, "/", NULL);
    GDALGroupRelease(root);
    if (!found->array)
        return false;
    found->group = open_group(found->file, GDALMDArrayGetFullName(found->array));
    found->dimensions = GDALMDArrayGetDimensions(found->array, &found->dimension_count);
    return found->group && found->dimension_count >= 2 && found->dimension_count <= MOST_DIMENSIONS;
}

static void close_variable(variable *found)
{
    GDALReleaseDimensions(found->dimensions, found->dimension_count);
    GDALMDArrayRelease(found->array);
    GDALGroupRelease(found->group);
    if (found->file)
        GDALClose(found->file);
}

static GDALDimensionH dimension_of(const variable *shown, int axis)
{
    return shown->dimensions[shown->dimension_count - 1 - (size_t)axis];
}

static bool is_rotated_axis(GDALMDArrayH array)
{
    GDALAttributeH attribute = GDALMDArrayGetAttribute(array, "standard_name");
    const char *name = attribute ? GDALAttributeReadAsString(attribute) : NULL;
    const bool is_rotated = name && tw_words_contain("grid_longitude grid_latitude", name);
    GDALAttributeRelease(attribute);
    return is_rotated;
}

/* CF 1.10, sections 4.1 and 4.2. The usual names count too, unless the unit says otherwise. */
static coordinate_kind kind_of(GDALMDArrayH array)
{
    char unit[32], name[32];
    CPLStrlcpy(unit, GDALMDArrayGetUnit(array), sizeof unit);
    CPLStrlcpy(name, GDALMDArrayGetName(array), sizeof name);
    CPLStrlwr(unit);
    CPLStrlwr(name);
    if (tw_words_contain("degrees_east degree_east degree_e degrees_e degreee degreese", unit))
        return LONGITUDE;
    if (tw_words_contain("degrees_north degree_north degree_n degrees_n degreen degreesn", unit))
        return LATITUDE;
    if ((*unit && !STARTS_WITH(unit, "deg")) || is_rotated_axis(array))
        return OTHER;
    if (tw_words_contain("lon longitude", name))
        return LONGITUDE;
    return tw_words_contain("lat latitude", name) ? LATITUDE : OTHER;
}

/* Whether the array runs along the raster's axes from `last` down to `first`, and no others. */
static bool spans(GDALMDArrayH array, const variable *shown, int first, int last)
{
    size_t count = 0;
    GDALDimensionH *dimensions = GDALMDArrayGetDimensions(array, &count);
    bool same = (int)count == last - first + 1;
    for (size_t i = 0; same && i < count; i++)
        same = strcmp(GDALDimensionGetFullName(dimensions[i]),
                      GDALDimensionGetFullName(dimension_of(shown, last - (int)i))) == 0;
    GDALReleaseDimensions(dimensions, count);
    return same;
}

static bool read_doubles(GDALMDArrayH array, const GUInt64 *start, const size_t *counts,
                         double *values)
{
    GDALExtendedDataTypeH type = GDALExtendedDataTypeCreate(GDT_Float64);
    const bool ok = GDALMDArrayRead(array, start, counts, NULL, NULL, type, values, NULL, 0);
    GDALExtendedDataTypeRelease(type);
    return ok;
}

static double *read_centres(GDALMDArrayH array, size_t count)
{
    double *centres = VSIMalloc2(count, sizeof *centres);
    if (!centres || GDALMDArrayGetTotalElementsCount(array) != count ||
        !read_doubles(array, (const GUInt64[]){0}, &count, centres)) {
        VSIFree(centres);
        return NULL;
    }
    int has_scale = FALSE;
    int has_offset = FALSE;
    const double scale = GDALMDArrayGetScale(array, &has_scale);
    const double offset = GDALMDArrayGetOffset(array, &has_offset);
    for (size_t i = 0; i < count; i++)
        centres[i] = centres[i] * (has_scale ? scale : 1) + (has_offset ? offset : 0);
    return centres;
}

/* How many pixels of a row are the same in the variable's row `stored`. */
static size_t count_alike(const variable *shown, const double *pixels, int stored, double *scratch)
{
    const size_t width = (size_t)GDALGetRasterXSize(shown->raster);
    GUInt64 start[MOST_DIMENSIONS] = {0};
    size_t counts[MOST_DIMENSIONS];
    for (size_t i = 0; i < shown->dimension_count; i++)
        counts[i] = i + 1 < shown->dimension_count ? 1 : width;
    start[shown->dimension_count - 2] = (GUInt64)stored;
    size_t alike = 0;
    if (read_doubles(shown->array, start, counts, scratch))
        for (size_t i = 0; i < width; i++)
            alike += scratch[i] == pixels[i];
    return alike;
}

/* GDAL turns the rows over by rules that differ between its versions and with its settings, so the
 * pixels are asked. Where they cannot tell, the answer is `usual`. */
static bool is_turned_over(const variable *shown, bool usual)
{
    const int width = GDALGetRasterXSize(shown->raster);
    const int height = GDALGetRasterYSize(shown->raster);
    double *pixels = VSIMalloc3(2, (size_t)width, sizeof *pixels);
    size_t straight = 0;
    size_t turned = 0;
    for (int i = 0; pixels && i < PROBED_ROWS && straight == turned; i++) {
        const int row = (int)((double)height * i / PROBED_ROWS);
        if (GDALRasterIO(GDALGetRasterBand(shown->raster, 1), GF_Read, 0, row, width, 1, pixels,
                         width, 1, GDT_Float64, 0, 0) != CE_None)
            break;
        straight = count_alike(shown, pixels, row, pixels + width);
        turned = count_alike(shown, pixels, height - 1 - row, pixels + width);
    }
    VSIFree(pixels);
    return straight == turned ? usual : turned > straight;
}

static void put_rows_in_order(const variable *shown, tw_cf_grid *grid)
{
    double *centres = grid->centres[1];
    const int height = GDALGetRasterYSize(shown->raster);
    double geotransform[6];
    const bool turned = GDALGetGeoTransform(shown->raster, geotransform) == CE_None
                            ? (centres[height - 1] - centres[0]) * geotransform[5] < 0
                            : is_turned_over(shown, grid->longitude != 1);
    for (int i = 0; turned && i < height / 2; i++) {
        const double first = centres[i];
        centres[i] = centres[height - 1 - i];
        centres[height - 1 - i] = first;
    }
}

static char **add_geolocation(char **metadata, const variable *shown, GDALMDArrayH array,
                              coordinate_kind kind)
{
    char *name = tw_format("NETCDF:\"%s\":%s", GDALGetDescription(shown->file),
                           GDALMDArrayGetFullName(array));
    metadata = CSLSetNameValue(metadata, kind == LONGITUDE ? "X_DATASET" : "Y_DATASET", name);
    CPLFree(name);
    metadata = CSLSetNameValue(metadata, "GEOREFERENCING_CONVENTION", "PIXEL_CENTER");
    return CSLSetNameValue(metadata, "SRS", SRS_WKT_WGS84_LAT_LONG);
}

static void read_axis(tw_cf_grid *grid, const variable *shown, int axis, GDALMDArrayH array,
                      coordinate_kind kinds[2])
{
    if (!spans(array, shown, axis, axis))
        return;
    VSIFree(grid->centres[axis]);
    grid->centres[axis] = read_centres(array, (size_t)(axis ? GDALGetRasterYSize(shown->raster)
                                                            : GDALGetRasterXSize(shown->raster)));
    grid->has_coordinates = true;
    kinds[axis] = kind_of(array);
}

/* Longitude and latitude need not be named after a dimension, nor listed by the variable. */
static void search_group(tw_cf_grid *grid, const variable *shown, coordinate_kind kinds[2])
{
    char **names = GDALGroupGetMDArrayNames(shown->group, NULL);
    for (char **name = names; name && *name; name++) {
        GDALMDArrayH array = GDALGroupOpenMDArray(shown->group, *name, NULL);
        const coordinate_kind kind = array ? kind_of(array) : OTHER;
        grid->has_coordinates |= kind != OTHER;
        for (int axis = 0; kind != OTHER && axis < 2; axis++)
            if (kinds[axis] == OTHER)
                read_axis(grid, shown, axis, array, kinds);
        if (kind != OTHER && spans(array, shown, 0, 1))
            grid->geolocation = add_geolocation(grid->geolocation, shown, array, kind);
        GDALMDArrayRelease(array);
    }
    CSLDestroy(names);
    if (!CSLFetchNameValue(grid->geolocation, "X_DATASET") ||
        !CSLFetchNameValue(grid->geolocation, "Y_DATASET")) {
        CSLDestroy(grid->geolocation);
        grid->geolocation = NULL;
    }
}

static void read_grid(tw_cf_grid *grid, const variable *shown)
{
    coordinate_kind kinds[2] = {OTHER, OTHER};
    for (int axis = 0; axis < 2; axis++) {
        GDALMDArrayH array = GDALDimensionGetIndexingVariable(dimension_of(shown, axis));
        if (array)
            read_axis(grid, shown, axis, array, kinds);
        GDALMDArrayRelease(array);
    }
    if (!GDALGetSpatialRef(shown->raster) && (kinds[0] == OTHER || kinds[1] == OTHER))
        search_group(grid, shown, kinds);
    if (kinds[0] != OTHER && kinds[1] != OTHER && kinds[0] != kinds[1])
        grid->longitude = kinds[1] == LONGITUDE;
    if (grid->centres[1])
        put_rows_in_order(shown, grid);
}

void tw_cf_grid_read(tw_cf_grid *grid, GDALDatasetH dataset)
{
    *grid = (tw_cf_grid){.longitude = -1};
    variable shown;
    const tw_quiet quiet = tw_quiet_begin();
    if (open_variable(&shown, dataset))
        read_grid(grid, &shown);
    close_variable(&shown);
    tw_quiet_end(quiet);
}

void tw_cf_grid_free(tw_cf_grid *grid)
{
    VSIFree(grid->centres[0]);
    VSIFree(grid->centres[1]);
    CSLDestroy(grid->geolocation);
    *grid = (tw_cf_grid){.longitude = -1};
}

const char *tw_cf_grid_mapping(GDALDatasetH dataset)
{
    return GDALGetMetadataItem(GDALGetRasterBand(dataset, 1), "grid_mapping", NULL);
}

static double mapping_parameter(GDALDatasetH dataset, const char *name, double otherwise)
{
    char *key = tw_format("%s#%s", tw_cf_grid_mapping(dataset), name);
    const char *text = GDALGetMetadataItem(dataset, key, NULL);
    CPLFree(key);
    return text ? CPLAtof(text) : otherwise;
}

/* CF 1.10, appendix F. With no figure stated, the unrotated places are taken to be on WGS 84, as
 * GDAL takes them for the other grid mappings. */
char *tw_cf_rotated_pole(GDALDatasetH dataset)
{
    if (!tw_cf_grid_mapping(dataset))
        return NULL;
    const double lon = mapping_parameter(dataset, "grid_north_pole_longitude", NAN);
    const double lat = mapping_parameter(dataset, "grid_north_pole_latitude", NAN);
    const double turn = mapping_parameter(dataset, "north_pole_grid_longitude", 0);
    if (!isfinite(lon + lat + turn))
        return NULL;
    return tw_format("+proj=ob_tran +o_proj=longlat +o_lon_p=%s +o_lat_p=%s +lon_0=%s +datum=WGS84",
                     tw_number_text(turn).chars, tw_number_text(lat).chars,
                     tw_number_text(remainder(lon + 180, 360)).chars);
}
