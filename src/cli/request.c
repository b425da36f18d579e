#include "cli/request.h"

#include <cpl_string.h>

#include "analysis/region.h"
#include "cli/options.h"
#include "view/extent.h"
#include "view/options.h"

void cli_request_free(cli_request *request)
{
    for (const cli_command *const *command = cli_commands; *command; command++)
        tw_option_free_lists((*command)->groups, request);
    tw_job_free(&request->job);
    CSLDestroy(request->operands);
    CPLFree(request->sheet.layers);
    *request = (cli_request){0};
}

const char *cli_request_definition(const cli_request *request, tw_error *error)
{
    if (request->job.targets)
        return request->job.targets[CSLCount(request->job.targets) - 1];
    tw_error_set(
        error, TW_ERROR_ARGUMENT,
        "-t_srs is missing; name a projection, such as mattri:africa ('triwarp list' shows more)");
    return NULL;
}

bool cli_target_open(const cli_request *request, const char *definition, tw_target *target,
                     tw_error *error)
{
    return tw_job_open_target(&request->job, definition, target, error);
}

bool cli_request_target(const cli_request *request, tw_target *target, tw_error *error)
{
    *target = (tw_target){0};
    const char *definition = cli_request_definition(request, error);
    return definition && cli_target_open(request, definition, target, error);
}

char **cli_request_configure(const cli_request *request)
{
    char **before = CPLGetConfigOptions();
    for (char **pair = request->job.config; pair && *pair; pair += 2)
        CPLSetConfigOption(pair[0], pair[1]);
    return before;
}

bool cli_request_region(const cli_request *request, tw_paths *region, tw_error *error)
{
    const char *path = request->analysis.region;
    if (path && request->analysis.box.given)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-bbox and -region each give the region; leave one out");
    if (!path && request->analysis.where)
        return tw_fail(error, TW_ERROR_ARGUMENT, "-where needs -region");
    if (!path)
        return !request->analysis.box.given ||
               tw_region_of_box(request->analysis.box.values, region, error);
    tw_projection *globe = tw_projection_create("+proj=longlat +datum=WGS84", error);
    const bool ok =
        globe &&
        tw_read_polygons(path, request->analysis.where, globe, tw_default_tolerance(globe),
                         &request->job.feedback, region, error) &&
        tw_region_tidy(region, error);
    tw_projection_destroy(globe);
    return ok;
}
