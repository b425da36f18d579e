#include "view/job.h"

#include <cpl_string.h>

#include "base/files.h"

double tw_job_tolerance(const tw_job *job, const tw_projection *projection)
{
    const tw_numbers *given = &job->vector.tolerance;
    return given->given ? given->values[0] * tw_units_per_metre(projection)
                        : tw_default_tolerance(projection);
}

bool tw_job_open_target(const tw_job *job, const char *definition, tw_target *target,
                        tw_error *error)
{
    if (!tw_target_open(target, definition, job->radius.values[0], error))
        return false;
    tw_crs_options_apply_to_target(&job->crs, target->projection);
    if (tw_projection_warning(target->projection))
        tw_warn(&job->feedback, "%s", tw_projection_warning(target->projection));
    return true;
}

static bool prepare(tw_sources *sources, const tw_job *job, size_t count, tw_error *error)
{
    *sources = (tw_sources){.items = CPLCalloc(count + 1, sizeof(tw_source)), .count = count};
    const bool assigns = job->vector.assigned_srs && !tw_assigns_no_crs(&job->vector);
    const char *definition = assigns ? job->vector.assigned_srs : job->crs.source;
    if (!definition)
        return true;
    sources->override =
        tw_projection_open(definition, (tw_projection_options){.role = TW_ROLE_SOURCE}, error);
    if (!sources->override)
        tw_error_prefix(error, assigns ? "-a_srs" : "-s_srs");
    return sources->override != NULL;
}

/* Keeping them costs time, and only GeoJSON has a place for them. */
static bool wants_native_data(const tw_job *job)
{
    if (job->vector.no_native_data)
        return false;
    if (!job->destination)
        return true;
    return job->format ? STARTS_WITH_CI(job->format, "GeoJSON")
                       : strcasestr(CPLGetFilename(job->destination), "json") ||
                             tw_is_standard_stream(job->destination);
}

static tw_source_options source_options(const tw_job *job, const tw_sources *sources)
{
    return (tw_source_options){.open_options = job->open_options,
                               .formats = job->input_formats,
                               .override = sources->override,
                               .crs = &job->crs,
                               .raster = &job->raster_source,
                               .feedback = &job->feedback,
                               .wants_raster = job->raster_option != NULL,
                               .wants_native_data = wants_native_data(job),
                               .allows_plain_table = !job->targets,
                               .skips_bad_rows = job->vector.skip_failures,
                               .is_watched = job->destination != NULL};
}

static bool check_not_destination(const tw_source *source, const tw_job *job, tw_error *error)
{
    return !job->destination || !tw_source_uses(source, job->destination) ||
           tw_fail(error, TW_ERROR_OUTPUT,
                   "%s is both a source and the destination; choose another name",
                   job->destination);
}

bool tw_sources_open(tw_sources *sources, const tw_job *job, tw_error *error)
{
    bool ok = prepare(sources, job, (size_t)CSLCount(job->sources), error);
    const tw_source_options options = source_options(job, sources);
    for (size_t i = 0; ok && i < sources->count; i++)
        ok = tw_source_open(&sources->items[i], job->sources[i], &options, error) &&
             check_not_destination(&sources->items[i], job, error);
    return ok;
}

bool tw_sources_borrow(tw_sources *sources, const tw_job *job, size_t count,
                       const GDALDatasetH *datasets, tw_error *error)
{
    bool ok = prepare(sources, job, count, error);
    const tw_source_options options = source_options(job, sources);
    for (size_t i = 0; ok && i < count; i++) {
        tw_source_borrow(&sources->items[i], datasets[i], &options);
        ok = check_not_destination(&sources->items[i], job, error);
    }
    return ok;
}

void tw_sources_close(tw_sources *sources)
{
    for (size_t i = 0; i < sources->count; i++)
        tw_source_close(&sources->items[i]);
    CPLFree(sources->items);
    tw_projection_destroy(sources->override);
    *sources = (tw_sources){0};
}
