#include "sheet/pen.h"

#include "base/sphere.h"

static const double VIEW_MARGIN = 10;  /* points: more than half the width of any usual line */
static const double SKETCH_STEP = 0.9; /* points, in x and y together */

void tw_pen_open(tw_pen *pen)
{
    *pen = (tw_pen){.pango = pango_font_map_create_context(pango_cairo_font_map_get_default())};
    /* Unhinted, so that text takes the same room in every format. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(pen->pango, options);
    cairo_font_options_destroy(options);
    pango_cairo_context_set_resolution(pen->pango, 72);
    pango_context_set_round_glyph_positions(pen->pango, FALSE);
    pango_context_set_language(pen->pango, pango_language_from_string("en"));
}

void tw_pen_close(tw_pen *pen)
{
    if (pen->pango)
        g_object_unref(pen->pango);
}

/* Leaves out the vertices within `least_step` points of the last one drawn. */
static void trace(const tw_pen *pen, const tw_viewport *view, const tw_paths *paths, bool closed,
                  double least_step)
{
    const tw_box seen = tw_box_grown(view->map, VIEW_MARGIN / view->zoom, VIEW_MARGIN / view->zoom);
    for (size_t path = 0; path < paths->count; path++) {
        const tw_vertex *vertices = tw_path_vertices(paths, path);
        if (!tw_boxes_meet(tw_path_bounds(paths, path), seen))
            continue;
        cairo_new_sub_path(pen->cairo);
        tw_point last = {INFINITY, INFINITY};
        for (size_t i = 0; i < paths->paths[path].count; i++) {
            const tw_point at = tw_to_page(view, vertices[i].x, vertices[i].y);
            if (fabs(at.x - last.x) + fabs(at.y - last.y) < least_step)
                continue;
            last = at;
            const tw_point drawn = least_step > 0 ? tw_pen_snap(at) : at;
            cairo_line_to(pen->cairo, drawn.x, drawn.y);
        }
        if (closed)
            cairo_close_path(pen->cairo);
    }
}

void tw_pen_trace(const tw_pen *pen, const tw_viewport *view, const tw_paths *paths, bool closed)
{
    trace(pen, view, paths, closed, 0);
}

void tw_pen_sketch(const tw_pen *pen, const tw_viewport *view, const tw_paths *rings)
{
    trace(pen, view, rings, true, SKETCH_STEP);
}

void tw_pen_trace_box(const tw_pen *pen, tw_box box)
{
    cairo_rectangle(pen->cairo, box.min_x, box.min_y, box.max_x - box.min_x, box.max_y - box.min_y);
}

void tw_pen_trace_circle(const tw_pen *pen, tw_point middle, double radius)
{
    cairo_new_sub_path(pen->cairo);
    cairo_arc(pen->cairo, middle.x, middle.y, radius, 0, 2 * TW_PI);
    cairo_close_path(pen->cairo);
}

void tw_pen_set_colour(const tw_pen *pen, tw_colour colour)
{
    cairo_set_source_rgba(pen->cairo, colour.red, colour.green, colour.blue, colour.alpha);
}

void tw_pen_paint(const tw_pen *pen, tw_colour fill, tw_colour stroke, double width)
{
    if (fill.alpha > 0) {
        tw_pen_set_colour(pen, fill);
        cairo_fill_preserve(pen->cairo);
    }
    if (stroke.alpha > 0 && width > 0) {
        tw_pen_set_colour(pen, stroke);
        cairo_set_line_width(pen->cairo, width);
        const double tolerance = cairo_get_tolerance(pen->cairo);
        /* A PDF keeps the path as it is, and Cairo outlines the stroke only to find its bounds. */
        if (cairo_surface_get_type(cairo_get_target(pen->cairo)) == CAIRO_SURFACE_TYPE_PDF)
            cairo_set_tolerance(pen->cairo, width);
        cairo_stroke_preserve(pen->cairo);
        cairo_set_tolerance(pen->cairo, tolerance);
    }
    cairo_new_path(pen->cairo);
}
