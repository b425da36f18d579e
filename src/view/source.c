#include "view/source.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cpl_string.h>
#include <ogr_api.h>

#include "base/drivers.h"
#include "base/files.h"
#include "base/gdal_scope.h"
#include "view/csv.h"
#include "view/encoding.h"

static void set_path(tw_source *source, char *path)
{
    CPLFree(source->path);
    source->path = path;
}

static void close_dataset(tw_source *source)
{
    char *old_value = tw_config_set(TW_GZIP_INDEX_OPTION, "NO");
    if (source->dataset && source->path)
        GDALClose(source->dataset);
    source->dataset = NULL;
    tw_config_restore(TW_GZIP_INDEX_OPTION, old_value);
}

/* One connection string serves both of PostGIS's drivers, and only the raster one has "table=". */
static unsigned kinds_to_open(const tw_source *source)
{
    const char *name = source->name;
    if (!STARTS_WITH_CI(name, "PG:") && !STARTS_WITH(name, "postgresql://"))
        return GDAL_OF_RASTER | GDAL_OF_VECTOR;
    return source->options.wants_raster || strstr(name, "table=") ? GDAL_OF_RASTER : GDAL_OF_VECTOR;
}

static bool try_open(tw_source *source)
{
    static const char *const csv[] = {"CSV", NULL};
    close_dataset(source);
    char *old_value = tw_config_set(TW_GZIP_INDEX_OPTION, "NO");
    CPLErrorReset();
    source->dataset =
        GDALOpenEx(source->path, kinds_to_open(source) | GDAL_OF_VERBOSE_ERROR,
                   source->is_table ? csv : (const char *const *)source->options.formats,
                   (const char *const *)source->open_options, NULL);
    tw_config_restore(TW_GZIP_INDEX_OPTION, old_value);
    return source->dataset != NULL;
}

/* After '@', an option is passed over without a warning by the drivers that lack it. */
static char **open_options_of(const tw_source_options *options)
{
    char **list = NULL;
    for (CSLConstList option = options->open_options; option && *option; option++) {
        char *word = tw_format("%s%s", STARTS_WITH_CI(*option, "ENCODING=") ? "@" : "", *option);
        list = CSLAddString(list, word);
        CPLFree(word);
    }
    /* Reading a GML file must not leave a .gfs beside it. */
    if (!CSLFetchNameValue(list, "WRITE_GFS"))
        list = CSLAddString(list, "@WRITE_GFS=NO");
    if (options->wants_native_data && !CSLFetchNameValue(list, "NATIVE_DATA"))
        list = CSLAddString(list, "@NATIVE_DATA=YES");
    return list;
}

static void start_watch(tw_source *source)
{
    if (tw_is_virtual(source->path) || !tw_path_exists(source->path))
        return;
    char *folder = tw_folder_of(source->path);
    char *absolute = tw_absolute_path(*folder ? folder : ".");
    char *path = tw_join_path(absolute, CPLGetFilename(source->path));
    source->watch = tw_watch_start(absolute);
    set_path(source, tw_format(TW_WATCH_PREFIX "%s", path));
    CPLFree(path);
    CPLFree(absolute);
    CPLFree(folder);
}

static char *scratch_file(tw_source *source, const char *name, tw_error *error)
{
    if (!source->scratch)
        source->scratch = tw_scratch_create(error);
    return source->scratch ? tw_format("%s/%s", source->scratch, name) : NULL;
}

/* Drivers need to seek, so a stream is saved first. Those that go by extension get the one that
 * its first bytes call for. */
static bool save_stream(tw_source *source, const char *stream, tw_error *error)
{
    char *saved = scratch_file(source, "stdin", error);
    if (!saved)
        return false;
    const bool ok = tw_copy_file(stream, saved, error);
    set_path(source, saved);
    char start[8] = "";
    VSILFILE *file = ok ? VSIFOpenL(saved, "rb") : NULL;
    if (!file)
        return false;
    VSIFReadL(start, 1, sizeof start - 1, file);
    VSIFCloseL(file);
    const char *extension = STARTS_WITH(start, "SQLite") ? "gpkg" : NULL;
    extension = STARTS_WITH(start, "PK\3\4") ? "zip" : extension;
    if (extension) {
        set_path(source, tw_with_extension(saved, extension));
        VSIRename(CPLFormFilename(source->scratch, "stdin", NULL), source->path);
    }
    return true;
}

/* A download holds one dataset among read-me files, or a folder of shapefiles. */
static void look_inside_zip(tw_source *source)
{
    char *archive = STARTS_WITH(source->path, "/vsizip/") ? CPLStrdup(source->path)
                                                          : tw_format("/vsizip/{%s}", source->path);
    char **entries = VSIReadDirRecursive(archive);
    const char *found = NULL;
    size_t count = 0;
    bool one_folder_of_shapefiles = true;
    for (char **entry = entries; entry && *entry; entry++) {
        char extension[16];
        CPLStrlcpy(extension, tw_extension(*entry), sizeof extension);
        if (strstr(*entry, "__MACOSX") ||
            !tw_words_contain("shp gpkg geojson fgb gml kml tif tiff img jp2 nc asc",
                              CPLStrlwr(extension)))
            continue;
        const size_t folder = (size_t)(CPLGetFilename(*entry) - *entry);
        one_folder_of_shapefiles &=
            EQUAL(extension, "shp") &&
            (!found || (CPLGetFilename(found) == found + folder && EQUALN(found, *entry, folder)));
        found = *entry;
        count++;
    }
    if (count == 1 || (count > 1 && one_folder_of_shapefiles && *CPLGetPath(found)))
        set_path(source, tw_format("%s/%s", archive, count == 1 ? found : CPLGetPath(found)));
    else
        set_path(source, CPLStrdup(archive));
    CSLDestroy(entries);
    CPLFree(archive);
}

static const char *stem_of(const char *path)
{
    return CPLGetBasename(EQUAL(tw_extension(path), "gz") ? CPLGetBasename(path) : path);
}

static bool tidy_csv(tw_source *source, tw_error *error)
{
    char *tidy = scratch_file(source, CPLSPrintf("%s.csv", stem_of(source->path)), error);
    char *prj = tw_find_sidecar(source->path, "prj");
    tw_projection *recorded = prj ? tw_projection_create(prj, NULL) : NULL;
    const tw_projection *known = source->options.override ? source->options.override : recorded;
    tw_csv_job csv = {.path = source->path,
                      .name = source->name,
                      .tidy = tidy,
                      .on_plane = known && !tw_projection_is_geographic(known),
                      .allows_plain_table = source->options.allows_plain_table,
                      .skips_bad_rows = source->options.skips_bad_rows,
                      .code_page = CSLFetchNameValue(source->options.open_options, "ENCODING"),
                      .feedback = source->options.feedback,
                      .open_options = source->open_options};
    const bool ok = tidy && tw_csv_tidy(&csv, error);
    source->open_options = csv.open_options;
    source->skipped_rows = csv.skipped_rows;
    if (!ok && error && !strstr(error->message, source->name))
        tw_error_prefix(error, "%s", source->name);
    tw_projection_destroy(recorded);
    CPLFree(prj);
    set_path(source, tidy);
    source->is_table = true;
    return ok;
}

/* With no .cpg file, GDAL takes a .dbf for Latin-1 or for UTF-8, whatever is in it. */
static bool settle_encoding(tw_source *source)
{
    if (CSLFetchNameValue(source->options.open_options, "ENCODING"))
        return true;
    const char *encoding = tw_shapefile_encoding(source->dataset, source->path, source->name,
                                                 source->options.feedback);
    if (!encoding)
        return true;
    source->open_options = CSLSetNameValue(source->open_options, "ENCODING", encoding);
    return try_open(source);
}

static bool explain_failure(const tw_source *source, tw_error *error)
{
    if (!tw_source_verify(source, error))
        return false;
    const bool is_local = !STARTS_WITH(source->name, "/vsi") && !strchr(source->name, ':') &&
                          !tw_is_standard_stream(source->name);
    if (is_local && access(source->name, R_OK) != 0)
        return tw_fail(error, TW_ERROR_INPUT, "cannot read %s: %s", source->name, strerror(errno));
    if (tw_is_folder(source->path) && STARTS_WITH(source->path, "/vsizip/"))
        return tw_fail(
            error, TW_ERROR_INPUT,
            "%s does not hold exactly one dataset; name one, as in /vsizip/FILE.zip/NAME.shp",
            source->name);
    return tw_fail_gdal(error, TW_ERROR_INPUT, "cannot open %s", source->name);
}

bool tw_source_open(tw_source *source, const char *name, const tw_source_options *options,
                    tw_error *error)
{
    bool is_csv = STARTS_WITH_CI(name, "CSV:");
    const char *path = name + (is_csv ? 4 : 0);
    *source = (tw_source){.name = CPLStrdup(path),
                          .path = CPLStrdup(path),
                          .open_options = open_options_of(options),
                          .options = *options};
    struct stat status;
    const bool standard = tw_is_standard_stream(path);
    const bool piped = standard || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
    if (piped && !save_stream(source, standard ? "/vsistdin/" : path, error))
        return false;
    if (options->is_watched && !piped)
        start_watch(source);
    const char *extension = tw_extension(source->path);
    if (EQUAL(extension, "gz") && !tw_is_virtual(source->path) && tw_path_exists(source->path))
        set_path(source, tw_format("/vsigzip/%s", source->path));
    else if (EQUAL(extension, "zip") && tw_path_exists(source->path))
        look_inside_zip(source);

    is_csv |= tw_looks_like_csv(source->path) && tw_path_exists(source->path);
    if (!is_csv && try_open(source))
        return settle_encoding(source) || explain_failure(source, error);
    const bool may_be_csv = piped || (EQUAL(tw_extension(path), "txt") && tw_path_exists(path));
    if (!is_csv && !may_be_csv)
        return explain_failure(source, error);
    if (!is_csv) {
        explain_failure(source, error);
        return tidy_csv(source, piped ? NULL : error) && try_open(source);
    }
    return tidy_csv(source, error) && (try_open(source) || explain_failure(source, error));
}

void tw_source_close(tw_source *source)
{
    close_dataset(source);
    tw_watch_stop(source->watch);
    tw_remove_tree(source->scratch);
    CPLFree(source->scratch);
    CPLFree(source->name);
    CPLFree(source->path);
    CSLDestroy(source->open_options);
    *source = (tw_source){0};
}

void tw_source_borrow(tw_source *source, GDALDatasetH dataset, const tw_source_options *options)
{
    const char *name = GDALGetDescription(dataset);
    *source = (tw_source){
        .name = CPLStrdup(*name ? name : "the source"), .dataset = dataset, .options = *options};
}

bool tw_source_verify(const tw_source *source, tw_error *error)
{
    const int cause = tw_watch_cause(source->watch);
    return cause == 0 ||
           tw_fail(error, TW_ERROR_INPUT, "cannot read %s: %s", source->name, strerror(cause));
}

bool tw_source_uses(const tw_source *source, const char *path)
{
    if (!tw_path_exists(path))
        return false;
    char **files = CSLAddString(GDALGetFileList(source->dataset), source->name);
    bool used = false;
    for (char **file = files; *file; file++)
        used |= tw_same_file(*file, path);
    CSLDestroy(files);
    return used;
}

static bool has_geometry(GDALDatasetH dataset)
{
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++)
        if (OGR_L_GetGeomType(GDALDatasetGetLayer(dataset, i)) != wkbNone)
            return true;
    return false;
}

bool tw_source_is_raster(const tw_source *source)
{
    GDALDatasetH dataset = source->dataset;
    const bool has_bands = GDALGetRasterCount(dataset) > 0;
    if (!has_bands && !GDALGetMetadata(dataset, "SUBDATASETS"))
        return false;
    /* netCDF's driver makes a table of any variable of one dimension, such as the times. */
    if (tw_driver_is(GDALGetDatasetDriver(dataset), "netCDF"))
        return has_bands || !has_geometry(dataset);
    return GDALDatasetGetLayerCount(dataset) == 0;
}
