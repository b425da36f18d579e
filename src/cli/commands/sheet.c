#include <limits.h>

#include "cli/job.h"

static bool run(cli_request *request, tw_error *error)
{
    tw_target target = {0};
    tw_report report;
    const bool ok = cli_job_prepare(request, error) &&
                    cli_request_target(request, &target, error) &&
                    cli_job_run(request, &target, &report, error);
    tw_target_close(&target);
    return ok;
}

const cli_command cli_sheet = {
    .name = "sheet",
    .usage = "sheet -t_srs PROJECTION [options] LAYER... DST",
    .summary = "draw a finished map",
    .details = "Draws the layers in order on a page with a title, a graticule and a scale bar. "
               "DST is a PDF, SVG, PNG or GeoTIFF. A style may set fill, stroke, width, dash, "
               "opacity, size, "
               "label, rank, font, label_size, label_color, color_by and palette.",
    .examples =
        "triwarp sheet -t_srs mattri:africa -title Africa relief.tif countries.shp out.pdf\n"
        "triwarp sheet -t_srs mix:eckert5 -style color_by=continent countries.shp out.png",
    .groups = cli_sheet_groups,
    .fewest = 1,
    .most = INT_MAX,
    .writes_files = true,
    .run = run,
};
