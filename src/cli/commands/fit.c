#include <cpl_string.h>

#include "analysis/fit.h"
#include "cli/console.h"
#include "cli/json.h"
#include "cli/options.h"

static bool read_criterion(const char *name, tw_criterion *criterion, tw_error *error)
{
    tw_suggestion suggestion = {.typed = name};
    const int index = tw_suggestion_find(&suggestion, tw_criterion_names);
    if (index >= 0) {
        *criterion = (tw_criterion)index;
        return true;
    }
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "unknown criterion '%s'; did you mean %s? There are airy, airy_modified and "
                   "airy_kavrayskiy",
                   name, suggestion.nearest);
}

static void print_json(const tw_fit_result *result, tw_criterion criterion)
{
    json_t *json =
        json_pack("{so ss so so so}", "projection",
                  cli_json_text(tw_projection_definition(result->projection)), "criterion",
                  tw_criterion_names[criterion], "before", cli_json_number(result->before), "after",
                  cli_json_number(result->after), "min_side", cli_json_number(result->min_side));
    for (const tw_baseline *baseline = result->baselines;
         baseline < result->baselines + TW_COUNT(result->baselines); baseline++)
        json_object_set_new(json, baseline->name,
                            json_pack("{ss so so so}", "projection", baseline->definition, "value",
                                      cli_json_number(baseline->value), "best_scale",
                                      cli_json_number(baseline->best_scale), "value_at_best_scale",
                                      cli_json_number(baseline->scaled_value)));
    cli_json_print(json, true);
}

static void say_summary(const tw_fit_result *result, tw_criterion criterion)
{
    cli_say("%s: before %s, after %.5f", tw_criterion_names[criterion],
            isnan(result->before) ? "(part of the region is off the map)"
                                  : CPLSPrintf("%.5f", result->before),
            result->after);
    for (const tw_baseline *baseline = result->baselines;
         baseline < result->baselines + TW_COUNT(result->baselines); baseline++)
        cli_say("best %s: %.5f, or %.5f if scaled by %.4f (%s)", baseline->name, baseline->value,
                baseline->scaled_value, baseline->best_scale, baseline->definition);
}

static bool run(cli_request *request, tw_error *error)
{
    tw_fit_request fit = {.start = cli_request_definition(request, error),
                          .criterion = TW_AIRY_KAVRAYSKIY,
                          .min_side = request->analysis.min_side.values[0],
                          .feedback = &request->job.feedback};
    tw_paths region = {0};
    tw_fit_result result = {0};
    bool ok = fit.start &&
              (!request->analysis.criterion ||
               read_criterion(request->analysis.criterion, &fit.criterion, error)) &&
              cli_request_region(request, &region, error);
    fit.region = region.count ? &region : NULL;
    ok = ok && tw_fit_run(&fit, request->json || !request->quiet, &result, error);
    cli_hide_progress();
    if (ok && tw_projection_warning(result.projection))
        tw_warn(fit.feedback, "%s", tw_projection_warning(result.projection));
    if (ok && request->json)
        print_json(&result, fit.criterion);
    else if (ok)
        puts(tw_projection_definition(result.projection));
    if (ok && !request->json && !request->quiet)
        say_summary(&result, fit.criterion);
    tw_projection_destroy(result.projection);
    tw_paths_free(&region);
    return ok;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION, CLI_JSON_OPTION,
        CLI_OPTION("-criterion", "NAME", TEXT, analysis.criterion,
            "airy, airy_modified or airy_kavrayskiy (default)"),
        CLI_OPTION("-min_side", "DEG", NUMBERS, analysis.min_side,
            "the shortest side (default: a quarter of the region's diameter)",
            .low = 1e-3, .high = 100)),
    CLI_REGION_GROUP,
    {0}};
/* clang-format on */

const cli_command cli_fit = {
    .name = "fit",
    .usage = "fit -t_srs PROJECTION [options]",
    .summary = "find the best parameters for a region",
    .details = "Varies the weight of a mix, or the control points and scale of a trimetric "
               "projection, and prints the projection "
               "that distorts the region least. -t_srs may be just mattri or chamb. The figures "
               "before and after, and those of "
               "the best aeqd and laea, go to standard error.",
    .examples = "triwarp fit -t_srs mattri -bbox 165 -48 -175 -33\ntriwarp fit -t_srs mix:eckert5 "
                "-criterion airy",
    .groups = groups,
    .run = run,
};
