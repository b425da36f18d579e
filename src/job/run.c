#include "job/run.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/gdal_scope.h"
#include "job/view.h"
#include "output/dataset_files.h"
#include "output/formats.h"
#include "output/raster.h"
#include "output/staging.h"
#include "output/vector.h"
#include "view/twv.h"

static const char order_hint[] = "the destination comes last, unlike in ogr2ogr";

static bool writes_view(const tw_job *job)
{
    return job->format ? EQUAL(job->format, "TRIWARP")
                       : EQUAL(tw_extension(job->destination), "twv");
}

static bool write_view_file(const tw_job *job, const char *text, tw_error *error)
{
    const tw_output_options options = {
        .destination = job->destination, .overwrite = job->overwrite, .inputs = job->input_files};
    tw_staging staging = {0};
    const bool ok = tw_staging_open(&staging, &options, error) &&
                    tw_write_file(staging.staged, text, error) &&
                    tw_staging_commit(&staging, error);
    if (!ok)
        tw_staging_explain(&staging, error);
    tw_staging_close(&staging);
    return ok;
}

/* The view is opened once, so that its faults show now. */
static bool write_view(tw_open_job *opened, tw_report *report, tw_error *error)
{
    const tw_job *job = &opened->job;
    GDALDatasetH view = tw_view_of_job(opened, (tw_view_release){0}, error);
    if (!view)
        return false;
    report->is_raster = true; /* in that there are no features to count */
    report->width = opened->is_raster ? GDALGetRasterXSize(view) : 0;
    report->height = opened->is_raster ? GDALGetRasterYSize(view) : 0;
    GDALClose(view);
    char *folder = tw_is_standard_stream(job->destination) ? NULL : tw_folder_of(job->destination);
    tw_view_words words;
    char *text =
        tw_view_words_of_job(&words, job, folder, error) ? tw_twv_format(&words, error) : NULL;
    const bool ok = text && write_view_file(job, text, error);
    tw_view_words_free(&words);
    CPLFree(text);
    CPLFree(folder);
    return ok;
}

/* As in "-f GPKG old.gpkg in.shp", which would otherwise be taken at its word. */
static bool check_operand_order(const tw_open_job *opened, tw_error *error)
{
    const tw_job *job = &opened->job;
    GDALDriverH named = job->format ? GDALGetDriverByName(job->format) : NULL;
    if (opened->is_raster || !named || !tw_path_exists(job->destination) ||
        named != GDALGetDatasetDriver(opened->sources.items->dataset))
        return true;
    GDALDriverH present = GDALIdentifyDriverEx(job->destination, GDAL_OF_VECTOR, NULL, NULL);
    return !present || present == named ||
           present != tw_choose_driver(NULL, job->destination, false, NULL) ||
           tw_fail(error, TW_ERROR_ARGUMENT, "%s is %s and not %s; %s", job->destination,
                   GDALGetDriverShortName(present), job->format, order_hint);
}

static void add_order_hint(tw_error *error)
{
    tw_error_set(error, error->status, "%s (%s)", error->message, order_hint);
}

static bool write_destination(tw_open_job *opened, tw_report *report, tw_error *error)
{
    const tw_job *job = &opened->job;
    const tw_sources *sources = &opened->sources;
    *report = (tw_report){.is_raster = opened->is_raster};
    if (writes_view(job))
        return write_view(opened, report, error);
    if (opened->is_raster)
        return tw_warp_rasters(job, opened->target, sources->items, sources->count, report, error);
    if (!check_operand_order(opened, error))
        return false;
    if (tw_warp_vectors(job, opened->target, sources->items, sources->count, report, error))
        return true;
    if (strstr(error->message, " already ") && tw_path_exists(job->destination))
        add_order_hint(error);
    return false;
}

/* In ogr2ogr's order, the first operand is what is to be made, and the second is the source. */
static bool may_be_in_other_order(const tw_job *job)
{
    const char *second = job->sources[1] ? job->sources[1] : job->destination;
    return !tw_path_exists(job->sources[0]) && !tw_is_standard_stream(job->sources[0]) &&
           (tw_path_exists(second) || tw_is_connection(second));
}

static char *projection_of(const tw_open_job *opened)
{
    return opened->target && !opened->target->has_no_crs
               ? CPLStrdup(tw_projection_definition(opened->target->projection))
               : NULL;
}

bool tw_job_run_on(const tw_job *job, tw_target *target, size_t count, const GDALDatasetH *datasets,
                   tw_report *report, char **projection, tw_error *error)
{
    tw_open_job opened;
    *report = (tw_report){0};
    char *old_value = tw_config_set(TW_GZIP_INDEX_OPTION, "NO");
    bool ok = tw_job_open(&opened, job, target, count, datasets, error);
    if (!ok && !datasets && error->status == TW_ERROR_INPUT && may_be_in_other_order(job))
        add_order_hint(error);
    ok = ok && write_destination(&opened, report, error);
    if (ok && projection)
        *projection = projection_of(&opened);
    tw_job_close(&opened);
    tw_config_restore(TW_GZIP_INDEX_OPTION, old_value);
    return ok;
}

bool tw_job_run(const tw_job *job, tw_target *target, tw_report *report, tw_error *error)
{
    return tw_job_run_on(job, target, 0, NULL, report, NULL, error);
}
