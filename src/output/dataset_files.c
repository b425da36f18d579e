#include "output/dataset_files.h"

#include <string.h>

#include <cpl_string.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include "base/drivers.h"
#include "base/files.h"
#include "base/gdal_scope.h"
#include "base/strings.h"

static const char FIND_MATCHES_OPTION[] = "USE_OSR_FIND_MATCHES";

/* Formats that refer to other datasets, which GDAL lists as if they were parts. */
static const char virtual_formats[] = "VRT OGR_VRT TRIWARP GTI";

/* Formats whose list is not worth opening them for: that would read the whole file, call a server,
 * or write a file. */
static const char unopened_formats[] =
    "GeoJSON GeoJSONSeq ESRIJSON TopoJSON GML GMLAS NAS KML LIBKML GPX GeoRSS OSM XLSX XLS ODS DXF "
    "XYZ PDF SVG GPKG SQLite MBTiles FlatGeobuf GRIB WMS WMTS WCS WFS STACIT STACTA";

typedef struct {
    const char *driver;
    const char *extensions;
} sidecar_rule;

static const sidecar_rule unlisted_sidecars[] = {
    {"ESRI_Shapefile", "prj qpj cpg qix sbn sbx idm"},
    {"CSV", "csvt"},
    {"GML", "xsd gfs"},
    {"ILWIS", "csy grf mp#"},
    {"MRF", "idx ppg pjg ptf pzp lrc til"},
    {"SIGDEM", "prj"},
};

static const sidecar_rule written_sidecars[] = {
    {"ESRI_Shapefile", "dbf prj"},
    {"CSV DXF DGN AAIGrid SAGA SIGDEM", "prj"},
    {"EHdr", "hdr prj"},
    {"ENVI", "hdr"},
    {"GML", "xsd"},
    {"MapInfo_File", "dat map"},
    {"PAux", "aux"},
};

static char **extensions_of(GDALDriverH driver, const sidecar_rule *rules, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (tw_driver_is(driver, rules[i].driver))
            return CSLTokenizeString2(rules[i].extensions, " ", 0);
    return NULL;
}

/* Takes over `path`, which may be NULL. */
static char **add_if_present(char **paths, char *path)
{
    if (path && CSLFindStringCaseSensitive(paths, path) < 0 && tw_path_exists(path))
        paths = CSLAddString(paths, path);
    CPLFree(path);
    return paths;
}

static char **add_suffixed(char **paths, const char *path, const char *suffixes)
{
    char **words = CSLTokenizeString2(suffixes, " ", 0);
    for (char **word = words; *word; word++)
        paths = add_if_present(paths, tw_format("%s%s", path, *word));
    CSLDestroy(words);
    return paths;
}

static char **add_unlisted(char **paths, const char *path, GDALDriverH driver)
{
    char **extensions = extensions_of(driver, unlisted_sidecars, TW_COUNT(unlisted_sidecars));
    for (char **extension = extensions; extension && *extension; extension++)
        paths = add_if_present(paths, tw_find_sidecar(path, *extension));
    CSLDestroy(extensions);
    if (tw_driver_has(driver, GDAL_DCAP_RASTER))
        paths = add_suffixed(paths, path, ".aux.xml .ovr .ovr.aux.xml .msk .msk.ovr");
    if (tw_is_sqlite_format(driver))
        paths = add_suffixed(paths, path, "-journal -wal -shm");
    return paths;
}

/* GDAL finds geometry in a CSV file only under the name WKT. triwarp also takes coordinates. */
static bool has_coordinate_column(OGRLayerH layer)
{
    static const char *const starts[] = {"lon", "lng", "east", "x"};
    OGRFeatureDefnH schema = OGR_L_GetLayerDefn(layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(schema); i++)
        for (size_t k = 0; k < TW_COUNT(starts); k++)
            if (STARTS_WITH_CI(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(schema, i)), starts[k]))
                return true;
    return false;
}

static bool is_placed_by_prj(GDALDatasetH dataset)
{
    double geotransform[6];
    if (GDALGetRasterCount(dataset) > 0)
        return !GDALGetSpatialRef(dataset) && GDALGetGeoTransform(dataset, geotransform) == CE_None;
    OGRLayerH layer =
        GDALDatasetGetLayerCount(dataset) > 0 ? GDALDatasetGetLayer(dataset, 0) : NULL;
    if (!layer)
        return false;
    const bool has_geometry = OGR_L_GetGeomType(layer) != wkbNone;
    if (tw_driver_is(GDALGetDatasetDriver(dataset), "CSV"))
        return has_geometry || has_coordinate_column(layer);
    OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(layer);
    return has_geometry && (!crs || OSRIsLocal(crs));
}

/* The same for a format that is not opened. GML names its CRS with the first geometry. */
static bool lacks_crs_unopened(GDALDriverH driver, const char *path)
{
    if (!tw_driver_is(driver, "GML"))
        return tw_driver_is(driver, "DXF XYZ");
    char start[1 << 14] = "";
    VSILFILE *file = VSIFOpenL(path, "rb");
    if (file) {
        VSIFReadL(start, 1, sizeof start - 1, file);
        VSIFCloseL(file);
    }
    return !strstr(start, "srsName");
}

/* GDAL opens a Shapefile by its .dbf or .shx too. */
static bool is_shapefile_part(GDALDriverH driver, const char *path)
{
    if (!tw_driver_is(driver, "ESRI_Shapefile"))
        return false;
    if (!EQUAL(tw_extension(path), "dbf"))
        return EQUAL(tw_extension(path), "shx");
    char *shp = tw_find_sidecar(path, "shp");
    char *shx = tw_find_sidecar(path, "shx");
    const bool is_part = shp || shx;
    CPLFree(shx);
    CPLFree(shp);
    return is_part;
}

static bool is_too_short(GDALDatasetH dataset, const char *path)
{
    VSIStatBufL status;
    if (!tw_driver_is(GDALGetDatasetDriver(dataset), "ENVI EHdr GenBin PAux") ||
        GDALGetRasterCount(dataset) == 0 || VSIStatL(path, &status) != 0)
        return false;
    const GDALDataType type = GDALGetRasterDataType(GDALGetRasterBand(dataset, 1));
    return (double)status.st_size < (double)GDALGetRasterXSize(dataset) *
                                        GDALGetRasterYSize(dataset) * GDALGetRasterCount(dataset) *
                                        GDALGetDataTypeSizeBytes(type);
}

/* Returns whether the dataset needs a .prj. */
static bool ask_driver(tw_dataset_files *files, const char *path)
{
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_RASTER | GDAL_OF_VECTOR, NULL, NULL, NULL);
    if (!dataset)
        return tw_driver_is(files->driver, "CSV");
    files->driver = GDALGetDatasetDriver(dataset);
    /* Some drivers list a sidecar only once they have had to read it. */
    const bool needs_prj = is_placed_by_prj(dataset);
    char **listed = GDALGetFileList(dataset);
    for (char **file = listed; file && *file; file++)
        files->paths = add_if_present(files->paths, CPLStrdup(*file));
    CSLDestroy(listed);
    files->is_too_short = is_too_short(dataset, path);
    GDALClose(dataset);
    return needs_prj;
}

tw_dataset_files tw_dataset_files_find(const char *path)
{
    tw_dataset_files files = {.paths = CSLAddString(NULL, path)};
    VSIStatBufL status;
    if (VSIStatL(path, &status) != 0 || !VSI_ISREG(status.st_mode))
        return files;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    files.driver = GDALIdentifyDriver(path, NULL);
    if (is_shapefile_part(files.driver, path))
        files.driver = NULL;
    bool needs_prj = lacks_crs_unopened(files.driver, path);
    files.refers_to_others = tw_driver_is(files.driver, virtual_formats);
    if (files.driver && !files.refers_to_others && !tw_driver_is(files.driver, unopened_formats)) {
        /* The Shapefile driver would search PROJ's database for a CRS like that of the .prj, which
         * can take a third of a second. */
        char *saved = tw_config_set(FIND_MATCHES_OPTION, "NO");
        needs_prj = ask_driver(&files, path);
        tw_config_restore(FIND_MATCHES_OPTION, saved);
    }
    CPLPopErrorHandler();
    if (files.driver)
        files.paths = add_unlisted(files.paths, path, files.driver);
    files.prj = needs_prj ? tw_find_sidecar(path, "prj") : NULL;
    return files;
}

void tw_dataset_files_free(tw_dataset_files *files)
{
    CSLDestroy(files->paths);
    CPLFree(files->prj);
    *files = (tw_dataset_files){0};
}

bool tw_shares_stem(const char *name, const char *owner)
{
    const char *dot = strrchr(owner, '.');
    const size_t length = dot && dot != owner ? (size_t)(dot - owner) : strlen(owner);
    return EQUALN(name, owner, length) && (name[length] == '.' || name[length] == '\0');
}

bool tw_is_folder_format(GDALDriverH driver)
{
    return tw_driver_is(driver, "OpenFileGDB FileGDB Zarr MVT MFF2");
}

bool tw_is_sqlite_format(GDALDriverH driver)
{
    return tw_driver_is(driver, "GPKG SQLite MBTiles Rasterlite");
}

bool tw_is_connection(const char *name)
{
    if (STARTS_WITH_CI(name, "postgresql://") || STARTS_WITH_CI(name, "postgres://"))
        return true;
    static const char *const prefixes[] = {
        "PG:", "MySQL:", "MSSQL:", "OCI:", "ODBC:", "HANA:", "ES:", "MongoDBv3:", "CARTO:", "NGW:"};
    for (size_t i = 0; i < TW_COUNT(prefixes); i++)
        if (STARTS_WITH_CI(name, prefixes[i]))
            return !tw_path_exists(name);
    return false;
}

char **tw_predict_sidecars(const char *destination, GDALDriverH driver, CSLConstList options)
{
    if (!*tw_extension(destination) || tw_words_contain("zip shz mif", tw_extension(destination)))
        return NULL;
    char **extensions = extensions_of(driver, written_sidecars, TW_COUNT(written_sidecars));
    if (CSLFetchBoolean(options, "WORLDFILE", FALSE))
        extensions = CSLAddString(extensions, "wld");
    if (CSLFetchBoolean(options, "TFW", FALSE))
        extensions = CSLAddString(extensions, "tfw");
    for (char **extension = extensions; extension && *extension; extension++) {
        char *path = tw_with_extension(destination, *extension);
        CPLFree(*extension);
        *extension = path;
    }
    return extensions;
}
