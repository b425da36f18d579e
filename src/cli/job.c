#include "cli/job.h"

#include <cpl_string.h>

static bool has_options(const tw_sheet_layer *layer)
{
    return layer->style || layer->where || layer->name;
}

bool cli_job_prepare(cli_request *request, tw_error *error)
{
    tw_job *job = &request->job;
    const size_t last = --request->sheet.layer_count;
    job->destination = request->operands[last];
    job->sources = CPLCalloc(last + 1, sizeof *job->sources);
    for (size_t i = 0; i < last; i++)
        job->sources[i] = CPLStrdup(request->operands[i]);
    if (!cli_request_definition(request, error) || !tw_job_check(job, error))
        return false;
    if (has_options(&request->sheet.layers[last]) || has_options(&request->next_layer))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-style, -where and -layer apply to the next layer, so put them before it");
    request->sheet.frames_data =
        job->extent.kind == TW_EXTENT_DATA && CSLFindString(request->job.settings, "-extent") >= 0;
    return request->command != &cli_sheet || tw_sheet_check(job, &request->sheet, error);
}

bool cli_job_run(const cli_request *request, tw_target *target, tw_report *report, tw_error *error)
{
    *report = (tw_report){0};
    return request->command == &cli_sheet
               ? tw_sheet_draw(&request->job, &request->sheet, target, error)
               : tw_job_run(&request->job, target, report, error);
}

char **cli_job_destinations(const cli_request *request)
{
    return request->command == &cli_sheet ? tw_sheet_destinations(&request->job, &request->sheet)
                                          : CSLAddString(NULL, request->job.destination);
}
