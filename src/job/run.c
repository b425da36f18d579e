#include "job/run.h"

#include <cpl_string.h>

#include "base/files.h"
#include "output/formats.h"
#include "output/raster.h"
#include "output/vector.h"
#include "view/extent.h"
#include "view/raster/bands.h"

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
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "%s and %s are not both rasters or both vectors; warp them apart",
                       job->sources[0], source->name);
    if (misplaced)
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s is for %s, but %s holds %s", misplaced,
                       raster ? "vectors" : "rasters", source->name,
                       raster ? "a raster" : "vectors");
    return true;
}

bool tw_job_check(const tw_job *job, tw_error *error)
{
    const tw_raster_options *raster = &job->raster;
    const tw_vector_options *vector = &job->vector;
    if (vector->sql && vector->layers)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-sql chooses the layers itself; leave out -layer");
    /* A sheet makes these two without GDAL. For an unknown name, the search suggests another. */
    if (job->format && !GDALGetDriverByName(job->format) && !EQUAL(job->format, "SVG") &&
        !EQUAL(job->format, "PDF"))
        return tw_choose_driver(
            job->format, job->destination,
            !job->vector_option && !tw_choose_driver(NULL, job->destination, false, NULL), error);
    GDALDataType type;
    return tw_extent_check(&job->extent, error) && tw_grid_check(raster, error) &&
           (!raster->resampler || tw_resampler_find(raster->resampler, error)) &&
           (!raster->type || tw_parse_data_type(raster->type, &type, error));
}

bool tw_job_run(const tw_job *job, tw_target *target, tw_report *report, tw_error *error)
{
    tw_sources sources;
    bool ok = tw_sources_open(&sources, job, error);
    *report = (tw_report){.is_raster = ok && wants_raster(job, sources.items)};
    for (size_t i = 0; ok && i < sources.count; i++)
        ok = check_source(job, &sources.items[i], report->is_raster, error);
    ok = ok && (report->is_raster ? tw_warp_rasters : tw_warp_vectors)(
                   job, target, sources.items, sources.count, report, error);
    tw_sources_close(&sources);
    return ok;
}
