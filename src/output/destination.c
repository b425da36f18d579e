#include "output/destination.h"

#include <errno.h>
#include <string.h>

#include <cpl_string.h>
#include <ogr_api.h>
#include <sqlite3.h>

#include "base/drivers.h"
#include "base/files.h"
#include "output/dataset_files.h"
#include "output/formats.h"
#include "output/upload.h"

/* `driver` may be NULL for any. */
static bool open_for_update(tw_destination *destination, const char *path, GDALDriverH driver,
                            CSLConstList open_options)
{
    const char *const drivers[] = {driver ? GDALGetDriverShortName(driver) : NULL, NULL};
    CPLErrorReset();
    destination->dataset =
        GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_UPDATE | GDAL_OF_VERBOSE_ERROR,
                   driver ? drivers : NULL, (const char *const *)open_options, NULL);
    if (!destination->dataset)
        return false;
    destination->driver = GDALGetDatasetDriver(destination->dataset);
    destination->existed = true;
    return true;
}

static bool start_transaction(tw_destination *destination, tw_error *error)
{
    if (!GDALDatasetTestCapability(destination->dataset, ODsCTransactions))
        return true;
    CPLErrorReset();
    destination->in_transaction =
        GDALDatasetStartTransaction(destination->dataset, FALSE) == OGRERR_NONE;
    return destination->in_transaction ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", destination->name);
}

static bool open_database(tw_destination *destination, CSLConstList open_options, tw_error *error)
{
    const char *name = destination->name;
    if (!open_for_update(destination, name, NULL, open_options))
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot update %s", name);
    return start_transaction(destination, error) &&
           (destination->in_transaction ||
            tw_fail(error, TW_ERROR_OUTPUT,
                    "%s has no transactions, so a failed job would leave it half written; write "
                    "a GeoPackage, and load that with ogr2ogr",
                    name));
}

static bool open_in_place(tw_destination *destination, CSLConstList open_options, tw_error *error)
{
    const char *name = destination->name;
    destination->dataset = tw_sqlite_open(name, open_options, error);
    if (!destination->dataset)
        return false;
    destination->driver = GDALGetDatasetDriver(destination->dataset);
    destination->existed = true;
    if (!tw_driver_is(destination->driver, "GPKG SQLite"))
        return tw_fail(error, TW_ERROR_OUTPUT, "layers cannot be added to the %s file %s",
                       GDALGetDriverShortName(destination->driver), name);
    return start_transaction(destination, error) &&
           tw_sqlite_guard_start(&destination->guard, destination->dataset, name, error);
}

static bool create(tw_destination *destination, CSLConstList options, tw_error *error)
{
    if (!destination->driver)
        return tw_fail(error, TW_ERROR_ARGUMENT, "cannot tell the format of %s; use -of",
                       destination->name);
    if (tw_is_stream(destination->name) && tw_driver_is(destination->driver, "ESRI_Shapefile"))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "a Shapefile is several files, so it cannot go to a stream");
    char **all = CSLDuplicate(options);
    /* The history would hold the staged path, under a checksum. */
    if (tw_driver_is(destination->driver, "netCDF") &&
        !CSLFetchNameValue(all, "WRITE_GDAL_HISTORY"))
        all = CSLSetNameValue(all, "WRITE_GDAL_HISTORY", "NO");
    CPLErrorReset();
    destination->dataset =
        GDALCreate(destination->driver, destination->staging.staged, 0, 0, 0, GDT_Unknown, all);
    CSLDestroy(all);
    return destination->dataset ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot create %s", destination->name);
}

/* Under a name with no extension, most of these formats make a folder of layers. */
static bool holds_one_layer(const char *path, GDALDriverH driver)
{
    if (tw_driver_is(driver, "GeoJSON GeoJSONSeq OGR_GMT"))
        return true;
    return tw_driver_is(driver, "ESRI_Shapefile CSV FlatGeobuf MapInfo_File") &&
           *tw_extension(path) && !EQUAL(tw_extension(path), "zip") && !tw_is_folder(path);
}

static bool is_container(const tw_output_options *options, bool is_database)
{
    if (tw_driver_is(options->driver, "GPKG SQLite"))
        return is_database;
    return !holds_one_layer(options->destination, options->driver) &&
           tw_driver_is(options->driver, "OpenFileGDB FileGDB XLSX ODS LIBKML ESRI_Shapefile CSV "
                                         "FlatGeobuf MapInfo_File");
}

/* A folder may have no layers of this format yet, and -overwrite may replace a file that is no
 * dataset. A geodatabase that does not open is left alone. */
static bool may_start_anew(const tw_output_options *options)
{
    if (!tw_is_folder(options->destination))
        return options->overwrite;
    char *catalogue = tw_join_path(options->destination, "a00000001.gdbtable");
    const bool is_geodatabase = tw_path_exists(catalogue);
    CPLFree(catalogue);
    return !is_geodatabase;
}

static bool open_staged(tw_destination *destination, const tw_output_options *options,
                        CSLConstList creation_options, CSLConstList open_options, tw_error *error)
{
    tw_staging *staging = &destination->staging;
    if (!tw_staging_open(staging, options, error))
        return false;
    if (!staging->options.update)
        return create(destination, creation_options, error);
    const bool keeps_format = tw_is_folder(options->destination) || options->overwrite;
    const bool may_fail = may_start_anew(options);
    if (may_fail)
        CPLPushErrorHandler(CPLQuietErrorHandler);
    const bool opened = open_for_update(destination, staging->staged,
                                        keeps_format ? options->driver : NULL, open_options);
    if (may_fail)
        CPLPopErrorHandler();
    if (!tw_staging_verify(staging, error))
        return false;
    if (opened)
        return true;
    if (!may_fail)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot update %s", destination->name);
    return tw_staging_restart(staging, error) && create(destination, creation_options, error);
}

bool tw_destination_open(tw_destination *destination, const tw_output_options *options,
                         CSLConstList creation_options, CSLConstList open_options, tw_error *error)
{
    const char *name = options->destination;
    *destination = (tw_destination){.name = name, .driver = options->driver};
    if (tw_is_connection(name))
        return open_database(destination, open_options, error);
    tw_sqlite_header header = {0};
    const bool exists = !tw_is_stream(name) && tw_path_exists(name);
    if (!tw_staging_check(options, error) ||
        (exists && !tw_sqlite_read_header(name, &header, error)))
        return false;
    tw_output_options staged = *options;
    if (options->overwrite)
        staged.update =
            is_container(options, header.is_database) ||
            (options->update && !holds_one_layer(options->destination, options->driver));
    if (staged.update && header.is_database && !tw_is_virtual(name))
        return open_in_place(destination, open_options, error);
    if (!open_staged(destination, &staged, creation_options, open_options, error))
        return false;
    destination->holds_one_layer =
        holds_one_layer(destination->staging.staged, destination->driver);
    return start_transaction(destination, error);
}

bool tw_destination_verify(tw_destination *destination, tw_error *error)
{
    return tw_staging_verify(&destination->staging, error) &&
           tw_sqlite_guard_verify(&destination->guard, destination->name, error);
}

/* Drivers keep back their counts, extents and indexes, which belong inside the transaction. */
static bool flush_layers(const tw_destination *destination)
{
    bool ok = true;
    const int count = tw_is_sqlite_format(destination->driver)
                          ? GDALDatasetGetLayerCount(destination->dataset)
                          : 0;
    for (int i = 0; ok && i < count; i++)
        ok = OGR_L_SyncToDisk(GDALDatasetGetLayer(destination->dataset, i)) == OGRERR_NONE;
    GDALFlushCache(destination->dataset);
    return ok;
}

/* PostgreSQL answers the commit of a failed transaction by undoing it, which GDAL takes for
 * success. Any query fails in such a transaction. */
static bool is_transaction_alive(const tw_destination *destination)
{
    if (!tw_driver_is(destination->driver, "PostgreSQL"))
        return true;
    OGRLayerH answer = GDALDatasetExecuteSQL(destination->dataset, "SELECT 1", NULL, NULL);
    if (answer)
        GDALDatasetReleaseResultSet(destination->dataset, answer);
    return answer != NULL;
}

static bool commit_transaction(tw_destination *destination, tw_error *error)
{
    if (!destination->in_transaction)
        return true;
    CPLErrorReset();
    const bool is_ready = destination->staging.staged ||
                          (flush_layers(destination) && CPLGetLastErrorType() < CE_Failure &&
                           is_transaction_alive(destination));
    if (!tw_destination_verify(destination, error))
        return false;
    destination->guard.may_commit = is_ready;
    destination->in_transaction =
        !is_ready || GDALDatasetCommitTransaction(destination->dataset) != OGRERR_NONE;
    destination->guard.may_commit = !destination->in_transaction;
    const bool has_lost_data = destination->staging.staged && CPLGetLastErrorType() >= CE_Failure;
    return (!destination->in_transaction && !has_lost_data) ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", destination->name);
}

bool tw_destination_finish(tw_destination *destination, tw_error *error)
{
    return !destination->staging.staged ||
           (commit_transaction(destination, error) &&
            tw_close_written(&destination->dataset, destination->name, error) &&
            tw_staging_verify(&destination->staging, error));
}

bool tw_destination_commit(tw_destination *destination, tw_error *error)
{
    if (!destination->staging.staged)
        return commit_transaction(destination, error);
    return tw_destination_finish(destination, error) &&
           tw_staging_commit(&destination->staging, error);
}

void tw_destination_close(tw_destination *destination, tw_error *failure)
{
    if (failure && failure->status != TW_ERROR_CANCELLED) {
        tw_sqlite_guard_verify(&destination->guard, destination->name, failure);
        tw_staging_explain(&destination->staging, failure);
        /* SQLite can undo one statement for this cause without the guard hearing of it. */
        if (strstr(failure->message, sqlite3_errstr(SQLITE_FULL)))
            tw_error_set(failure, TW_ERROR_OUTPUT, "cannot write %s: %s", destination->name,
                         strerror(ENOSPC));
    }
    CPLPushErrorHandler(CPLQuietErrorHandler);
    if (destination->in_transaction && destination->dataset)
        GDALDatasetRollbackTransaction(destination->dataset);
    if (destination->dataset)
        GDALClose(destination->dataset);
    CPLPopErrorHandler();
    tw_staging_close(&destination->staging);
    *destination = (tw_destination){0};
}
