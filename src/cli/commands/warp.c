#include <limits.h>

#include <cpl_string.h>

#include "base/files.h"
#include "cli/console.h"
#include "cli/job.h"
#include "cli/json.h"

static void print_json(const tw_target *target, const tw_report *report)
{
    json_t *json =
        report->is_raster
            ? json_pack("{si si}", "width", report->width, "height", report->height)
            : json_pack("{sI sI sI sI sI}", "written", (json_int_t)report->written, "clipped",
                        (json_int_t)report->clipped, "outside", (json_int_t)report->outside,
                        "repaired", (json_int_t)report->repaired, "skipped",
                        (json_int_t)report->skipped);
    json_object_set_new(json, "projection",
                        cli_json_text(tw_projection_definition(target->projection)));
    cli_json_print(json, true);
}

static bool run(cli_request *request, tw_error *error)
{
    if (!cli_job_prepare(request, error))
        return false;
    if (request->json && tw_is_standard_stream(request->job.destination))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-json and the destination cannot both go to standard output");
    tw_target target;
    tw_report report;
    const bool ok = cli_request_target(request, &target, error) &&
                    cli_job_run(request, &target, &report, error);
    cli_hide_progress();
    if (ok && request->json)
        print_json(&target, &report);
    if (ok && !report.is_raster && !request->quiet)
        cli_say("%zu %s written, %zu clipped, %zu wholly outside, %zu repaired%s", report.written,
                report.written == 1 ? "feature" : "features", report.clipped, report.outside,
                report.repaired, report.skipped ? CPLSPrintf(", %zu skipped", report.skipped) : "");
    tw_target_close(&target);
    return ok;
}

/* clang-format off */
const tw_option_group cli_warp_groups[] = {
    TW_GROUP("Projections and files", TW_FOR_ANY,
        TW_T_SRS_OPTION, TW_CRS_OPTIONS, TW_FORMAT_OPTION, TW_OVERWRITE_OPTION,
        TW_OPEN_OPTION, TW_THREADS_OPTION, CLI_JSON_OPTION),
    TW_GROUP("Extent", TW_FOR_ANY, TW_EXTENT_OPTIONS, TW_RADIUS_OPTION,
        TW_CUTLINE_OPTIONS),
    TW_GROUP("Rasters", TW_FOR_RASTERS, TW_GRID_OPTIONS, TW_RASTER_OPTIONS,
        TW_RASTER_SOURCE_OPTIONS,
        TW_OPTION("-part", "COLUMN ROW WIDTH HEIGHT", WHOLE, raster.part,
            "write only these pixels of the map, as the jobs of 'split' do",
            .low = 0, .high = INT_MAX)),
    TW_GROUP("Vectors", TW_FOR_VECTORS, TW_VECTOR_OPTIONS),
    {0}};
/* clang-format on */

const cli_command cli_warp = {
    .name = "",
    .usage = "-t_srs PROJECTION [options] SRC... DST",
    .summary = "reproject vectors or rasters",
    .details = "Reprojects vectors or rasters, whichever SRC holds, and clips away what the map "
               "cannot show. "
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
