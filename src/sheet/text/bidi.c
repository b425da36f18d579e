/* Given a run from right to left, Cairo steps backwards for each letter, and readers of the PDF
 * then break its words. They expect the letters in the order of the page, and reverse them. */
#include "sheet/text/bidi.h"

static int cluster_end(const PangoGlyphString *string, int first)
{
    int end = first + 1;
    while (end < string->num_glyphs && string->log_clusters[end] == string->log_clusters[first])
        end++;
    return end;
}

static void show_reversed(cairo_t *cairo, const char *text, const PangoLayoutRun *run, double x,
                          double y)
{
    const PangoGlyphString *string = run->glyphs;
    cairo_glyph_t *glyphs = g_new(cairo_glyph_t, (size_t)string->num_glyphs);
    cairo_text_cluster_t *clusters = g_new(cairo_text_cluster_t, (size_t)string->num_glyphs);
    int glyph_count = 0, cluster_count = 0, unsaid = run->item->length; /* bytes */
    for (int i = 0; i < string->num_glyphs;) {
        const int end = cluster_end(string, i), before = glyph_count;
        const int start = end == string->num_glyphs ? 0 : string->log_clusters[i];
        for (; i < end; i++) {
            const PangoGlyphInfo *info = &string->glyphs[i];
            if (info->glyph != PANGO_GLYPH_EMPTY)
                glyphs[glyph_count++] =
                    (cairo_glyph_t){info->glyph, x + pango_units_to_double(info->geometry.x_offset),
                                    y + pango_units_to_double(info->geometry.y_offset)};
            x += pango_units_to_double(info->geometry.width);
        }
        clusters[cluster_count++] = (cairo_text_cluster_t){unsaid - start, glyph_count - before};
        unsaid = start;
    }
    char *reversed = g_utf8_strreverse(text + run->item->offset, run->item->length);
    cairo_save(cairo);
    cairo_set_scaled_font(
        cairo, pango_cairo_font_get_scaled_font(PANGO_CAIRO_FONT(run->item->analysis.font)));
    if (glyph_count > 0)
        cairo_show_text_glyphs(cairo, reversed, run->item->length, glyphs, glyph_count, clusters,
                               cluster_count, 0);
    cairo_restore(cairo);
    g_free(reversed);
    g_free(clusters);
    g_free(glyphs);
}

void tw_show_layout(cairo_t *cairo, PangoLayout *layout)
{
    /* Only Pango draws the boxes that stand for missing letters. */
    if (pango_layout_get_unknown_glyphs_count(layout) > 0) {
        pango_cairo_show_layout(cairo, layout);
        return;
    }
    const char *text = pango_layout_get_text(layout);
    PangoLayoutIter *runs = pango_layout_get_iter(layout);
    do {
        PangoLayoutRun *run = pango_layout_iter_get_run_readonly(runs);
        if (!run)
            continue;
        PangoRectangle box;
        pango_layout_iter_get_run_extents(runs, NULL, &box);
        const double x = pango_units_to_double(box.x),
                     y = pango_units_to_double(pango_layout_iter_get_baseline(runs));
        if (run->item->analysis.level % 2 == 1) {
            show_reversed(cairo, text, run, x, y);
        } else {
            cairo_move_to(cairo, x, y);
            pango_cairo_show_glyph_item(cairo, text, run);
        }
    } while (pango_layout_iter_next_run(runs));
    pango_layout_iter_free(runs);
}
