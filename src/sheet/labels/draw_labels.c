#include "sheet/labels/draw_labels.h"

#include "sheet/symbols.h"
#include "sheet/text/write.h"

/* Opacities. */
static const double HALO_ON_DARK = 0.85, FAINT_LAND = 0.6, FAINT_SEA = 0.25;

/* Its halo parts it from the borders that it crosses. */
static void draw_leader(const tw_page *page, const tw_point ends[2], tw_colour colour)
{
    const double unit = page->sheet->unit;
    cairo_move_to(page->pen->cairo, ends[0].x, ends[0].y);
    cairo_line_to(page->pen->cairo, ends[1].x, ends[1].y);
    tw_pen_paint(page->pen, TW_NO_COLOUR, TW_RGBA(0xffffff, 0.5), 1.2 * unit);
    cairo_move_to(page->pen->cairo, ends[0].x, ends[0].y);
    cairo_line_to(page->pen->cairo, ends[1].x, ends[1].y);
    tw_pen_paint(page->pen, TW_NO_COLOUR, colour, 0.45 * unit);
    tw_pen_trace_circle(page->pen, ends[0], 0.65 * unit);
    tw_pen_paint(page->pen, colour, TW_NO_COLOUR, 0);
}

/* Whether a name would be legible anywhere on the page that no line crosses it. */
static bool is_calm(const tw_page *page)
{
    const tw_sheet *sheet = page->sheet;
    const tw_layers *layers = &sheet->layers;
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        if (!layer->features &&
            !(layer->style.opacity <= FAINT_LAND && layer->style.sea_opacity <= FAINT_SEA))
            return false;
    return page->contours.count == 0 && !sheet->options->tissot && !sheet->options->triangle;
}

/* Its opacity. A halo only has to part the letters from the lines under them. */
static double halo_of(const tw_page *page, const tw_label *label)
{
    const tw_candidate *chosen = &label->candidates[label->chosen];
    const tw_caption *caption = &label->captions[chosen->caption];
    const double usual = caption->type.halo.alpha;
    if (!label->mark)
        return usual;
    if (page->is_dark || page->has_dark_fills)
        return fmax(usual, HALO_ON_DARK);
    if (!is_calm(page))
        return usual;
    if (label->mark->kind == TW_MARK_SEA || (label->is_quiet && tw_mark_is_land(label->mark)))
        return 0;
    tw_rect rects[TW_MOST_TEXT_RECTS];
    const size_t count = tw_caption_rects(caption, &chosen->pose, rects);
    const bool crosses_line = tw_ground_cover(&page->ground, rects, count, NULL).clutter > 0;
    return crosses_line || tw_mark_is_water(label->mark) ? usual : 0;
}

void tw_draw_labels(const tw_page *page)
{
    const tw_placer *placer = &page->placer;
    for (const tw_label *label = placer->labels; label < placer->labels + placer->count; label++) {
        const tw_candidate *chosen = &label->candidates[label->chosen];
        if (chosen->has_leader)
            draw_leader(page, chosen->leader, page->sheet->theme.ink);
    }
    /* Backwards, so that where two symbols touch the more important is on top. */
    for (size_t i = placer->count; i-- > 0;) {
        const tw_label *label = &placer->labels[i];
        if (label->symbol_radius > 0 && label->mark->needs_name) {
            tw_symbol symbol = tw_symbol_of(&page->sheet->theme, page->sheet->unit,
                                            &label->layer->style, label->mark);
            const double opacity = fmin(label->layer->style.opacity, label->is_quiet ? 0.55 : 1);
            symbol.fill.alpha *= opacity;
            symbol.stroke.alpha *= opacity;
            tw_symbol_draw(page->pen, &symbol, label->symbol);
        }
    }
    for (const tw_label *label = placer->labels; label < placer->labels + placer->count; label++) {
        const tw_candidate *chosen = &label->candidates[label->chosen];
        tw_caption caption = label->captions[chosen->caption];
        caption.type.halo.alpha = halo_of(page, label);
        if (caption.is_number) {
            /* In a ring, it is not taken for a part of the land that it lies on. */
            tw_pen_trace_circle(page->pen, chosen->pose.middle, 0.6 * caption.type.size);
            tw_pen_paint(page->pen, TW_PAPER_WHITE, page->sheet->theme.ink,
                         0.3 * page->sheet->unit);
            caption.type.halo.alpha = 0;
        }
        tw_caption_draw(page->pen, &caption, chosen->pose);
    }
}
