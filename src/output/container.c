#include "output/container.h"

#include <string.h>

#include <cpl_string.h>
#include <ogr_api.h>

#include "base/drivers.h"
#include "base/files.h"
#include "base/strings.h"
#include "output/formats.h"
#include "output/sqlite.h"
#include "output/upload.h"

static bool appends(const tw_output_options *options, CSLConstList creation_options)
{
    return CSLFetchBoolean(creation_options, "APPEND_SUBDATASET", FALSE) &&
           !tw_is_stream(options->destination) && tw_path_exists(options->destination);
}

bool tw_container_check(const tw_output_options *options, CSLConstList creation_options,
                        tw_error *error)
{
    tw_output_options checked = *options;
    checked.update = appends(options, creation_options);
    /* Any other driver would write over the file. */
    if (checked.update && !tw_driver_is(options->driver, "GTiff GPKG Zarr PDS4 NITF"))
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "triwarp cannot add a raster to a file in the format %s; leave out APPEND_SUBDATASET",
            GDALGetDriverShortName(options->driver));
    if (!tw_staging_check(&checked, error))
        return false;
    tw_sqlite_header header = {0};
    const bool is_rasterlite = tw_driver_is(options->driver, "Rasterlite") &&
                               !tw_is_stream(options->destination) &&
                               tw_path_exists(options->destination);
    if (is_rasterlite && !tw_sqlite_read_header(options->destination, &header, error))
        return false;
    return !header.is_database ||
           tw_fail(error, TW_ERROR_OUTPUT,
                   "Rasterlite cannot replace one table of the database %s; remove the file, or "
                   "write a GeoPackage",
                   options->destination);
}

typedef struct {
    bool has_others, has_raster, has_layer; /* the last two: of the name to be written */
} contents;

static bool count_rows(GDALDatasetH package, const char *query, GIntBig *count)
{
    OGRLayerH result = GDALDatasetExecuteSQL(package, query, NULL, NULL);
    OGRFeatureH row = result ? OGR_L_GetNextFeature(result) : NULL;
    *count = row ? OGR_F_GetFieldAsInteger64(row, 0) : 0;
    const bool ok = row != NULL;
    OGR_F_Destroy(row);
    if (result)
        GDALDatasetReleaseResultSet(package, result);
    return ok;
}

static bool read_contents(GDALDatasetH package, const char *table, contents *found)
{
    char *literal = CPLEscapeString(table, -1, CPLES_SQL);
    char *named = tw_format("SELECT count(*) FROM gpkg_contents WHERE lower(table_name) = "
                            "lower('%s') AND data_type IN ('tiles', '2d-gridded-coverage')",
                            literal);
    GIntBig rasters = 0, tables = 0;
    const bool ok =
        count_rows(package, named, &rasters) &&
        count_rows(package,
                   "SELECT count(*) FROM sqlite_master WHERE type IN ('table', 'view') AND "
                   "name NOT GLOB 'gpkg_*' AND name NOT GLOB 'sqlite_*'",
                   &tables);
    *found = (contents){.has_others = tables > rasters, .has_raster = rasters > 0};
    for (int i = 0; i < GDALDatasetGetLayerCount(package); i++)
        found->has_layer |= EQUAL(OGR_L_GetName(GDALDatasetGetLayer(package, i)), table);
    CPLFree(named);
    CPLFree(literal);
    return ok;
}

static bool drop_table(GDALDatasetH package, const char *table)
{
    char *command = tw_format("DELLAYER:%s", table);
    CPLErrorReset();
    GDALDatasetExecuteSQL(package, command, NULL, NULL);
    CPLFree(command);
    return CPLGetLastErrorType() < CE_Failure;
}

/* Returns with `*is_empty` set if the staged GeoPackage holds nothing that is to be kept. */
static bool make_room(const tw_staging *staging, const char *table, bool *is_empty, tw_error *error)
{
    const char *name = staging->options.destination;
    const bool overwrite = staging->options.overwrite;
    CPLErrorReset();
    GDALDatasetH package =
        GDALOpenEx(staging->staged, GDAL_OF_VECTOR | GDAL_OF_UPDATE | GDAL_OF_VERBOSE_ERROR,
                   (const char *const[]){"GPKG", NULL}, NULL, NULL);
    contents found = {0};
    bool ok = (package && read_contents(package, table, &found)) ||
              tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot update %s", name);
    if (ok && (found.has_layer || (found.has_raster && !overwrite)))
        ok = tw_fail(error, TW_ERROR_OUTPUT, "%s already has a %s %s; use %s-co RASTER_TABLE=NAME",
                     name, found.has_layer ? "vector layer" : "raster", table,
                     found.has_layer ? "" : "-overwrite or ");
    *is_empty = !found.has_others && overwrite;
    if (ok && found.has_raster && !*is_empty && !drop_table(package, table))
        ok =
            tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot replace the raster %s of %s", table, name);
    return tw_close_written(&package, name, ok ? error : NULL) && ok &&
           tw_staging_verify(staging, error);
}

/* The log holds changes that a copy would lack, and would be applied to the file that replaces it.
 */
static bool check_not_in_use(const char *path, tw_error *error)
{
    char *absolute = tw_absolute_path(path);
    char *log = tw_format("%s-wal", absolute);
    char *journal = tw_format("%s-journal", absolute);
    const bool in_use = tw_path_exists(log) || tw_path_exists(journal);
    CPLFree(journal);
    CPLFree(log);
    CPLFree(absolute);
    return !in_use || tw_fail(error, TW_ERROR_OUTPUT,
                              "%s is open in another program, or was left so; close it there, or "
                              "open it once with ogrinfo",
                              path);
}

bool tw_container_open(tw_staging *staging, const tw_output_options *options,
                       char ***creation_options, tw_error *error)
{
    *staging = (tw_staging){0};
    const char *path = options->destination;
    tw_sqlite_header header = {0};
    const bool may_be_package =
        tw_driver_is(options->driver, "GPKG") && !tw_is_stream(path) && tw_path_exists(path);
    if (!tw_container_check(options, *creation_options, error) ||
        (may_be_package && !tw_sqlite_read_header(path, &header, error)) ||
        (header.is_database && !check_not_in_use(path, error)))
        return false;
    tw_output_options staged = *options;
    staged.update = header.is_database || appends(options, *creation_options);
    if (!tw_staging_open(staging, &staged, error))
        return false;
    if (header.is_database) {
        if (!CSLFetchNameValue(*creation_options, "RASTER_TABLE"))
            *creation_options =
                CSLSetNameValue(*creation_options, "RASTER_TABLE", CPLGetBasename(path));
        bool is_empty = false;
        if (!make_room(staging, CSLFetchNameValue(*creation_options, "RASTER_TABLE"), &is_empty,
                       error) ||
            (is_empty && !tw_staging_restart(staging, error)))
            return false;
    }
    *creation_options = CSLSetNameValue(*creation_options, "APPEND_SUBDATASET",
                                        staging->options.update ? "YES" : NULL);
    /* The history would hold the staged path, under a checksum. */
    if (tw_driver_is(options->driver, "netCDF") &&
        !CSLFetchNameValue(*creation_options, "WRITE_GDAL_HISTORY"))
        *creation_options = CSLSetNameValue(*creation_options, "WRITE_GDAL_HISTORY", "NO");
    return true;
}
