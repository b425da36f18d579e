#include "sheet/wash.h"

#include "sheet/vectors.h"

/* In points on A3: how far beyond its -bbox the subject fades out, and the cells of that mask. */
static const double FADE_WIDTH = 50, FADE_CELL = 2.5;

enum {
    FADE_STEPS = 24
};

static void trace_land(const tw_page *page, const tw_pen *pen, const tw_layer *layer)
{
    for (size_t i = 0; i < layer->mark_count; i++)
        if (tw_mark_is_land(&layer->marks[i]))
            tw_pen_sketch(pen, &page->view, &layer->marks[i].paths);
}

void tw_veil_sea(const tw_page *page, const tw_pen *pen, double opacity)
{
    const tw_layers *layers = &page->sheet->layers;
    const tw_layer *land = layers->items, *end = layers->items + layers->count;
    while (land < end && !tw_layer_has_land(land))
        land++;
    if (land == end)
        return;
    tw_pen_trace_box(pen, tw_box_grown(page->view.frame, 1, 1));
    trace_land(page, pen, land);
    if (land->is_context)
        trace_land(page, pen, land + 1);
    tw_colour sea = page->sheet->theme.sea;
    sea.alpha = opacity;
    cairo_set_fill_rule(pen->cairo, CAIRO_FILL_RULE_EVEN_ODD);
    tw_pen_paint(pen, sea, TW_NO_COLOUR, 0);
}

/* A mask that is clear in the -bbox, and grows opaque away from it. */
static cairo_pattern_t *make_fade(const tw_page *page)
{
    const tw_box frame = page->view.frame;
    const double cell = FADE_CELL * page->sheet->unit;
    cairo_surface_t *mask =
        cairo_image_surface_create(CAIRO_FORMAT_A8, (int)(tw_box_size(frame).x / cell) + 3,
                                   (int)(tw_box_size(frame).y / cell) + 3);
    const tw_pen pen = {.cairo = cairo_create(mask)};
    cairo_paint(pen.cairo);
    cairo_scale(pen.cairo, 1 / cell, 1 / cell);
    cairo_translate(pen.cairo, cell - frame.min_x, cell - frame.min_y);
    cairo_set_operator(pen.cairo, CAIRO_OPERATOR_SOURCE);
    cairo_set_line_join(pen.cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_set_antialias(pen.cairo, CAIRO_ANTIALIAS_NONE);
    tw_pen_sketch(&pen, &page->view, &page->sheet->subject_box.area);
    for (int step = FADE_STEPS; step > 0; step--) {
        const double share = (step - 1.0) / FADE_STEPS;
        cairo_set_source_rgba(pen.cairo, 0, 0, 0, share * share * (3 - 2 * share));
        cairo_set_line_width(pen.cairo, 2 * FADE_WIDTH * page->sheet->unit * step / FADE_STEPS);
        cairo_stroke_preserve(pen.cairo);
    }
    cairo_fill(pen.cairo);
    cairo_pattern_t *pattern = cairo_pattern_create_for_surface(mask);
    cairo_matrix_t matrix;
    cairo_get_matrix(pen.cairo, &matrix);
    cairo_pattern_set_matrix(pattern, &matrix);
    cairo_destroy(pen.cairo);
    cairo_surface_destroy(mask);
    return pattern;
}

/* How many vertices of a ring are in the -bbox, and how many others are in view. */
static void count_vertices(const tw_page *page, const tw_paths *rings, size_t ring, size_t *inside,
                           size_t *beyond)
{
    *inside = *beyond = 0;
    const tw_vertex *vertices = tw_path_vertices(rings, ring);
    for (const tw_vertex *at = vertices; at < vertices + rings->paths[ring].count; at++)
        if (tw_clip_contains(&page->sheet->subject_box, at->x, at->y))
            ++*inside;
        else if (tw_boxes_meet(page->window.bounds, (tw_box){at->x, at->y, at->x, at->y}))
            ++*beyond;
}

/* Sorts the subject's polygons that are not wholly in the -bbox. */
static void find_land_beyond_box(const tw_page *page, tw_paths *islands, tw_paths *crossing)
{
    const tw_paths *area = &page->sheet->subject_area;
    const tw_box box = page->sheet->subject_box.bounds;
    for (size_t shell = 0; shell < area->count; shell = tw_polygon_end(area, shell)) {
        size_t inside, beyond;
        count_vertices(page, area, shell, &inside, &beyond);
        const tw_box bounds = tw_path_bounds(area, shell);
        const bool is_small = tw_box_diagonal(bounds) < tw_box_diagonal(box) / 4;
        if (inside == area->paths[shell].count || (is_small && beyond == 0))
            continue;
        for (size_t i = shell; i < tw_polygon_end(area, shell); i++)
            tw_paths_copy(inside == 0 && is_small ? islands : crossing, area, i, 0);
    }
}

/* Land that runs on beyond the -bbox fades out, as a sharp edge would be taken for a border. */
static void draw_fade(const tw_page *page, const tw_paths *land)
{
    cairo_t *cairo = page->pen->cairo;
    cairo_pattern_t *fade = make_fade(page);
    tw_pen_sketch(page->pen, &page->view, land);
    cairo_clip(cairo);
    tw_pen_set_colour(page->pen, page->sheet->theme.wash);
    cairo_mask(cairo, fade);
    cairo_pattern_destroy(fade);
}

void tw_draw_wash(tw_page *page)
{
    const tw_sheet *sheet = page->sheet;
    const tw_pen *pen = page->pen;
    if (!tw_has_subject_area(sheet))
        return;
    cairo_save(pen->cairo);
    if (sheet->subject_overlies_land) {
        tw_pen_trace_box(pen, page->view.frame);
        tw_pen_sketch(pen, &page->view, &sheet->subject_area);
        cairo_clip(pen->cairo);
    }
    /* All in one path, so that land in two layers is washed once. */
    cairo_set_fill_rule(pen->cairo, CAIRO_FILL_RULE_WINDING);
    for (size_t i = 0; i < sheet->layers.count; i++)
        if (!sheet->layers.items[i].is_subject)
            trace_land(page, pen, &sheet->layers.items[i]);
    tw_pen_paint(pen, sheet->theme.wash, TW_NO_COLOUR, 0);
    cairo_restore(pen->cairo);
    for (size_t i = 0; i < sheet->layers.count; i++)
        tw_draw_borders_over_wash(page, &sheet->layers.items[i]);
    if (!tw_has_subject_box(sheet))
        return;

    tw_paths islands = {0}, crossing = {0};
    find_land_beyond_box(page, &islands, &crossing);
    cairo_save(pen->cairo);
    cairo_set_fill_rule(pen->cairo, CAIRO_FILL_RULE_WINDING);
    tw_pen_sketch(pen, &page->view, &islands);
    tw_pen_paint(pen, sheet->theme.wash, TW_NO_COLOUR, 0);
    if (crossing.count > 0)
        draw_fade(page, &crossing);
    cairo_restore(pen->cairo);
    tw_paths_free(&islands);
    tw_paths_free(&crossing);
}
