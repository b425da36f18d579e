#include "cli/job.h"

#include <cpl_string.h>

static bool has_options(const tw_sheet_layer *layer)
{
    return layer->style || layer->where || layer->name || layer->is_subject;
}

bool cli_job_prepare(cli_request *request, tw_error *error)
{
    tw_job *job = &request->job;
    const size_t last = --request->sheet.layer_count;
    job->destination = request->operands[last];
    job->sources = CPLCalloc(last + 1, sizeof *job->sources);
    for (size_t i = 0; i < last; i++)
        job->sources[i] = CPLStrdup(request->operands[i]);
    const bool needs_target =
        request->command == &cli_sheet && !tw_sheet_has_subject(&request->sheet);
    if ((needs_target && !cli_request_definition(request, error)) || !tw_job_check(job, error))
        return false;
    if (has_options(&request->sheet.layers[last]) || has_options(&request->next_layer))
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "-style, -where, -layer and -subject apply to the next layer, so put them before it");
    request->sheet.frames_data =
        job->extent.kind == TW_EXTENT_DATA && CSLFindString(request->job.settings, "-extent") >= 0;
    return request->command != &cli_sheet || tw_sheet_check(job, &request->sheet, error);
}

bool cli_job_run(const cli_request *request, tw_target *target, tw_report *report, tw_error *error)
{
    if (request->command != &cli_sheet)
        return tw_job_run(&request->job, target, report, error);
    *report = (tw_report){0};
    tw_job job = request->job;
    job.input_files = tw_job_list_inputs(&request->job);
    const bool ok = tw_sheet_draw(&job, &request->sheet, target, error);
    CSLDestroy(job.input_files);
    return ok;
}

char **cli_job_destinations(const cli_request *request)
{
    return request->command == &cli_sheet ? tw_sheet_destinations(&request->job, &request->sheet)
                                          : CSLAddString(NULL, request->job.destination);
}
