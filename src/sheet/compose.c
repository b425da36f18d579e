#include "sheet/compose.h"

#include "analysis/factors.h"
#include "sheet/contours.h"
#include "sheet/layout.h"
#include "sheet/place_sizes.h"
#include "sheet/relief.h"
#include "sheet/subject.h"

/* Margins round the content, in per cent. */
static const double USUAL_MARGIN = 4.5, SUBJECT_MARGIN = 1.7;

/* The least reach from the middle of the content, in radii of the globe: 640 m on the Earth. */
static const double LEAST_REACH = 1e-4;

/* How far a line may stray on paper, in points. */
static const double LINE_ERROR = 0.04;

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

static bool frame_extent(tw_sheet *sheet, tw_extent_options options, bool frames_continent,
                         tw_error *error)
{
    const tw_projection *projection = sheet->target->projection;
    sheet->shows_outline = options.kind == TW_EXTENT_OUTLINE;
    sheet->hugs_content = options.box.given || sheet->shows_outline;
    if (!options.margin.given && !options.box.given && !frames_continent)
        options.margin.values[0] = USUAL_MARGIN;
    tw_extent extent = {0};
    bool ok = tw_extent_open(&extent, &options, sheet->target, tw_default_tolerance(projection),
                             &sheet->job->feedback, error);
    sheet->content = ok && frames_continent ? continent_round(projection, extent.box) : extent.box;
    if (ok && tw_box_is_empty(extent.box)) {
        ok = tw_layers_bounds(&sheet->layers, sheet->job, &extent, &sheet->content, error);
        const double least = LEAST_REACH * tw_projection_radius(projection);
        sheet->content = tw_add_margin(tw_box_grown(sheet->content, least, least), &options);
    }
    tw_extent_close(&extent);
    return ok;
}

static void frame_subject(tw_sheet *sheet, tw_box bounds)
{
    tw_extent_options options = sheet->job->extent;
    if (!options.margin.given)
        options.margin.values[0] = SUBJECT_MARGIN;
    const tw_point size = tw_box_size(bounds);
    /* A lone point has no size, and a straight line no width. */
    const double longer = fmax(size.x, size.y);
    const double least =
        longer > 0 ? longer / 1000 : LEAST_REACH * tw_projection_radius(sheet->target->projection);
    sheet->frames_subject = true;
    sheet->content = tw_add_margin(tw_box_grown(bounds, least, least), &options);
}

static bool choose_content(tw_sheet *sheet, tw_error *error)
{
    const tw_projection *projection = sheet->target->projection;
    const bool has_subject = tw_sheet_has_subject(sheet->options);
    tw_box subject = TW_EMPTY_BOX;
    if (has_subject && !tw_find_subject(sheet, &subject, error))
        return false;
    tw_extent_options options = sheet->job->extent;
    if (options.box.given || options.crop_to_cutline || options.kind != TW_EXTENT_DATA ||
        sheet->options->frames_data)
        return frame_extent(sheet, options, false, error);
    if (has_subject) {
        frame_subject(sheet, subject);
        return true;
    }
    if (options.cutline)
        options.crop_to_cutline = true;
    else if (tw_projection_triangle(projection) && tw_projection_options_of(projection).radius == 0)
        options.kind = TW_EXTENT_TRIANGLE;
    else
        options.kind = TW_EXTENT_OUTLINE;
    return frame_extent(sheet, options, options.kind == TW_EXTENT_TRIANGLE, error);
}

static double find_ground_scale(const tw_sheet *sheet)
{
    const tw_projection *projection = sheet->target->projection;
    tw_point place = tw_box_middle(sheet->content);
    if (tw_inverse(projection, 1, &place.x, &place.y) == 0)
        place = (tw_point){tw_projection_domain(projection)->centre_lon,
                           tw_projection_domain(projection)->centre_lat};
    tw_factors factors;
    tw_jacobian at;
    tw_factors_compute(projection, 1, &place.x, &place.y, &factors, &at);
    /* Where scale depends much on direction, the bar's own direction counts. */
    const double nearly_conformal = 1.03;
    const double scale = factors.a < nearly_conformal * factors.b
                             ? sqrt(factors.areal_scale)
                             : factors.areal_scale / hypot(at.east.y, at.north.y);
    return (scale > 0 ? scale : 1) * tw_units_per_metre(projection);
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
        .cutline_layer = job->extent.cutline_layer,
        .cutline_sql = job->extent.cutline_sql,
        .cutline_where = job->extent.cutline_where};
    const double usual = tw_default_tolerance(sheet->target->projection);
    const double tolerance = tw_clamp(LINE_ERROR / tw_sheet_view(sheet, sheet->paper.is_atlas).zoom,
                                      usual / 1000, usual * 500);
    return tw_extent_open(&sheet->extent, &options, sheet->target, tolerance, &job->feedback,
                          error) &&
           tw_layers_load(&sheet->layers, job, &sheet->extent, error) &&
           tw_separate_subject(sheet, error);
}

/* The legend lists what is in view, and the view depends on the room that the legend leaves. */
static bool make_legend(tw_sheet *sheet, tw_error *error)
{
    tw_box seen = TW_EMPTY_BOX;
    bool ok = true;
    for (int round = 0; ok && round < 4 && !tw_box_covers(seen, sheet->whole.map); round++) {
        seen = tw_box_union(seen, sheet->whole.map);
        tw_legend_free(&sheet->legend);
        tw_size_places(sheet, seen);
        for (size_t i = 0; i < sheet->layers.count; i++)
            tw_legend_classify(&sheet->legend, &sheet->layers.items[i], &sheet->theme, seen);
        tw_add_relief_keys(sheet);
        tw_add_contour_keys(sheet);
        ok = tw_sheet_lay_out(sheet, error);
    }
    return ok;
}

static bool check_overlays(const tw_sheet *sheet, tw_error *error)
{
    if (tw_projection_triangle(sheet->target->projection) ||
        !(sheet->options->triangle || sheet->paper.contours[2]))
        return true;
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "%s needs a control triangle, which only trimetric projections have",
                   sheet->options->triangle ? "-triangle" : "-contours distance");
}

bool tw_sheet_open(tw_sheet *sheet, const tw_job *job, const tw_sheet_options *options,
                   tw_target *target, tw_error *error)
{
    *sheet = (tw_sheet){.job = job,
                        .options = options,
                        .target = target,
                        .theme = tw_theme_of((tw_theme_kind)options->theme)};
    tw_pen_open(&sheet->pen);
    if (!tw_paper_read(&sheet->paper, job, options, error) ||
        !tw_layers_open(&sheet->layers, job, options, error) ||
        (!target && !tw_fit_subject(sheet, error)) || !check_overlays(sheet, error) ||
        !choose_content(sheet, error))
        return false;
    sheet->ground_scale = find_ground_scale(sheet);
    return tw_sheet_lay_out(sheet, error) && load_layers(sheet, error) && make_legend(sheet, error);
}

void tw_sheet_close(tw_sheet *sheet)
{
    tw_paths_free(&sheet->subject_area);
    tw_clip_free(&sheet->subject_box);
    tw_extent_close(&sheet->extent);
    tw_legend_free(&sheet->legend);
    tw_layers_close(&sheet->layers);
    tw_pen_close(&sheet->pen);
    tw_target_close(&sheet->fitted);
}
