#include "warp/job.h"

#include <cpl_string.h>

#include "warp/files.h"
#include "warp/formats.h"
#include "warp/raster/raster.h"
#include "warp/vector/vector.h"

/* A GeoPackage may hold both kinds; then the options or the destination decide. */
static bool wants_raster(const tw_job *job, const tw_source *source)
{
    if (GDALDatasetGetLayerCount(source->dataset) == 0 || GDALGetRasterCount(source->dataset) == 0)
        return tw_source_is_raster(source);
    return job->raster_option || !tw_choose_driver(job->format, job->destination, false, NULL);
}

static bool check_source(const tw_job *job, const tw_source *source, bool raster, tw_error *error)
{
    const char *misplaced = raster ? job->vector_option : job->raster_option;
    if (wants_raster(job, source) != raster)
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s and %s are not both rasters or both vectors; warp them apart",
                       job->sources[0], source->name);
    if (misplaced)
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s is for %s, but %s holds %s", misplaced,
                       raster ? "vectors" : "rasters", source->name, raster ? "a raster" : "vectors");
    if (tw_source_uses(source, job->destination) ||
        (job->extent.cutline && tw_same_file(job->extent.cutline, job->destination)))
        return tw_fail(error, TW_ERROR_OUTPUT, "%s is both a source and the destination; choose another name",
                       job->destination);
    return true;
}

bool tw_warp(const tw_job *job, tw_target *target, tw_report *report, tw_error *error)
{
    *report = (tw_report){0};
    tw_projection *override = NULL;
    if (job->source_srs &&
        !(override = tw_projection_open(job->source_srs, (tw_projection_options){.role = TW_ROLE_SOURCE}, error))) {
        tw_error_prefix(error, "-s_srs");
        return false;
    }
    const tw_source_options options = {job->open_options, override, &job->feedback};
    const size_t count = (size_t)CSLCount(job->sources);
    tw_source *sources = CPLCalloc(count, sizeof *sources);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = tw_source_open(&sources[i], job->sources[i], &options, error);
        if (ok && i == 0)
            report->is_raster = wants_raster(job, &sources[0]);
        ok = ok && check_source(job, &sources[i], report->is_raster, error);
    }
    if (ok)
        ok = report->is_raster ? tw_warp_rasters(job, target, sources, count, report, error)
                               : tw_warp_vectors(job, target, sources, count, report, error);
    for (size_t i = 0; i < count; i++)
        tw_source_close(&sources[i]);
    CPLFree(sources);
    tw_projection_destroy(override);
    return ok;
}
