#include "sheet/text/svg.h"

#include "base/sphere.h"

/* `length` is -1 for all of it. */
static void add_escaped(tw_text *svg, const char *text, int length)
{
    char *escaped = g_markup_escape_text(text, length);
    tw_text_add(svg, "%s", escaped);
    g_free(escaped);
}

static void add_colour(tw_text *svg, const char *property, tw_colour colour)
{
    tw_text_add(svg, " %s=\"#%02lx%02lx%02lx\" %s-opacity=\"%.2g\"", property,
                lround(255 * colour.red), lround(255 * colour.green), lround(255 * colour.blue),
                property, colour.alpha);
}

static void add_type(tw_text *svg, const tw_caption *caption)
{
    const tw_type *type = &caption->type;
    tw_text_add(svg, " font-size=\"%.2f\"%s%s", type->size,
                type->bold ? " font-weight=\"bold\"" : "",
                type->italic ? " font-style=\"italic\"" : "");
    add_colour(svg, "fill", type->colour);
    if (type->halo.alpha > 0) {
        add_colour(svg, "stroke", type->halo);
        tw_text_add(svg, " stroke-width=\"%.2f\" stroke-linejoin=\"round\" paint-order=\"stroke\"",
                    tw_halo_width(type));
    }
    tw_text_add(svg, " font-family=\"");
    add_escaped(
        svg, pango_font_description_get_family(pango_layout_get_font_description(caption->layout)),
        -1);
    tw_text_add(svg, "\"");
}

/* `along` and `down` are from the middle of the caption to the line's anchor and baseline. */
static void add_straight_place(tw_text *svg, const tw_type *type, const tw_pose *pose, double along,
                               double down)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    /* SVG also spaces the last letter, which would move the line off its anchor. */
    const double spacing = type->spacing * type->size;
    tw_text_add(svg, " x=\"%.2f\" y=\"%.2f\" text-anchor=\"%s\"",
                pose->middle.x + along + type->align * spacing, pose->middle.y + down,
                anchors[lround(2 * type->align)]);
}

/* A place and an angle for each letter, before the whole line is turned. Programs that cannot read
 * such lists draw the name straight; they would not draw a textPath at all. */
static void add_curved_place(tw_text *svg, const tw_caption *caption, const PangoLayoutLine *line,
                             const tw_pose *pose, double down)
{
    const char *text = pango_layout_get_text(caption->layout), *start = text + line->start_index;
    const tw_pose level = {pose->middle, 0, pose->curvature};
    tw_text x = {0}, y = {0}, turns = {0};
    for (const char *at = start; at < start + line->length; at = g_utf8_next_char(at)) {
        PangoRectangle letter;
        pango_layout_index_to_pos(caption->layout, (int)(at - text), &letter);
        const double inset = at == start ? 0 : caption->type.spacing * caption->type.size / 2;
        const double left = tw_caption_points(caption, letter.x) - caption->middle.x;
        const double centre = left + tw_caption_points(caption, letter.width) / 2;
        const tw_point origin = tw_pose_point(&level, left + inset, down);
        const char *gap = at == start ? "" : " ";
        tw_text_add(&x, "%s%.2f", gap, origin.x);
        tw_text_add(&y, "%s%.2f", gap, origin.y);
        tw_text_add(&turns, "%s%.1f", gap, pose->curvature * centre / TW_DEGREE);
    }
    if (x.chars)
        tw_text_add(svg, " x=\"%s\" y=\"%s\" rotate=\"%s\"", x.chars, y.chars, turns.chars);
    CPLFree(x.chars);
    CPLFree(y.chars);
    CPLFree(turns.chars);
}

void tw_svg_add_caption(tw_text *svg, const tw_caption *caption, const tw_pose *pose)
{
    tw_text_add(svg, "<g aria-label=\"");
    add_escaped(svg, caption->name, -1);
    tw_text_add(svg, "\">");
    PangoLayoutIter *lines = pango_layout_get_iter(caption->layout);
    do {
        const PangoLayoutLine *line = pango_layout_iter_get_line_readonly(lines);
        PangoRectangle box;
        pango_layout_iter_get_line_extents(lines, NULL, &box);
        const double along =
            tw_caption_points(caption, box.x + caption->type.align * box.width) - caption->middle.x;
        const double down =
            tw_caption_points(caption, pango_layout_iter_get_baseline(lines)) - caption->middle.y;
        tw_text_add(svg, "<text");
        if (pose->curvature == 0)
            add_straight_place(svg, &caption->type, pose, along, down);
        else
            add_curved_place(svg, caption, line, pose, down);
        if (caption->type.spacing > 0)
            tw_text_add(svg, " letter-spacing=\"%.2f\"",
                        caption->type.spacing * caption->type.size);
        if (pose->angle != 0)
            tw_text_add(svg, " transform=\"rotate(%.2f %.2f %.2f)\"", pose->angle / TW_DEGREE,
                        pose->middle.x, pose->middle.y);
        add_type(svg, caption);
        tw_text_add(svg, ">");
        add_escaped(svg, pango_layout_get_text(caption->layout) + line->start_index, line->length);
        tw_text_add(svg, "</text>");
    } while (pango_layout_iter_next_line(lines));
    pango_layout_iter_free(lines);
    tw_text_add(svg, "</g>\n");
}
