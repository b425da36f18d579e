#include "sheet/pen.h"

#include <cpl_string.h>

#include "base/sphere.h"

#define SANS "Noto Sans,DejaVu Sans,sans-serif"
#define SERIF "Noto Serif,DejaVu Serif,serif"

static const double HALO_WIDTH = 0.28, HALO_OPACITY = 0.75;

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

void tw_pen_trace(const tw_pen *pen, const tw_view *view, const tw_paths *paths, bool closed)
{
    const tw_box seen = tw_box_grown(view->map, 10 / view->zoom, 10 / view->zoom);
    for (size_t path = 0; path < paths->count; path++) {
        const tw_vertex *vertices = tw_path_vertices(paths, path);
        if (!tw_boxes_meet(tw_path_bounds(paths, path), seen))
            continue;
        cairo_new_sub_path(pen->cairo);
        for (size_t i = 0; i < paths->paths[path].count; i++) {
            const tw_point at = tw_view_place(view, vertices[i].x, vertices[i].y);
            cairo_line_to(pen->cairo, at.x, at.y);
        }
        if (closed)
            cairo_close_path(pen->cairo);
    }
}

void tw_pen_trace_box(const tw_pen *pen, tw_box box)
{
    cairo_rectangle(pen->cairo, box.min_x, box.min_y, box.max_x - box.min_x, box.max_y - box.min_y);
}

static void set_colour(cairo_t *cairo, tw_colour colour)
{
    cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, colour.alpha);
}

void tw_pen_paint(const tw_pen *pen, tw_colour fill, tw_colour stroke, double width)
{
    if (fill.alpha > 0) {
        set_colour(pen->cairo, fill);
        cairo_fill_preserve(pen->cairo);
    }
    if (stroke.alpha > 0 && width > 0) {
        set_colour(pen->cairo, stroke);
        cairo_set_line_width(pen->cairo, width);
        cairo_stroke_preserve(pen->cairo);
    }
    cairo_new_path(pen->cairo);
}

static const char *family_of(const tw_type *type)
{
    const char *usual = type->serif ? SERIF : SANS;
    return type->family ? type->family : usual;
}

/* Control characters have no glyphs, and XML forbids them. */
static char *printable(const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);
    for (char *at = valid; *at; at++)
        if ((unsigned char)*at < ' ' && *at != '\n')
            *at = ' ';
    return valid;
}

tw_caption tw_caption_make(const tw_pen *pen, const tw_type *type, const char *text)
{
    PangoLayout *layout = pango_layout_new(pen->pango);
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family(font, family_of(type));
    pango_font_description_set_absolute_size(font, type->size * PANGO_SCALE);
    pango_font_description_set_weight(font, type->bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_style(font, type->italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);

    /* A ligature would hide its letters from a search of the PDF. */
    PangoAttrList *attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);

    char *valid = printable(text);
    pango_layout_set_text(layout, valid, -1);
    g_free(valid);
    pango_layout_set_width(layout, type->widest > 0 ? pango_units_from_double(type->widest) : -1);
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_line_spacing(layout, 0.88F);
    pango_layout_set_alignment(layout, (PangoAlignment)lround(2 * type->align));
    PangoRectangle box;
    pango_layout_get_extents(layout, NULL, &box);
    const double unit = PANGO_SCALE;
    return (tw_caption){layout,
                        *type,
                        box.width / unit,
                        box.height / unit,
                        {(box.x + box.width / 2.0) / unit, (box.y + box.height / 2.0) / unit}};
}

void tw_caption_free(tw_caption *caption)
{
    g_object_unref(caption->layout);
}

static void add_escaped(tw_text *svg, const char *text, int length)
{
    char *escaped = g_markup_escape_text(text, length);
    tw_text_add(svg, "%s", escaped);
    g_free(escaped);
}

static void write_svg(tw_text *svg, const tw_caption *caption, tw_point at, double angle)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    const tw_type *type = &caption->type;
    PangoLayoutIter *lines = pango_layout_get_iter(caption->layout);
    do {
        const PangoLayoutLine *line = pango_layout_iter_get_line_readonly(lines);
        PangoRectangle box;
        pango_layout_iter_get_line_extents(lines, NULL, &box);
        const double x = at.x + (box.x + type->align * box.width) / PANGO_SCALE - caption->middle.x;
        const double y =
            at.y + pango_units_to_double(pango_layout_iter_get_baseline(lines)) - caption->middle.y;
        tw_text_add(svg,
                    "<text x=\"%.2f\" y=\"%.2f\" text-anchor=\"%s\" font-size=\"%.2f\" "
                    "fill=\"#%02lx%02lx%02lx\" fill-opacity=\"%.2g\"",
                    x, y, anchors[lround(2 * type->align)], type->size,
                    lround(255 * type->colour.red), lround(255 * type->colour.green),
                    lround(255 * type->colour.blue), type->colour.alpha);
        if (angle != 0)
            tw_text_add(svg, " transform=\"rotate(%.2f %.2f %.2f)\"", angle / TW_DEGREE, at.x,
                        at.y);
        if (type->halo)
            tw_text_add(svg,
                        " stroke=\"#fff\" stroke-opacity=\"%g\" stroke-width=\"%.2f\" "
                        "stroke-linejoin=\"round\" paint-order=\"stroke\"",
                        HALO_OPACITY, HALO_WIDTH * type->size);
        tw_text_add(svg, "%s%s font-family=\"", type->bold ? " font-weight=\"bold\"" : "",
                    type->italic ? " font-style=\"italic\"" : "");
        char *family = printable(family_of(type));
        add_escaped(svg, family, -1);
        g_free(family);
        tw_text_add(svg, "\">");
        add_escaped(svg, pango_layout_get_text(caption->layout) + line->start_index, line->length);
        tw_text_add(svg, "</text>\n");
    } while (pango_layout_iter_next_line(lines));
    pango_layout_iter_free(lines);
}

void tw_caption_draw(tw_pen *pen, const tw_caption *caption, tw_point at, double angle)
{
    cairo_t *cairo = pen->cairo;
    if (!cairo)
        return;
    if (pen->svg_text) {
        write_svg(pen->svg_text, caption, at, angle);
        return;
    }
    pen->lacks_glyphs |= pango_layout_get_unknown_glyphs_count(caption->layout) > 0;
    cairo_save(cairo);
    cairo_translate(cairo, at.x, at.y);
    cairo_rotate(cairo, angle);
    cairo_translate(cairo, -caption->middle.x, -caption->middle.y);
    if (caption->type.halo) {
        pango_cairo_layout_path(cairo, caption->layout);
        tw_pen_paint(pen, TW_NO_COLOUR, TW_RGBA(0xffffff, HALO_OPACITY),
                     HALO_WIDTH * caption->type.size);
    }
    set_colour(cairo, caption->type.colour);
    pango_cairo_show_layout(cairo, caption->layout);
    cairo_restore(cairo);
    cairo_new_path(cairo);
}

double tw_pen_write(tw_pen *pen, const tw_type *type, const char *text, tw_point at)
{
    if (!text || !*text)
        return 0;
    tw_caption caption = tw_caption_make(pen, type, text);
    tw_caption_draw(
        pen, &caption,
        (tw_point){at.x + (0.5 - type->align) * caption.width, at.y + caption.height / 2}, 0);
    tw_caption_free(&caption);
    return caption.height;
}
