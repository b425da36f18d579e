#include <cpl_string.h>

#include "analysis/fit.h"
#include "cli/console.h"
#include "cli/json.h"
#include "cli/options.h"
#include "projection/kernels/fitted.h"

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

/* The JSON keys, in the order of tw_baseline_kind. */
static const char *const baseline_keys[TW_BASELINES] = {"aeqd",  "laea",  "azimuthal",
                                                        "conic", "tmerc", "epsg"};

static json_t *baseline_json(const tw_baseline *baseline)
{
    if (isnan(baseline->value))
        return json_null();
    json_t *json = json_pack("{ss so}", "projection", baseline->definition, "value",
                             cli_json_number(baseline->value));
    if (!isnan(baseline->best_scale)) {
        json_object_set_new(json, "best_scale", cli_json_number(baseline->best_scale));
        json_object_set_new(json, "value_at_best_scale", cli_json_number(baseline->scaled_value));
    }
    if (*baseline->title)
        json_object_set_new(json, "name", cli_json_text(baseline->title));
    return json;
}

static void print_json(const tw_fit_result *result)
{
    json_t *json =
        json_pack("{so ss so so so}", "projection",
                  cli_json_text(tw_projection_definition(result->projection)), "criterion",
                  tw_goal_name(result->goal), "before", cli_json_number(result->before), "after",
                  cli_json_number(result->after), "min_side", cli_json_number(result->min_side));
    for (size_t i = 0; i < TW_BASELINES; i++)
        json_object_set_new(json, baseline_keys[i], baseline_json(&result->baselines[i]));
    cli_json_print(json, true);
}

/* With five decimals, or with three digits if those are too few. */
static tw_digits figure(double value)
{
    tw_digits digits;
    CPLsnprintf(digits.chars, sizeof digits.chars, value < 0.001 ? "%.3g" : "%.5f", value);
    return digits;
}

static void say_summary(const tw_fit_result *result)
{
    static const char *const labels[TW_BASELINES] = {
        "aeqd", "laea", "azimuthal", "conic", "transverse Mercator", "EPSG system"};
    cli_say("%s: before %s, after %s", tw_goal_name(result->goal),
            isnan(result->before) ? "(part of the region is off the map)"
                                  : figure(result->before).chars,
            figure(result->after).chars);
    for (size_t i = 0; i < TW_BASELINES; i++) {
        const tw_baseline *baseline = &result->baselines[i];
        if (isnan(baseline->value))
            cli_say("best %s: none covers the whole region", labels[i]);
        else if (!isnan(baseline->best_scale))
            cli_say("best %s: %s, or %s if scaled by %.4f (%s)", labels[i],
                    figure(baseline->value).chars, figure(baseline->scaled_value).chars,
                    baseline->best_scale, baseline->definition);
        else
            cli_say("best %s: %s (%s%s%s)", labels[i], figure(baseline->value).chars,
                    baseline->definition, *baseline->title ? ", " : "", baseline->title);
    }
}

static bool run(cli_request *request, tw_error *error)
{
    tw_fit_request fit = {.start = cli_request_definition(request, error),
                          .criterion = TW_AIRY_KAVRAYSKIY,
                          .min_side = request->analysis.min_side.values[0],
                          .feedback = &request->job.feedback,
                          .degree = (int)request->analysis.degree.values[0]};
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
    if (ok && result.goal.scale_range && request->analysis.criterion)
        tw_warn(fit.feedback, "-criterion has no effect: a conformal map is fitted for the least "
                              "range of scale");
    if (ok && request->json)
        print_json(&result);
    else if (ok)
        puts(tw_projection_definition(result.projection));
    if (ok && !request->json && !request->quiet)
        say_summary(&result);
    tw_projection_destroy(result.projection);
    tw_paths_free(&region);
    return ok;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION, CLI_JSON_OPTION,
        CLI_OPTION("-criterion", "NAME", TEXT, analysis.criterion,
            "airy, airy_modified or airy_kavrayskiy (default)"),
        CLI_OPTION("-degree", "N", WHOLE, analysis.degree,
            "of the polynomial in an optimal or conformal map (default: 6)",
            .low = 1, .high = TW_FITTED_MOST_DEGREE),
        CLI_OPTION("-min_side", "DEG", NUMBERS, analysis.min_side,
            "the shortest side (default: a quarter of the region's diameter)",
            .low = 1e-3, .high = 100)),
    CLI_REGION_GROUP,
    {0}};
/* clang-format on */

const cli_command cli_fit = {
    .name = "fit",
    .usage = "fit -t_srs PROJECTION [options]",
    .summary = "make the least distorted map of a region",
    .details = "Prints the projection that distorts the region least. -t_srs optimal fits a "
               "polynomial for the least criterion, and -t_srs conformal one with true angles and "
               "the least range of scale. With mattri or chamb it varies the control points and "
               "scale, and with a mix the weight. The figures before and after go to standard "
               "error, with those of the best azimuthal, conic, transverse Mercator and EPSG maps.",
    .examples = "triwarp fit -t_srs optimal -bbox 165 -48 -175 -33\n"
                "triwarp fit -t_srs conformal -degree 4 -bbox 5 45 11 48\n"
                "triwarp fit -t_srs mix:eckert5 -criterion airy",
    .groups = groups,
    .run = run,
};
