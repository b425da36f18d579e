#include "view/source.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/files.h"
#include "view/csv.h"

static void set_path(tw_source *source, char *path)
{
    CPLFree(source->path);
    source->path = path;
}

static bool try_open(tw_source *source)
{
    if (source->dataset)
        GDALClose(source->dataset);
    CPLErrorReset();
    source->dataset =
        GDALOpenEx(source->path, GDAL_OF_RASTER | GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR,
                   source->is_table ? (const char *const[]){"CSV", NULL} : NULL,
                   (const char *const *)source->open_options, NULL);
    return source->dataset != NULL;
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
    if (count == 1 || (count > 1 && one_folder_of_shapefiles))
        set_path(source, tw_format("%s/%s", archive, count == 1 ? found : CPLGetPath(found)));
    else
        set_path(source, CPLStrdup(archive));
    CSLDestroy(entries);
    CPLFree(archive);
}

static bool tidy_csv(tw_source *source, tw_error *error)
{
    char *tidy = scratch_file(source, CPLSPrintf("%s.csv", CPLGetBasename(source->path)), error);
    char *prj = tw_find_sidecar(source->path, "prj");
    tw_projection *recorded = prj ? tw_projection_create(prj, NULL) : NULL;
    const tw_projection *known = source->options.override ? source->options.override : recorded;
    const bool ok =
        tidy && tw_csv_tidy(source->path, tidy, known && !tw_projection_is_geographic(known),
                            &source->open_options, source->options.feedback, error);
    if (!ok && error && !strstr(error->message, source->name))
        tw_error_prefix(error, "%s", source->name);
    tw_projection_destroy(recorded);
    CPLFree(prj);
    set_path(source, tidy);
    source->is_table = true;
    return ok;
}

/* Returns how much was examined: a run that reaches the end may go on in the next block. */
static size_t count_runs(const unsigned char *bytes, size_t size, size_t *utf8, size_t *other)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < size; i++)
        bits |= bytes[i];
    for (size_t at = 0; bits >= 0x80 && at < size; at++) {
        size_t run = 0;
        while (at + run < size && bytes[at + run] >= 0x80)
            run++;
        if (run > 0 && at > 0 && at + run == size)
            return at;
        if (run > 0)
            ++*(CPLIsUTF8((const char *)bytes + at, (int)run) ? utf8 : other);
        at += run;
    }
    return size;
}

/* Counts the first runs of non-ASCII bytes in a .dbf's records that are, and are not, UTF-8. */
static void count_foreign_text(const char *dbf, size_t *utf8, size_t *other)
{
    enum {
        ENOUGH = 200,
        FARTHEST = 256 << 20
    };
    unsigned char bytes[1 << 16];
    VSILFILE *file = dbf ? VSIFOpenL(dbf, "rb") : NULL;
    if (!file)
        return;
    size_t size = VSIFReadL(bytes, 1, 32, file);
    size_t at = size == 32 ? bytes[8] + 256 * (size_t)bytes[9] : FARTHEST;
    while (size > 0 && at < FARTHEST && *utf8 + *other < ENOUGH &&
           VSIFSeekL(file, at, SEEK_SET) == 0) {
        size = VSIFReadL(bytes, 1, sizeof bytes, file);
        at += count_runs(bytes, size, utf8, other);
    }
    VSIFCloseL(file);
}

/* With no .cpg file, GDAL takes a .dbf for Latin-1 or for UTF-8, whatever is in it. */
static bool settle_encoding(tw_source *source)
{
    if (!tw_driver_is(GDALGetDatasetDriver(source->dataset), "ESRI_Shapefile") ||
        GDALDatasetGetLayerCount(source->dataset) != 1 ||
        CSLFetchNameValue(source->open_options, "ENCODING") ||
        CPLGetConfigOption("SHAPE_ENCODING", NULL))
        return true;
    OGRLayerH layer = GDALDatasetGetLayer(source->dataset, 0);
    const char *language = GDALGetMetadataItem(layer, "LDID_VALUE", "SHAPEFILE");
    if (GDALGetMetadataItem(layer, "CPG_VALUE", "SHAPEFILE") ||
        (language && !EQUAL(language, "87")))
        return true;
    char *dbf = tw_find_sidecar(source->path, "dbf");
    size_t utf8 = 0;
    size_t other = 0;
    count_foreign_text(dbf, &utf8, &other);
    CPLFree(dbf);
    if (utf8 + other == 0)
        return true;
    if (other >= utf8 && !language)
        tw_warn(source->options.feedback,
                "%s does not name its encoding; taking it as Windows-1252 "
                "(-oo ENCODING=... overrides)",
                source->name);
    source->open_options =
        CSLSetNameValue(source->open_options, "ENCODING", other >= utf8 ? "CP1252" : "UTF-8");
    return try_open(source);
}

static bool explain_failure(const tw_source *source, tw_error *error)
{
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
                          .open_options = CSLDuplicate(options->open_options),
                          .options = *options};
    struct stat status;
    const bool standard = tw_is_standard_stream(path);
    const bool piped = standard || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
    if (piped && !save_stream(source, standard ? "/vsistdin/" : path, error))
        return false;
    if (EQUAL(tw_extension(source->path), "zip") && tw_path_exists(source->path))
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
    if (source->dataset)
        GDALClose(source->dataset);
    tw_remove_tree(source->scratch);
    CPLFree(source->scratch);
    CPLFree(source->name);
    CPLFree(source->path);
    CSLDestroy(source->open_options);
    *source = (tw_source){0};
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

bool tw_source_is_raster(const tw_source *source)
{
    return GDALDatasetGetLayerCount(source->dataset) == 0 &&
           (GDALGetRasterCount(source->dataset) > 0 ||
            GDALGetMetadata(source->dataset, "SUBDATASETS"));
}
