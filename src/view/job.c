#include "view/job.h"

#include <cpl_string.h>

#include "base/files.h"

double tw_job_tolerance(const tw_job *job, const tw_projection *projection)
{
    const tw_numbers *given = &job->vector.tolerance;
    return given->given ? given->values[0] * tw_units_per_metre(projection)
                        : tw_default_tolerance(projection);
}

bool tw_sources_open(tw_sources *sources, const tw_job *job, tw_error *error)
{
    *sources = (tw_sources){.count = (size_t)CSLCount(job->sources)};
    sources->items = CPLCalloc(sources->count + 1, sizeof *sources->items);
    if (job->crs.source) {
        sources->override = tw_projection_open(
            job->crs.source, (tw_projection_options){.role = TW_ROLE_SOURCE}, error);
        if (!sources->override) {
            tw_error_prefix(error, "-s_srs");
            return false;
        }
    }
    const tw_source_options options = {job->open_options, sources->override, &job->feedback};
    for (size_t i = 0; i < sources->count; i++) {
        if (!tw_source_open(&sources->items[i], job->sources[i], &options, error))
            return false;
        if (tw_source_uses(&sources->items[i], job->destination) ||
            (job->extent.cutline && tw_same_file(job->extent.cutline, job->destination)))
            return tw_fail(error, TW_ERROR_OUTPUT,
                           "%s is both a source and the destination; choose another name",
                           job->destination);
    }
    return true;
}

void tw_sources_close(tw_sources *sources)
{
    for (size_t i = 0; i < sources->count; i++)
        tw_source_close(&sources->items[i]);
    CPLFree(sources->items);
    tw_projection_destroy(sources->override);
    *sources = (tw_sources){0};
}
