#include <limits.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/files.h"
#include "cli/console.h"
#include "cli/job.h"
#include "cli/json.h"
#include "job/options.h"
#include "output/upload.h"
#include "view/options.h"

static void print_json(const tw_report *report)
{
    static const char *const raster_keys[] = {"width", "height", NULL};
    static const char *const vector_keys[] = {"written",  "clipped", "outside",
                                              "repaired", "skipped", NULL};
    json_t *json = json_object();
    for (const char *const *key = report->is_raster ? raster_keys : vector_keys; *key; key++)
        json_object_set_new(json, *key, json_integer(tw_report_count(report, *key)));
    const char *projection = tw_report_projection(report);
    json_object_set_new(json, "projection", projection ? cli_json_text(projection) : json_null());
    cli_json_print(json, true);
}

static void say_counts(const tw_report *report)
{
    cli_say("%zu %s written, %zu clipped, %zu wholly outside, %zu repaired%s", report->written,
            report->written == 1 ? "feature" : "features", report->clipped, report->outside,
            report->repaired, report->skipped ? CPLSPrintf(", %zu skipped", report->skipped) : "");
}

static bool run(cli_request *request, tw_error *error)
{
    if (!cli_job_prepare(request, error))
        return false;
    const tw_job *job = &request->job;
    const bool writes_stdout = tw_is_stream(job->destination);
    if (request->json && tw_is_standard_stream(job->destination))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-json and the destination cannot both go to standard output");
    const bool prints_progress = request->shows_progress && !request->quiet && !request->json &&
                                 !writes_stdout && !isatty(STDERR_FILENO);
    const tw_options options = {*job, tw_report_create()};
    const bool ok = tw_warp_files(job->destination, (const char *const *)job->sources, &options,
                                  prints_progress ? GDALTermProgress : NULL, NULL, error) == TW_OK;
    cli_hide_progress();
    if (ok && request->json)
        print_json(options.report);
    if (ok && !options.report->is_raster && !request->quiet)
        say_counts(options.report);
    tw_report_destroy(options.report);
    return ok;
}

/* clang-format off */
const tw_option_group cli_warp_groups[] = {
    TW_WARP_GROUPS,
    TW_GROUP("Report", TW_FOR_ANY, CLI_JSON_OPTION),
    {0}};
/* clang-format on */

const cli_command cli_warp = {
    .name = "",
    .usage = "[-t_srs PROJECTION] [options] SRC... DST",
    .summary = "reproject vectors or rasters",
    .details = "Reprojects vectors or rasters, whichever SRC holds, and clips away what the map "
               "cannot show. Without -t_srs, the source's CRS is kept. "
               "Options mean what they mean in gdalwarp and ogr2ogr, but the destination always "
               "comes last.",
    .examples = "triwarp -t_srs mattri:south-america land.shp out.shp\n"
                "triwarp -t_srs chamb:africa -r bilinear relief.tif out.tif\n"
                "triwarp -t_srs mix:eckert5 countries.shp out.gpkg",
    .groups = cli_warp_groups,
    .fewest = 2,
    .most = INT_MAX,
    .writes_files = true,
    .run = run,
};
