#include "sheet/text/write.h"

#include <string.h>

#include "sheet/text/bidi.h"
#include "sheet/text/svg.h"

/* Strokes the halo round the present path. A rough outline will do, and makes a PDF much smaller.
 */
static void paint_halo(const tw_pen *pen, const tw_type *type)
{
    const double width = tw_halo_width(type);
    const double least_step = 0.75 * width, roughness = 0.25; /* points, or pixels in an image */
    cairo_set_tolerance(pen->cairo, roughness);
    cairo_path_t *outline = cairo_copy_path_flat(pen->cairo);
    cairo_new_path(pen->cairo);
    tw_point last = {0, 0};
    for (int i = 0; i < outline->num_data; i += outline->data[i].header.length) {
        const cairo_path_data_type_t kind = outline->data[i].header.type;
        if (kind == CAIRO_PATH_CLOSE_PATH) {
            cairo_close_path(pen->cairo);
            continue;
        }
        const tw_point at = {outline->data[i + 1].point.x, outline->data[i + 1].point.y};
        if (kind == CAIRO_PATH_LINE_TO && tw_distance(at, last) < least_step)
            continue;
        last = at;
        const tw_point snapped = tw_pen_snap(at);
        if (kind == CAIRO_PATH_MOVE_TO)
            cairo_move_to(pen->cairo, snapped.x, snapped.y);
        else
            cairo_line_to(pen->cairo, snapped.x, snapped.y);
    }
    cairo_path_destroy(outline);
    cairo_set_line_cap(pen->cairo, CAIRO_LINE_CAP_ROUND);
    tw_pen_paint(pen, TW_NO_COLOUR, type->halo, width);
}

static void enter_layout(cairo_t *cairo, const tw_caption *caption, const tw_pose *pose)
{
    const double scale = caption->type.size / TW_SHAPING_SIZE;
    cairo_translate(cairo, pose->middle.x, pose->middle.y);
    cairo_rotate(cairo, pose->angle);
    cairo_translate(cairo, -caption->middle.x, -caption->middle.y);
    cairo_scale(cairo, scale, scale);
}

static void draw_layout(const tw_pen *pen, const tw_caption *caption, const tw_pose *pose)
{
    cairo_t *cairo = pen->cairo;
    if (caption->type.halo.alpha > 0) {
        cairo_save(cairo);
        enter_layout(cairo, caption, pose);
        pango_cairo_layout_path(cairo, caption->layout);
        cairo_restore(cairo);
        paint_halo(pen, &caption->type);
    }
    enter_layout(cairo, caption, pose);
    tw_pen_set_colour(pen, caption->type.colour);
    tw_show_layout(cairo, caption->layout);
}

/* Draws glyphs in one pass: first as the path of their halo, then as text. */
typedef struct {
    cairo_t *cairo;
    const tw_pose *pose;
    bool traces;
    const char *unsaid; /* the name, until some glyphs have been given it */
} glyph_pass;

/* A PDF reader would take spaced or turned letters for separate words. So the first glyphs stand
 * for the whole name and the rest for nothing, which Cairo records as ActualText. `glyphs` has
 * room for one more. */
static void show_glyphs(glyph_pass *pass, PangoFont *font, cairo_glyph_t *glyphs, int count)
{
    /* Cairo would map a lone glyph to the name for the whole document, so add a space. */
    hb_codepoint_t space;
    if (count == 1 && hb_font_get_nominal_glyph(pango_font_get_hb_font(font), ' ', &space))
        glyphs[count++] = (cairo_glyph_t){space, -glyphs[0].x, glyphs[0].y};
    const cairo_text_cluster_t cluster = {(int)strlen(pass->unsaid), count};
    cairo_show_text_glyphs(pass->cairo, pass->unsaid, cluster.num_bytes, glyphs, count, &cluster, 1,
                           0);
    pass->unsaid = "";
}

/* Draws `count` glyphs of a run as one rigid piece, from `start`. Returns their width. */
static double draw_piece(glyph_pass *pass, const tw_caption *caption, PangoFont *font,
                         const PangoGlyphInfo *infos, int count, tw_point start)
{
    double width = 0;
    for (int i = 0; i < count; i++)
        width += tw_caption_points(caption, infos[i].geometry.width);
    cairo_glyph_t *glyphs = g_new(cairo_glyph_t, (size_t)count + 1);
    int shown = 0;
    double x = -width / 2;
    for (int i = 0; i < count; i++) {
        const PangoGlyphGeometry *place = &infos[i].geometry;
        if (infos[i].glyph != PANGO_GLYPH_EMPTY)
            glyphs[shown++] =
                (cairo_glyph_t){infos[i].glyph, x + tw_caption_points(caption, place->x_offset),
                                tw_caption_points(caption, place->y_offset)};
        x += tw_caption_points(caption, place->width);
    }
    const double along = start.x + width / 2;
    const tw_point at = tw_pose_point(pass->pose, along, start.y);
    cairo_save(pass->cairo);
    cairo_translate(pass->cairo, at.x, at.y);
    cairo_rotate(pass->cairo, pass->pose->angle + pass->pose->curvature * along);
    cairo_set_scaled_font(pass->cairo, pango_cairo_font_get_scaled_font(PANGO_CAIRO_FONT(font)));
    cairo_matrix_t size;
    cairo_get_font_matrix(pass->cairo, &size);
    cairo_matrix_scale(&size, caption->type.size / TW_SHAPING_SIZE,
                       caption->type.size / TW_SHAPING_SIZE);
    cairo_set_font_matrix(pass->cairo, &size);
    if (pass->traces)
        cairo_glyph_path(pass->cairo, glyphs, shown);
    else if (shown > 0)
        show_glyphs(pass, font, glyphs, shown);
    cairo_restore(pass->cairo);
    g_free(glyphs);
    return width;
}

static void draw_runs(glyph_pass *pass, const tw_caption *caption)
{
    PangoLayoutIter *runs = pango_layout_get_iter(caption->layout);
    do {
        const PangoLayoutRun *run = pango_layout_iter_get_run_readonly(runs);
        if (!run)
            continue;
        PangoRectangle box;
        pango_layout_iter_get_run_extents(runs, NULL, &box);
        tw_point start = {tw_caption_points(caption, box.x) - caption->middle.x,
                          tw_caption_points(caption, pango_layout_iter_get_baseline(runs)) -
                              caption->middle.y};
        const PangoGlyphString *string = run->glyphs;
        for (int first = 0; first < string->num_glyphs;) {
            /* On an arc each letter turns, with its accents. */
            int end = pass->pose->curvature == 0 ? string->num_glyphs : first + 1;
            while (end < string->num_glyphs &&
                   string->log_clusters[end] == string->log_clusters[first])
                end++;
            start.x += draw_piece(pass, caption, run->item->analysis.font, string->glyphs + first,
                                  end - first, start);
            first = end;
        }
    } while (pango_layout_iter_next_run(runs));
    pango_layout_iter_free(runs);
}

static void draw_glyphs(const tw_pen *pen, const tw_caption *caption, const tw_pose *pose)
{
    if (caption->type.halo.alpha > 0) {
        draw_runs(&(glyph_pass){pen->cairo, pose, true, ""}, caption);
        paint_halo(pen, &caption->type);
    }
    tw_pen_set_colour(pen, caption->type.colour);
    draw_runs(&(glyph_pass){pen->cairo, pose, false, caption->name}, caption);
}

void tw_caption_draw(tw_pen *pen, const tw_caption *caption, tw_pose pose)
{
    if (!pen->cairo)
        return;
    if (pen->svg_text) {
        tw_svg_add_caption(pen->svg_text, caption, &pose);
        return;
    }
    pen->lacks_glyphs |= pango_layout_get_unknown_glyphs_count(caption->layout) > 0;
    const bool is_broken_name = caption->row_count > 1 && caption->type.widest == 0;
    const bool reads_as_set = !caption->type.capitals && caption->type.spacing == 0 &&
                              pose.angle == 0 && pose.curvature == 0 && !is_broken_name;
    cairo_save(pen->cairo);
    if (reads_as_set || !caption->is_separable)
        draw_layout(pen, caption, &pose);
    else
        draw_glyphs(pen, caption, &pose);
    cairo_restore(pen->cairo);
    cairo_new_path(pen->cairo);
}

double tw_pen_write(tw_pen *pen, const tw_type *type, const char *text, tw_point at)
{
    if (!text || !*text)
        return 0;
    tw_caption caption = tw_caption_make(pen, type, text);
    const double height = caption.height;
    const tw_point middle = {at.x + (0.5 - type->align) * caption.width, at.y + height / 2};
    tw_caption_draw(pen, &caption, (tw_pose){.middle = middle});
    tw_caption_free(&caption);
    return height;
}

double tw_text_width(const tw_pen *pen, const tw_type *type, const char *text)
{
    tw_caption caption = tw_caption_make(pen, type, text);
    const double width = caption.width;
    tw_caption_free(&caption);
    return width;
}
