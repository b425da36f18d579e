#include "output/vector_sink.h"

#include "crs/transformation.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "crs/datum.h"
#include "output/formats.h"
#include "view/georeference.h"

/* Drivers that would convert to longitude and latitude, or claim that they had. */
static const char degrees_only[] = "KML LIBKML GPX GeoJSONSeq GeoRSS GPSBabel MVT MBTiles";
static const char keeps_any_crs[] = "GPKG FlatGeobuf SQLite PostgreSQL Parquet Arrow";

static bool check_format(const tw_sink *sink, tw_error *error)
{
    const tw_projection *projection = sink->target->projection;
    const bool strict_json = tw_driver_is(sink->driver, "GeoJSON") &&
                             CSLFetchBoolean(sink->job->vector.layer_options, "RFC7946", FALSE);
    if ((strict_json || tw_driver_is(sink->driver, degrees_only)) &&
        !tw_is_plain_geographic(projection))
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "%s holds only longitude and latitude, not a projected map; write a "
                       "GeoPackage (.gpkg), "
                       "FlatGeobuf or Shapefile",
                       strict_json ? "RFC 7946 GeoJSON" : GDALGetDriverShortName(sink->driver));
    return true;
}

static GDALDatasetH open_for_update(const char *path)
{
    return GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_UPDATE | GDAL_OF_VERBOSE_ERROR, NULL, NULL,
                      NULL);
}

static bool open_existing(tw_sink *sink, tw_error *error)
{
    const char *destination = sink->job->destination;
    CPLErrorReset();
    sink->dataset = open_for_update(destination);
    if (sink->dataset && !GDALDatasetTestCapability(sink->dataset, ODsCTransactions)) {
        GDALClose(sink->dataset);
        sink->dataset = NULL;
        if (!tw_output_begin(&sink->output, destination, true, error) ||
            !tw_output_copy_existing(&sink->output, error))
            return false;
        sink->dataset = open_for_update(sink->output.staged);
    }
    if (!sink->dataset)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot update %s", destination);
    sink->driver = GDALGetDatasetDriver(sink->dataset);
    return check_format(sink, error);
}

static bool create_new(tw_sink *sink, tw_error *error)
{
    const tw_job *job = sink->job;
    sink->driver = tw_choose_driver(job->format, job->destination, false, error);
    if (!sink->driver || !check_format(sink, error) ||
        !tw_output_begin(&sink->output, job->destination, job->overwrite, error))
        return false;
    /* Without an extension, some drivers would make a folder. */
    const char *extension = GDALGetMetadataItem(sink->driver, GDAL_DMD_EXTENSION, NULL);
    if (tw_is_standard_stream(job->destination) && extension) {
        char *staged = tw_with_extension(sink->output.staged, extension);
        CPLFree(sink->output.staged);
        sink->output.staged = staged;
    }
    if (tw_is_standard_stream(job->destination) && tw_driver_is(sink->driver, "ESRI_Shapefile"))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "a Shapefile is several files, so it cannot go to a stream");
    CPLErrorReset();
    sink->dataset = GDALCreate(sink->driver, sink->output.staged, 0, 0, 0, GDT_Unknown,
                               job->vector.dataset_options);
    return sink->dataset ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot create %s", job->destination);
}

/* As in ogr2ogr, -overwrite spares the other layers of a database. */
static bool holds_several_layers(const char *path)
{
    static const char *const drivers[] = {"GPKG", "SQLite", NULL};
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, drivers, NULL, NULL);
    const bool several = dataset && GDALDatasetGetLayerCount(dataset) > 1;
    if (dataset)
        GDALClose(dataset);
    return several;
}

bool tw_sink_open(tw_sink *sink, const tw_job *job, tw_target *target, tw_error *error)
{
    *sink = (tw_sink){.job = job, .target = target};
    const bool exists =
        !tw_is_standard_stream(job->destination) && tw_path_exists(job->destination);
    const bool is_connection = !exists && STARTS_WITH_CI(job->destination, "PG:");
    const bool updates =
        is_connection || (exists && (job->vector.update || job->vector.append ||
                                     (job->overwrite && holds_several_layers(job->destination))));
    if (!(updates ? open_existing(sink, error) : create_new(sink, error)))
        return false;
    if (!GDALDatasetTestCapability(sink->dataset, ODsCTransactions))
        return true;
    sink->in_transaction = GDALDatasetStartTransaction(sink->dataset, FALSE) == OGRERR_NONE;
    return sink->in_transaction ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", job->destination);
}

/* Two projections are one if they put the same places in the same spots. */
static bool is_same_map(const tw_projection *a, const tw_projection *b)
{
    const tw_frame centre =
        tw_frame_at(tw_projection_domain(b)->centre_lon, tw_projection_domain(b)->centre_lat);
    for (int i = 0; i < 5; i++) {
        tw_point first;
        tw_vector_place(tw_frame_walk(&centre, i, 0.1 * i), &first.x, &first.y);
        tw_point second = first;
        tw_forward(a, 1, &first.x, &first.y);
        tw_forward(b, 1, &second.x, &second.y);
        if (hypot(first.x - second.x, first.y - second.y) > 1e-9 * tw_projection_radius(b) ||
            (i == 0 && isnan(first.x)))
            return false;
    }
    return true;
}

static bool check_same_projection(const tw_sink *sink, OGRLayerH layer, tw_error *error)
{
    if (OGR_L_GetGeomType(layer) == wkbNone)
        return true;
    char *name = CPLStrdup(sink->job->destination);
    tw_projection *present =
        tw_layer_projection(&(tw_source){.name = name, .dataset = sink->dataset}, layer, 0, NULL);
    const bool ok = (present && is_same_map(present, sink->target->projection)) ||
                    tw_fail(error, TW_ERROR_OUTPUT,
                            "cannot append to layer %s of %s, which is in another projection: %s",
                            OGR_L_GetName(layer), name,
                            present ? tw_projection_definition(present) : "an unknown one");
    tw_projection_destroy(present);
    CPLFree(name);
    return ok;
}

static bool holds_one_layer(const tw_sink *sink)
{
    if (tw_driver_is(sink->driver, "ESRI_Shapefile CSV FlatGeobuf"))
        return *tw_extension(sink->output.staged ? sink->output.staged : sink->job->destination) &&
               !EQUAL(tw_extension(sink->job->destination), "zip");
    return tw_driver_is(sink->driver, "GeoJSON GeoJSONSeq");
}

bool tw_sink_find_layer(tw_sink *sink, const char *name, OGRLayerH *layer, tw_error *error)
{
    const tw_job *job = sink->job;
    const int count = GDALDatasetGetLayerCount(sink->dataset);
    const int made = CSLFindString(sink->created, name);
    if (made < 0 && sink->created && holds_one_layer(sink))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "%s can hold only one layer; pick one with -layer, merge them with -nln, or "
                       "write a GeoPackage",
                       job->destination);
    int index = 0;
    while (index < count && !holds_one_layer(sink) &&
           !EQUAL(OGR_L_GetName(GDALDatasetGetLayer(sink->dataset, index)), name))
        index++;
    *layer = index < count ? GDALDatasetGetLayer(sink->dataset, index) : NULL;
    if (!*layer || made >= 0)
        return true;
    if (job->vector.append)
        return check_same_projection(sink, *layer, error);
    if (!job->overwrite)
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "%s already has a layer %s; use -append, -overwrite or -nln",
                       job->destination, OGR_L_GetName(*layer));
    *layer = NULL;
    return GDALDatasetDeleteLayer(sink->dataset, index) == OGRERR_NONE ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot replace layer %s of %s", name,
                        job->destination);
}

static void warn_of_crs(const tw_sink *sink, const tw_output_crs *record, bool described,
                        bool needs_prj)
{
    const tw_feedback *feedback = &sink->job->feedback;
    if (sink->created)
        return;
    if (described)
        tw_warn(feedback, "GeoJSON cannot record this projection, so other programs will take its "
                          "coordinates for "
                          "degrees; a GeoPackage (.gpkg) keeps it");
    else if (needs_prj && !tw_driver_is(sink->driver, "ESRI_Shapefile CSV"))
        tw_warn(feedback, "%s cannot record this projection, so it goes in a .prj file beside it",
                GDALGetDriverShortName(sink->driver));
    else
        tw_output_crs_warn(record, feedback);
}

OGRLayerH tw_sink_create_layer(tw_sink *sink, const char *name, OGRwkbGeometryType type,
                               const tw_projection *source, CSLConstList default_options,
                               tw_error *error)
{
    const tw_output_crs *record = tw_target_crs(sink->target, source, error);
    if (!record)
        return NULL;
    const tw_projection *projection = sink->target->projection;
    const bool spatial = type != wkbNone;
    const bool native = record->kind == TW_CRS_NATIVE;
    const char *authority = native ? OSRGetAuthorityName(record->crs, NULL) : NULL;
    const bool is_json = tw_driver_is(sink->driver, "GeoJSON");
    const bool described = spatial && is_json && !(authority && EQUAL(authority, "EPSG")) &&
                           !(native && tw_is_plain_geographic(projection) &&
                             tw_is_earth_sized(tw_projection_radius_metres(projection)));
    const bool needs_prj =
        spatial && !is_json && !tw_driver_is(sink->driver, keeps_any_crs) &&
        (!native || tw_driver_is(sink->driver, "CSV") ||
         (tw_driver_is(sink->driver, "ESRI_Shapefile") && !tw_output_crs_suits_esri(record)));
    if (spatial)
        warn_of_crs(sink, record, described, needs_prj);

    char **options = CSLMerge(CSLDuplicate(default_options), sink->job->vector.layer_options);
    /* MapInfo's default bounds are narrower than a whole map. */
    if (needs_prj && tw_driver_is(sink->driver, "MapInfo_File") &&
        !CSLFetchNameValue(options, "BOUNDS"))
        options = CSLSetNameValue(options, "BOUNDS",
                                  CPLSPrintf("%g,%g,%g,%g", -8 * tw_projection_radius(projection),
                                             -8 * tw_projection_radius(projection),
                                             8 * tw_projection_radius(projection),
                                             8 * tw_projection_radius(projection)));
    if (described)
        options = CSLSetNameValue(
            options, "DESCRIPTION",
            CPLSPrintf(TW_DESCRIPTION_PREFIX "%s", tw_projection_definition(projection)));
    CPLErrorReset();
    OGRLayerH layer = GDALDatasetCreateLayer(
        sink->dataset, name, spatial && !needs_prj && !described ? record->crs : NULL, type,
        options);
    CSLDestroy(options);
    if (!layer) {
        tw_error_set_gdal(error, TW_ERROR_OUTPUT, "cannot create layer %s in %s", name,
                          sink->job->destination);
        return NULL;
    }
    sink->created = CSLAddString(sink->created, name);
    if (needs_prj || (spatial && tw_driver_is(sink->driver, "ESRI_Shapefile")))
        sink->needing_prj = CSLAddString(sink->needing_prj, OGR_L_GetName(layer));
    CPLFree(sink->wkt);
    sink->wkt = CPLStrdup(record->wkt);
    return layer;
}

/* The Shapefile driver writes its own where ESRI's dialect can express the CRS. */
static bool write_prj_files(const tw_sink *sink, tw_error *error)
{
    const char *staged = sink->output.staged;
    const bool zipped =
        staged && (EQUAL(tw_extension(staged), "zip") || EQUAL(tw_extension(staged), "shz"));
    bool ok = true;
    for (char **name = sink->needing_prj; ok && staged && name && *name; name++) {
        const bool inside = zipped || (tw_is_folder(staged) && !*tw_extension(staged));
        char *prj = inside ? tw_format("%s%s%s/%s.prj", zipped ? "/vsizip/{" : "", staged,
                                       zipped ? "}" : "", *name)
                           : tw_with_extension(staged, "prj");
        ok = tw_path_exists(prj) || tw_write_file(prj, sink->wkt, error);
        CPLFree(prj);
    }
    return ok;
}

bool tw_sink_commit(tw_sink *sink, tw_error *error)
{
    const char *destination = sink->job->destination;
    if (!tw_progress(&sink->job->feedback, 1, error))
        return false;
    CPLErrorReset();
    const bool committed =
        !sink->in_transaction || GDALDatasetCommitTransaction(sink->dataset) == OGRERR_NONE;
    sink->in_transaction = false;
    if (!committed)
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", destination);
    return tw_close_written(&sink->dataset, destination, error) && write_prj_files(sink, error) &&
           (!sink->output.staged || tw_output_commit(&sink->output, error));
}

void tw_sink_close(tw_sink *sink)
{
    if (sink->in_transaction)
        GDALDatasetRollbackTransaction(sink->dataset);
    if (sink->dataset)
        GDALClose(sink->dataset);
    tw_output_end(&sink->output);
    CSLDestroy(sink->created);
    CSLDestroy(sink->needing_prj);
    CPLFree(sink->wkt);
    *sink = (tw_sink){0};
}
