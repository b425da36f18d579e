#include <cpl_string.h>

#include "analysis/guides.h"
#include "base/strings.h"
#include "cli/options.h"
#include "job/open.h"

static bool read_kind(const char *name, tw_guide_kind *kind, tw_error *error)
{
    tw_suggestion suggestion = {.typed = name};
    const int index = tw_suggestion_find(&suggestion, tw_guide_names);
    if (index >= 0) {
        *kind = (tw_guide_kind)index;
        return true;
    }
    return tw_fail(
        error, TW_ERROR_ARGUMENT,
        "make draws an outline, graticule, triangle or tissot, not '%s'; did you mean %s?", name,
        suggestion.nearest);
}

static bool run(cli_request *request, tw_error *error)
{
    tw_guide_options options = {.radius = request->make.circle.values[0], .window = TW_WHOLE_GLOBE};
    if (!read_kind(request->operands[0], &options.kind, error))
        return false;
    options.step = options.kind == TW_GUIDE_TISSOT ? 15 : 10;
    if (request->make.step.given)
        options.step = request->make.step.values[0];
    tw_job job = request->job;
    job.destination = request->operands[1];
    job.input_files = tw_job_list_inputs(&request->job);
    tw_target target;
    const bool ok = cli_request_target(request, &target, error) &&
                    tw_guides_write(&job, &target, &options, error);
    tw_target_close(&target);
    CSLDestroy(job.input_files);
    return ok;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION,
        CLI_OPTION("-step -graticule", "DEG", NUMBERS, make.step,
            "the spacing of lines (default: 10) or of ellipses (15)", .low = 1e-3, .high = 180),
        CLI_OPTION("-circle", "METRES", NUMBERS, make.circle,
            "the radius of the circles that the ellipses stand for (default: a sixth of -step)",
            .low = 1e-9, .high = 1e9),
        TW_TOLERANCE_OPTION, TW_FORMAT_OPTION, TW_OVERWRITE_OPTION,
        TW_LAYER_OUTPUT_OPTIONS),
    TW_GROUP("Extent", TW_FOR_ANY, TW_EXTENT_OPTIONS, TW_RADIUS_OPTION,
        TW_CUTLINE_OPTIONS),
    {0}};
/* clang-format on */

const cli_command cli_make = {
    .name = "make",
    .usage = "make outline|graticule|triangle|tissot -t_srs PROJECTION DST",
    .summary = "write an outline, graticule, triangle or Tissot's ellipses",
    .details = "Writes the outline of the map, its graticule, its control triangle or Tissot's "
               "ellipses as a vector layer. "
               "The ellipses carry their distortion as attributes.",
    .examples = "triwarp make outline -t_srs mattri:africa out.gpkg\ntriwarp make graticule -t_srs "
                "chamb:europe -step 5 out.shp",
    .groups = groups,
    .fewest = 2,
    .most = 2,
    .writes_files = true,
    .run = run,
};
