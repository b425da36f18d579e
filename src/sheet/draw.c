#include "sheet/draw.h"

#include "sheet/atlas.h"
#include "sheet/contours.h"
#include "sheet/furniture.h"
#include "sheet/graticule.h"
#include "sheet/labels/degrees.h"
#include "sheet/labels/draw_labels.h"
#include "sheet/labels/labels.h"
#include "sheet/labels/short_forms.h"
#include "sheet/layout.h"
#include "sheet/locator.h"
#include "sheet/overlays.h"
#include "sheet/place_sizes.h"
#include "sheet/rasters.h"
#include "sheet/tasks.h"
#include "sheet/tints.h"
#include "sheet/vectors.h"
#include "sheet/wash.h"

static const double WINDOW_MARGIN = 10; /* points: more than half the width of any usual line */

static bool has_only_points(const tw_layer *layer)
{
    for (size_t i = 0; i < layer->mark_count; i++)
        if (layer->marks[i].dimension != TW_POINTS && layer->marks[i].kind != TW_MARK_SEA)
            return false;
    return layer->features != NULL;
}

static void clip_to_outline(const tw_page *page)
{
    tw_pen_trace(page->pen, &page->view, &page->outline, true);
    cairo_clip(page->pen->cairo);
}

static bool draw_layers(tw_page *page, size_t first, size_t end, tw_error *error)
{
    const tw_layers *layers = &page->sheet->layers;
    bool ok = true;
    for (size_t i = first; ok && i < end; i++) {
        const tw_layer *layer = &layers->items[i];
        cairo_save(page->pen->cairo);
        if (layer->features) {
            tw_draw_vectors(page, layer);
        } else {
            clip_to_outline(page);
            ok = tw_draw_raster(page, i, error);
        }
        cairo_restore(page->pen->cairo);
        page->progress += page->progress_share;
        ok = ok && tw_progress(&page->sheet->job->feedback, page->progress, error);
    }
    return ok;
}

static bool draw_map(tw_page *page, tw_error *error)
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
    tw_pen_paint(pen, sheet->theme.sea, TW_NO_COLOUR, 0);
    bool ok = draw_layers(page, 0, below, error);
    tw_draw_wash(page);
    tw_draw_graticule(page);
    cairo_save(pen->cairo);
    clip_to_outline(page);
    ok = ok && (!sheet->options->tissot || tw_draw_tissot(page, error));
    tw_draw_contours(page);
    cairo_restore(pen->cairo);
    tw_pen_trace(pen, &page->view, &page->outline, true);
    tw_pen_paint(pen, TW_NO_COLOUR, sheet->theme.ink, 0.8 * sheet->unit);
    ok = ok && (!sheet->options->triangle || tw_draw_triangle(page, error)) &&
         draw_layers(page, below, sheet->layers.count, error);
    cairo_restore(pen->cairo);
    return ok;
}

/* Finds the place of every name, and draws nothing. */
static bool letter_map(void *user, tw_error *error)
{
    tw_page *page = user;
    const tw_sheet *sheet = page->sheet;
    if (!tw_ground_open(&page->ground, &page->view, sheet->unit, &sheet->layers, &page->outline,
                        error) ||
        !tw_trace_graticule(page, &page->graticule, error) ||
        !tw_trace_contours(page, &page->contours, error))
        return false;
    if (tw_has_subject_box(sheet))
        tw_ground_narrow_subject(&page->ground, &sheet->subject_box.area);
    tw_label_graticule_ends(page, &page->graticule);
    page->placer.bounds = tw_box_grown(page->view.frame, -1.5 * sheet->unit, -1.5 * sheet->unit);
    if (sheet->paper.is_atlas)
        tw_reserve_atlas_marks(page);
    if (sheet->options->locator)
        tw_place_locator(page);
    tw_place_line_labels(page, &page->contours, true);
    if (!tw_place_names(page, error))
        return false;
    tw_place_line_labels(page, &page->graticule, false);
    return true;
}

/* All that reads the sources again. The lettering does not depend on it. */
static bool prepare_pictures(void *user, tw_error *error)
{
    tw_page *page = user;
    return tw_prepare_backdrop(page, error) &&
           (!page->sheet->options->locator || tw_locator_open(page, error));
}

static void draw_surround(const tw_page *page)
{
    tw_sheet *sheet = page->sheet;
    const tw_box frame = page->view.frame;
    tw_draw_border(page);
    tw_draw_heading(sheet, page->number, sheet->area.min_y + frame.min_y - sheet->room.min_y);
    tw_hide_unused_place_keys(page);
    tw_draw_footer(sheet, &page->view, frame.max_y);
    tw_draw_crop_marks(page);
}

static bool open_page(tw_page *page, tw_sheet *sheet, int number, tw_error *error)
{
    const double share = 1.0 / tw_page_count(&sheet->paper);
    *page = (tw_page){.sheet = sheet,
                      .number = number,
                      .view = tw_sheet_view(sheet, number),
                      .pen = &sheet->pen,
                      .images = CPLCalloc(sheet->layers.count + 1, sizeof(cairo_surface_t *)),
                      .progress = number * share,
                      .progress_share = share / (double)(sheet->layers.count + 1)};
    const double scale = 1000 * TW_MM / tw_points_a_metre(sheet, &page->view);
    page->detail = log2(40e6 / (scale * sheet->unit));
    const double margin = WINDOW_MARGIN / page->view.zoom;
    tw_clip_init_box(&page->frame, page->view.map);
    tw_clip_init_box(&page->window, tw_box_grown(page->view.map, margin, margin));
    tw_placer_open(&page->placer, (tw_point){sheet->paper.width, sheet->paper.height});
    return tw_project_outline(&sheet->extent.projector, &page->outline, error) &&
           tw_clip_apply(&page->window, TW_POLYGONS, &page->outline, &(tw_outcome){0}, error);
}

bool tw_page_draw(tw_page *page, tw_sheet *sheet, int number, tw_error *error)
{
    if (!open_page(page, sheet, number, error) ||
        !tw_run_both(letter_map, prepare_pictures, page, sheet->job->threads, error))
        return false;
    /* Page 0 shows everything, so the sheets of an atlas take their tints from it. */
    for (size_t i = 0; number == 0 && sheet->theme.tints_regions && i < sheet->layers.count; i++)
        tw_tint_regions(&page->ground, &sheet->layers.items[i]);
    cairo_t *cairo = sheet->pen.cairo;
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_paint(cairo);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    if (!draw_map(page, error))
        return false;
    if (sheet->paper.is_atlas)
        tw_draw_atlas_marks(page);
    if (page->locator && !tw_draw_locator(page, error))
        return false;
    tw_draw_labels(page);
    tw_draw_short_forms(page);
    draw_surround(page);
    return true;
}

void tw_page_close(tw_page *page)
{
    for (size_t i = 0; i < page->sheet->layers.count; i++)
        cairo_surface_destroy(page->images[i]);
    CPLFree(page->images);
    tw_placer_close(&page->placer);
    tw_ground_close(&page->ground);
    tw_locator_close(page->locator);
    tw_line_set_free(&page->graticule);
    tw_line_set_free(&page->contours);
    tw_paths_free(&page->outline);
    tw_clip_free(&page->window);
    tw_clip_free(&page->frame);
}
