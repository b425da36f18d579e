#include <limits.h>

#include "cli/job.h"

static bool run(cli_request *request, tw_error *error)
{
    tw_target target = {0};
    tw_report report;
    const bool is_named = request->job.targets != NULL;
    const bool ok = cli_job_prepare(request, error) &&
                    (!is_named || cli_request_target(request, &target, error)) &&
                    cli_job_run(request, is_named ? &target : NULL, &report, error);
    tw_target_close(&target);
    return ok;
}

/* clang-format off */
const tw_option_group cli_sheet_groups[] = {
    TW_GROUP("Projections and files", TW_FOR_ANY,
        TW_T_SRS_OPTION, TW_CRS_OPTIONS, TW_FORMAT_OPTION, TW_OVERWRITE_OPTION,
        TW_OPEN_OPTION, TW_CREATION_OPTION, TW_THREADS_OPTION),
    TW_GROUP("Page", TW_FOR_ANY,
        CLI_OPTION("-paper", "SIZE", TEXT, sheet.paper,
            "A0 to A6, letter, legal, tabloid, or WxH with mm, cm or in (default: A4)"),
        CLI_OPTION("-landscape", "", FLAG, sheet.landscape, "lay the page on its side"),
        CLI_OPTION("-portrait", "", FLAG, sheet.portrait, "stand the page upright"),
        CLI_OPTION("-dpi", "N", NUMBERS, sheet.dpi,
            "the resolution of pixels (default: 200)", .low = 10, .high = 2400),
        CLI_OPTION("-scale", "N", TEXT, sheet.scale,
            "the scale 1:N at the centre (default: a round one that fits)"),
        CLI_OPTION("-grid", "COLSxROWS", TEXT, sheet.grid, "make an atlas, with an index page"),
        CLI_OPTION("-bleed", "LENGTH", TEXT, sheet.bleed,
            "add this margin for trimming, with crop marks"),
        CLI_OPTION("-theme", "physical|political|plain", CHOICE, sheet.theme,
            "the default styles; plain is for one-colour print"),
        CLI_OPTION("-title", "TEXT", TEXT, sheet.title, "the title"),
        CLI_OPTION("-subtitle", "TEXT", TEXT, sheet.subtitle, "a line under the title"),
        CLI_OPTION("-credit", "TEXT", TEXT, sheet.credit, "the credit line")),
    TW_GROUP("The next layer", TW_FOR_ANY,
        CLI_OPTION("-style", "STYLE", TEXT, next_layer.style,
            "such as 'fill=#e8e0c8 stroke=#555 width=0.2mm label=name'"),
        CLI_OPTION("-where", "SQL", TEXT, next_layer.where,
            "draw the features for which this is true"),
        CLI_OPTION("-layer", "NAME", TEXT, next_layer.name, "draw only this layer of the file"),
        CLI_OPTION("-subject", "", FLAG, next_layer.is_subject,
            "frame the sheet on this layer; without -t_srs, also fit a projection to it")),
    TW_GROUP("Overlays", TW_FOR_ANY,
        CLI_OPTION("-graticule", "DEG", NUMBERS, sheet.graticule,
            "the spacing of the graticule; 0 for none", .low = 0, .high = 180),
        CLI_OPTION("-locator", "", FLAG, sheet.locator,
            "add a small globe that shows where the sheet lies"),
        CLI_OPTION("-triangle", "", FLAG, sheet.triangle, "draw the control triangle"),
        CLI_OPTION("-tissot", "", FLAG, sheet.tissot, "draw Tissot's ellipses"),
        CLI_OPTION("-contours", "omega|scale|distance", LIST, sheet.contours,
            "draw contours of angular error, areal scale or distance deviation")),
    TW_GROUP("Extent", TW_FOR_ANY,
        CLI_OPTION("-bbox", "WEST SOUTH EAST NORTH", NUMBERS, sheet.subject_box,
            "narrow the -subject to a box in degrees; it crosses 180° if WEST is greater than EAST"),
        TW_EXTENT_OPTIONS, TW_RADIUS_OPTION,
        TW_CUTLINE_OPTIONS),
    {0}};
/* clang-format on */

const cli_command cli_sheet = {
    .name = "sheet",
    .usage = "sheet [-t_srs PROJECTION] [options] LAYER... DST",
    .summary = "draw a finished map",
    .details = "Draws the layers in order on a page with a title, a graticule and a scale bar. "
               "DST is a PDF, SVG, PNG or GeoTIFF. A style may set fill, stroke, width, dash, "
               "opacity, sea_opacity, size, label, rank, font, label_size, label_color, color_by, "
               "palette, "
               "relief and all_markers. -t_srs is needed unless a layer is the -subject.",
    .examples =
        "triwarp sheet -t_srs mattri:africa -title Africa relief.tif countries.shp out.pdf\n"
        "triwarp sheet -t_srs mix:eckert5 -style color_by=continent countries.shp out.png",
    .groups = cli_sheet_groups,
    .fewest = 1,
    .most = INT_MAX,
    .writes_files = true,
    .run = run,
};
