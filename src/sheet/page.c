/* The order in which a page is drawn. */
#include "sheet/page.h"

#include <cpl_string.h>

#include "base/array.h"

tw_line *tw_line_set_add(tw_line_set *set, tw_paths *paths, const char *label)
{
    set->items = tw_grow(set->items, set->count, sizeof *set->items);
    tw_line *line = &set->items[set->count++];
    *line = (tw_line){0};
    tw_paths_replace(&line->paths, paths);
    CPLStrlcpy(line->label, label, sizeof line->label);
    return line;
}

void tw_line_set_free(tw_line_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        tw_paths_free(&set->items[i].paths);
    CPLFree(set->items);
}

static void label_lines(tw_page *page, const tw_line_set *set, bool stand_out)
{
    for (const tw_line *line = set->items; line < set->items + set->count; line++) {
        const tw_type type = {.size = (stand_out ? 8.5 : 7) * page->sheet->unit,
                              .bold = stand_out,
                              .halo = true,
                              .colour = line->colour,
                              .align = 0.5};
        tw_caption caption = tw_caption_make(page->pen, &type, line->label);
        for (size_t path = 0; *line->label && path < line->paths.count; path++)
            tw_label_along(&page->labeller, &caption, &page->view, &line->paths, path, 0.53);
        tw_caption_free(&caption);
    }
}

static bool has_only_points(const tw_layer *layer)
{
    return layer->features && layer->mark_count > 0 && layer->marks->dimension == TW_POINTS;
}

static bool draw_layers(tw_page *page, size_t first, size_t end, cairo_surface_t **images,
                        tw_error *error)
{
    const tw_layers *layers = &page->sheet->layers;
    bool ok = true;
    for (size_t i = first; ok && i < end; i++) {
        const tw_layer *layer = &layers->items[i];
        cairo_save(page->pen->cairo);
        if (layer->features) {
            tw_draw_vectors(page, layer);
        } else {
            tw_pen_trace(page->pen, &page->view, &page->outline, true);
            cairo_clip(page->pen->cairo);
            ok = tw_draw_raster(page, layer, &images[i], error);
        }
        cairo_restore(page->pen->cairo);
        page->progress += page->progress_share;
        ok = ok && tw_progress(&page->sheet->job->feedback, page->progress, error);
    }
    return ok;
}

static bool draw_map(tw_page *page, tw_line_set *graticule, tw_line_set *contours,
                     cairo_surface_t **images, tw_error *error)
{
    const tw_sheet *sheet = page->sheet;
    const tw_pen *pen = page->pen;
    /* Markers on top stay above the graticule. */
    size_t below = sheet->layers.count;
    while (below > 0 && has_only_points(&sheet->layers.items[below - 1]))
        below--;
    cairo_save(pen->cairo);
    tw_pen_trace_box(pen, page->view.frame);
    cairo_clip(pen->cairo);
    tw_pen_trace(pen, &page->view, &page->outline, true);
    tw_pen_paint(pen, TW_SEA, TW_NO_COLOUR, 0);
    bool ok =
        draw_layers(page, 0, below, images, error) && tw_draw_graticule(page, graticule, error);
    cairo_save(pen->cairo);
    tw_pen_trace(pen, &page->view, &page->outline, true);
    cairo_clip(pen->cairo);
    ok = ok && (!sheet->options->tissot || tw_draw_tissot(page, error)) &&
         tw_draw_contours(page, contours, error);
    cairo_restore(pen->cairo);
    tw_pen_trace(pen, &page->view, &page->outline, true);
    tw_pen_paint(pen, TW_NO_COLOUR, TW_INK, 0.8 * sheet->unit);
    ok = ok && (!sheet->options->triangle || tw_draw_triangle(page, error)) &&
         draw_layers(page, below, sheet->layers.count, images, error);
    cairo_restore(pen->cairo);
    return ok;
}

static void label_map(tw_page *page, tw_line_set *graticule, const tw_line_set *contours)
{
    const tw_layers *layers = &page->sheet->layers;
    const double unit = page->sheet->unit;
    page->labeller.padding = 3 * unit;
    tw_label_graticule_ends(page, graticule);
    page->labeller.bounds = tw_box_grown(page->view.frame, -2 * unit, -2 * unit);
    if (page->sheet->paper.is_atlas)
        tw_draw_atlas_marks(page);
    for (size_t i = 0; i < layers->count; i++)
        if (layers->items[i].features)
            tw_reserve_markers(page, &layers->items[i]);
    label_lines(page, contours, true);
    for (size_t i = layers->count; i-- > 0;)
        tw_label_vectors(page, &layers->items[i]);
    label_lines(page, graticule, false);
}

static void draw_surround(const tw_page *page)
{
    tw_sheet *sheet = page->sheet;
    const tw_box frame = page->view.frame;
    cairo_set_line_join(page->pen->cairo, CAIRO_LINE_JOIN_MITER);
    tw_pen_trace_box(page->pen, frame);
    tw_pen_paint(page->pen, TW_NO_COLOUR, TW_INK, 0.9 * sheet->unit);
    tw_draw_heading(sheet, page->number, sheet->area.min_y + frame.min_y - sheet->room.min_y);
    tw_draw_footer(sheet, &page->view, frame.max_y);
}

bool tw_draw_page(tw_sheet *sheet, int number, bool (*finish)(void *user, tw_error *error),
                  void *user, tw_error *error)
{
    const double share = 1.0 / tw_page_count(&sheet->paper);
    tw_page page = {.sheet = sheet,
                    .number = number,
                    .view = tw_sheet_view(sheet, number),
                    .pen = &sheet->pen,
                    .progress = number * share,
                    .progress_share = share / (double)(sheet->layers.count + 1)};
    cairo_t *cairo = sheet->pen.cairo;
    tw_clip_init_box(&page.frame, page.view.map);
    tw_clip_init_box(&page.window,
                     tw_box_grown(page.view.map, 10 / page.view.zoom, 10 / page.view.zoom));
    tw_labeller_open(&page.labeller, page.pen, (tw_point){sheet->paper.width, sheet->paper.height},
                     0.7 * sheet->unit);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_paint(cairo);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);

    cairo_surface_t **images = CPLCalloc(sheet->layers.count + 1, sizeof(cairo_surface_t *));
    tw_line_set graticule = {0}, contours = {0};
    bool ok = tw_project_outline(&sheet->extent.projector, &page.outline, error) &&
              tw_clip_apply(&page.window, TW_POLYGONS, &page.outline, &(tw_outcome){0}, error) &&
              draw_map(&page, &graticule, &contours, images, error);
    if (ok) {
        label_map(&page, &graticule, &contours);
        draw_surround(&page);
        ok = finish(user, error);
    }
    for (size_t i = 0; i < sheet->layers.count; i++)
        cairo_surface_destroy(images[i]);
    CPLFree(images);
    tw_line_set_free(&graticule);
    tw_line_set_free(&contours);
    tw_labeller_close(&page.labeller);
    tw_paths_free(&page.outline);
    tw_clip_free(&page.window);
    tw_clip_free(&page.frame);
    return ok;
}
