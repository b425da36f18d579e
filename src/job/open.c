#include "job/open.h"

#include <cpl_string.h>

#include "base/files.h"
#include "output/formats.h"
#include "output/input_files.h"
#include "output/vector.h"
#include "view/extent.h"
#include "view/georeference/raster.h"
#include "view/raster/bands.h"
#include "view/raster/plan.h"

static bool check_crs_options(const tw_job *job, tw_error *error)
{
    if (job->targets && job->vector.assigned_srs)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-a_srs and -t_srs each name the output's CRS; to say what the source is "
                       "in, use -s_srs");
    if (!job->targets && (job->crs.operation || job->crs.target_epoch.given))
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s needs -t_srs",
                       job->crs.operation ? "-ct" : "-t_coord_epoch");
    return true;
}

static bool check_format(const tw_job *job, tw_error *error)
{
    /* A sheet makes these two without GDAL. For an unknown name, the search suggests another. */
    if (!job->format || GDALGetDriverByName(job->format) ||
        tw_option_is_among("SVG PDF TRIWARP", job->format))
        return true;
    const char *destination = job->destination ? job->destination : "";
    const bool raster = job->raster_option ||
                        (!job->vector_option && !tw_choose_driver(NULL, destination, false, NULL));
    return tw_choose_driver(job->format, destination, raster, error);
}

bool tw_job_check(const tw_job *job, tw_error *error)
{
    const tw_raster_options *raster = &job->raster;
    GDALDataType type;
    return check_crs_options(job, error) && tw_vector_options_check(&job->vector, error) &&
           tw_check_writer_options(&job->vector, error) && check_format(job, error) &&
           tw_extent_check(&job->extent, error) && tw_warp_plan_check(job, error) &&
           (!raster->working_type || tw_parse_data_type(raster->working_type, &type, error)) &&
           (!raster->type || tw_parse_data_type(raster->type, &type, error));
}

static char **list_option_files(const tw_job *job)
{
    char **files = CSLDuplicate(job->input_files);
    for (char **name = job->option_files; name && *name; name++)
        files = tw_add_input_files(files, *name);
    return files;
}

char **tw_job_list_inputs(const tw_job *job)
{
    char **files = list_option_files(job);
    for (char **name = job->sources; name && *name; name++)
        files = tw_add_input_files(files, *name);
    return files;
}

/* A view knows its files, and opening it again to ask would open every view under it again. */
static char **add_files_of(char **files, const tw_source *source, const char *name)
{
    if (!tw_driver_is(GDALGetDatasetDriver(source->dataset), "TRIWARP"))
        return *name ? tw_add_input_files(files, name) : files;
    char **own = GDALGetFileList(source->dataset);
    for (char **file = own; file && *file; file++)
        files = CSLAddString(files, tw_unwatched(*file));
    CSLDestroy(own);
    return files;
}

/* A GeoPackage may hold both kinds; then the options or the destination decide. */
static bool wants_raster(const tw_job *job, const tw_source *source)
{
    if (tw_source_is_raster(source))
        return true;
    if (GDALGetRasterCount(source->dataset) == 0)
        return false;
    if (job->raster_option || job->vector_option || !job->destination)
        return job->raster_option != NULL;
    return !EQUAL(tw_extension(job->destination), "twv") &&
           !tw_choose_driver(job->format, job->destination, false, NULL);
}

static bool check_source(const tw_open_job *opened, const tw_source *source, tw_error *error)
{
    const tw_job *job = &opened->job;
    const bool raster = opened->is_raster;
    const char *misplaced = raster ? job->vector_option : job->raster_option;
    if (wants_raster(job, source) != raster)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "%s and %s are not both rasters or both vectors; warp them apart",
                       opened->sources.items->name, source->name);
    if (misplaced)
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s is for %s, but %s holds %s", misplaced,
                       raster ? "vectors" : "rasters", source->name,
                       raster ? "a raster" : "vectors");
    return true;
}

static bool open_sources(tw_open_job *opened, size_t count, const GDALDatasetH *datasets,
                         tw_error *error)
{
    tw_job *job = &opened->job;
    for (size_t i = 0; datasets && i < count; i++)
        job->sources = CSLAddString(job->sources, GDALGetDescription(datasets[i]));
    if (!(datasets ? tw_sources_borrow(&opened->sources, job, count, datasets, error)
                   : tw_sources_open(&opened->sources, job, error)))
        return false;
    opened->is_raster = wants_raster(job, opened->sources.items);
    for (size_t i = 0; i < opened->sources.count; i++) {
        if (!check_source(opened, &opened->sources.items[i], error))
            return false;
        job->input_files = add_files_of(job->input_files, &opened->sources.items[i],
                                        CSLGetField(job->sources, (int)i));
    }
    return true;
}

/* Rasters that have a grid but no CRS can still be cropped and joined. They are all put on one
 * plane, so large that it has no edge within reach. */
static bool assume_plane(tw_sources *sources, tw_error *error)
{
    for (const tw_source *source = sources->items; source < sources->items + sources->count;
         source++)
        if (!tw_raster_lacks_crs(source, source->options.raster))
            return tw_fail(error, TW_ERROR_INPUT, "%s has a CRS but %s has none; give -s_srs",
                           source->name, sources->items->name);
    sources->override = tw_projection_open("+proj=aeqd +R=1e10",
                                           (tw_projection_options){.role = TW_ROLE_SOURCE}, error);
    for (size_t i = 0; i < sources->count; i++)
        sources->items[i].options.override = sources->override;
    return sources->override != NULL;
}

/* Each vector layer keeps its own CRS, but a mosaic has one. */
static bool take_target_from_source(tw_open_job *opened, tw_error *error)
{
    const tw_job *job = &opened->job;
    const tw_source *first = opened->sources.items;
    double geotransform[6];
    const bool has_no_crs = tw_raster_lacks_crs(first, &job->raster_source) &&
                            !job->extent.cutline && !job->extent.box_srs &&
                            GDALGetGeoTransform(first->dataset, geotransform) == CE_None;
    if (has_no_crs && !assume_plane(&opened->sources, error))
        return false;
    tw_projection *projection = tw_raster_projection(first, &job->raster_source, error);
    opened->target = &opened->own_target;
    const bool ok =
        projection && tw_target_open_like(opened->target, projection, job->radius.values[0], error);
    opened->target->has_no_crs = has_no_crs;
    tw_projection_destroy(projection);
    return ok;
}

bool tw_job_open(tw_open_job *opened, const tw_job *job, tw_target *target, size_t count,
                 const GDALDatasetH *datasets, tw_error *error)
{
    *opened = (tw_open_job){.job = *job, .target = target};
    opened->job.sources = datasets ? NULL : CSLDuplicate(job->sources);
    opened->job.input_files = list_option_files(job);
    if (!target && job->targets) {
        opened->target = &opened->own_target;
        if (!tw_job_open_target(job, job->targets[CSLCount(job->targets) - 1], opened->target,
                                error))
            return false;
    }
    return open_sources(opened, count, datasets, error) &&
           (opened->target || !opened->is_raster || take_target_from_source(opened, error));
}

void tw_job_close(tw_open_job *opened)
{
    tw_sources_close(&opened->sources);
    tw_target_close(&opened->own_target);
    CSLDestroy(opened->job.sources);
    CSLDestroy(opened->job.input_files);
    *opened = (tw_open_job){0};
}
