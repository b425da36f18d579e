/* From options to a laid-out sheet: what is shown, and at what tolerance. */
#include <cpl_string.h>

#include "output/staging.h"
#include "sheet/press.h"

/* How far a line may stray on paper, in points. */
static const double LINE_ERROR = 0.03;

/* A continent bulges past its control triangle, most of all where that is flat. */
static tw_box continent_round(const tw_projection *projection, tw_box triangle)
{
    const tw_point centre = tw_projection_centre(projection);
    double reach = 0;
    for (size_t k = 0; k < 3; k++) {
        tw_point corner = {tw_projection_triangle(projection)->lon[k],
                           tw_projection_triangle(projection)->lat[k]};
        tw_forward(projection, 1, &corner.x, &corner.y);
        reach = fmax(reach, hypot(corner.x - centre.x, corner.y - centre.y));
    }
    const tw_box round =
        tw_box_grown((tw_box){centre.x, centre.y, centre.x, centre.y}, 0.6 * reach, 0.82 * reach);
    return tw_box_grown(tw_box_union(triangle, round), 0.1 * reach, 0.1 * reach);
}

static bool choose_content(tw_sheet *sheet, tw_error *error)
{
    const tw_projection *projection = sheet->target->projection;
    tw_extent_options options = sheet->job->extent;
    const bool is_given = options.box.given || options.crop_to_cutline ||
                          options.kind != TW_EXTENT_DATA || sheet->options->frames_data;
    if (!is_given && options.cutline)
        options.crop_to_cutline = true;
    else if (!is_given)
        options.kind =
            tw_projection_triangle(projection) && tw_projection_options_of(projection).radius == 0
                ? TW_EXTENT_TRIANGLE
                : TW_EXTENT_OUTLINE;
    sheet->shows_outline = options.kind == TW_EXTENT_OUTLINE;
    sheet->hugs_content = options.box.given || sheet->shows_outline;
    const bool frames_continent = !is_given && options.kind == TW_EXTENT_TRIANGLE;
    if (!options.margin.given && !options.box.given && !frames_continent)
        options.margin.values[0] = 4.5;
    tw_extent extent = {0};
    bool ok = tw_extent_open(&extent, &options, sheet->target, tw_default_tolerance(projection),
                             &sheet->job->feedback, error);
    sheet->content = ok && frames_continent ? continent_round(projection, extent.box) : extent.box;
    if (ok && tw_box_is_empty(extent.box)) {
        ok = tw_layers_bounds(&sheet->layers, sheet->job, &extent, &sheet->content, error);
        const double least = 1e-4 * tw_projection_radius(projection);
        sheet->content = tw_add_margin(tw_box_grown(sheet->content, least, least), &options);
    }
    tw_extent_close(&extent);
    return ok;
}

/* The window is wide enough for any view that making room for a legend leads to. */
static bool load_layers(tw_sheet *sheet, tw_error *error)
{
    const tw_job *job = sheet->job;
    const tw_box map = sheet->whole.map;
    const tw_box window = tw_box_grown(map, map.max_x - map.min_x, map.max_y - map.min_y);
    const tw_extent_options options = {
        .box = {true, {window.min_x, window.min_y, window.max_x, window.max_y}},
        .cutline = job->extent.cutline,
        .cutline_where = job->extent.cutline_where};
    const double usual = tw_default_tolerance(sheet->target->projection);
    const double tolerance = tw_clamp(LINE_ERROR / tw_sheet_view(sheet, sheet->paper.is_atlas).zoom,
                                      usual / 1000, usual * 500);
    bool ok =
        tw_extent_open(&sheet->extent, &options, sheet->target, tolerance, &job->feedback, error);
    for (tw_layer *layer = sheet->layers.items;
         ok && layer < sheet->layers.items + sheet->layers.count; layer++)
        ok = !layer->features || tw_layer_load(layer, job, &sheet->extent, error);
    return ok;
}

/* The legend lists what is in view, and the view depends on the room that the legend leaves. */
static bool make_legend(tw_sheet *sheet, tw_error *error)
{
    tw_box seen = TW_EMPTY_BOX;
    bool ok = true;
    for (int round = 0; ok && round < 4 && !tw_box_covers(seen, sheet->whole.map); round++) {
        seen = tw_box_union(seen, sheet->whole.map);
        tw_legend_free(&sheet->legend);
        for (size_t i = 0; i < sheet->layers.count; i++)
            tw_legend_classify(&sheet->legend, &sheet->layers.items[i], seen);
        tw_add_contour_keys(sheet);
        ok = tw_sheet_lay_out(sheet, error);
    }
    return ok;
}

static bool check_before_drawing(const tw_sheet *sheet, char **destinations, tw_error *error)
{
    const tw_projection *projection = sheet->target->projection;
    if (!tw_projection_triangle(projection) &&
        (sheet->options->triangle || sheet->paper.contours[2]))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "%s needs a control triangle, which only trimetric projections have",
                       sheet->options->triangle ? "-triangle" : "-contours distance");
    for (char **path = destinations; *path; path++)
        if (!tw_output_check(*path, sheet->job->overwrite, error))
            return false;
    return true;
}

static void give_warnings(const tw_sheet *sheet)
{
    const tw_job *job = sheet->job;
    const tw_box shown =
        tw_box_grown(sheet->whole.map, 1 / sheet->whole.zoom, 1 / sheet->whole.zoom);
    if (job->extent.box.given && !tw_box_covers(shown, sheet->content))
        tw_warn(&job->feedback, "at this -scale the paper shows only the middle of the -te box");
    if (sheet->pen.lacks_glyphs)
        tw_warn(&job->feedback, "no installed font has some letters of the text; fonts-noto-core "
                                "and fonts-noto-cjk have most scripts");
}

bool tw_sheet_draw(const tw_job *job, const tw_sheet_options *options, tw_target *target,
                   tw_error *error)
{
    tw_sheet sheet = {.job = job, .options = options, .target = target};
    char **destinations = tw_sheet_destinations(job, options);
    tw_pen_open(&sheet.pen);
    const bool ok = tw_paper_read(&sheet.paper, job, options, error) &&
                    check_before_drawing(&sheet, destinations, error) &&
                    tw_layers_open(&sheet.layers, job, options, error) &&
                    choose_content(&sheet, error) && tw_sheet_lay_out(&sheet, error) &&
                    load_layers(&sheet, error) && make_legend(&sheet, error) &&
                    tw_print_pages(&sheet, destinations, error);
    if (ok)
        give_warnings(&sheet);
    tw_extent_close(&sheet.extent);
    tw_legend_free(&sheet.legend);
    tw_layers_close(&sheet.layers);
    tw_pen_close(&sheet.pen);
    CSLDestroy(destinations);
    return ok;
}
