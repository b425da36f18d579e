#include "sheet/text/caption.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

#include "base/sphere.h"

#define SANS "Noto Sans,DejaVu Sans,sans-serif"
#define SERIF "Noto Serif,DejaVu Serif,serif"

static const double CAPITAL_HEIGHT = 0.72; /* ems */

/* Control characters have no glyphs, and XML forbids them. Free the result with g_free. */
static char *printable(const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);
    for (char *at = valid; *at; at++)
        if ((unsigned char)*at < ' ' && *at != '\n')
            *at = ' ';
    return valid;
}

/* Other scripts join, stack or run right to left, so Pango must set a whole line of them. */
static bool has_separable_letters(const char *text)
{
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        const GUnicodeScript script = g_unichar_get_script(g_utf8_get_char(at));
        if (script != G_UNICODE_SCRIPT_LATIN && script != G_UNICODE_SCRIPT_GREEK &&
            script != G_UNICODE_SCRIPT_CYRILLIC && script != G_UNICODE_SCRIPT_COMMON)
            return false;
    }
    return true;
}

static void set_font(PangoLayout *layout, const tw_type *type, bool is_separable)
{
    const char *usual = type->serif ? SERIF : SANS;
    char *family = printable(type->family ? type->family : usual);
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family(font, family);
    pango_font_description_set_absolute_size(font, TW_SHAPING_SIZE * PANGO_SCALE);
    pango_font_description_set_weight(font, type->bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_style(font, type->italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);
    g_free(family);

    /* A ligature would hide its letters from a search of the PDF. Other scripts need theirs. */
    PangoAttrList *attributes = pango_attr_list_new();
    if (is_separable)
        pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
    if (type->spacing > 0)
        pango_attr_list_insert(attributes, pango_attr_letter_spacing_new(pango_units_from_double(
                                               type->spacing * TW_SHAPING_SIZE)));
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);
}

static tw_box box_in_points(const tw_caption *caption, PangoRectangle box)
{
    return (tw_box){tw_caption_points(caption, box.x), tw_caption_points(caption, box.y),
                    tw_caption_points(caption, box.x + box.width),
                    tw_caption_points(caption, box.y + box.height)};
}

static void measure(tw_caption *caption)
{
    PangoRectangle extents;
    pango_layout_get_extents(caption->layout, NULL, &extents);
    const tw_box whole = box_in_points(caption, extents);
    const tw_point middle = caption->middle = tw_box_middle(whole);
    caption->width = whole.max_x - whole.min_x;
    caption->height = whole.max_y - whole.min_y;
    PangoLayoutIter *lines = pango_layout_get_iter(caption->layout);
    do {
        pango_layout_iter_get_line_extents(lines, &extents, NULL);
        const tw_box ink = box_in_points(caption, extents);
        const double baseline = tw_caption_points(caption, pango_layout_iter_get_baseline(lines));
        const tw_box row = {ink.min_x - middle.x,
                            fmin(ink.min_y, baseline - CAPITAL_HEIGHT * caption->type.size) -
                                middle.y,
                            ink.max_x - middle.x, fmax(ink.max_y, baseline) - middle.y};
        if (caption->row_count < TW_MOST_ROWS)
            caption->rows[caption->row_count++] = row;
        else
            caption->rows[TW_MOST_ROWS - 1] = tw_box_union(caption->rows[TW_MOST_ROWS - 1], row);
    } while (pango_layout_iter_next_line(lines));
    pango_layout_iter_free(lines);
}

tw_caption tw_caption_make(const tw_pen *pen, const tw_type *type, const char *text)
{
    tw_caption caption = {
        .layout = pango_layout_new(pen->pango), .name = printable(text), .type = *type};
    caption.is_separable = has_separable_letters(caption.name);
    /* Other scripts have no italics, and would only be slanted. */
    caption.type.italic &= caption.is_separable;
    if (!caption.is_separable)
        caption.type.spacing = 0;
    set_font(caption.layout, &caption.type, caption.is_separable);
    char *shown = type->capitals ? g_utf8_strup(caption.name, -1) : g_strdup(caption.name);
    pango_layout_set_text(caption.layout, shown, -1);
    g_free(shown);
    g_strdelimit(caption.name, "\n", ' ');
    if (type->widest > 0)
        pango_layout_set_width(caption.layout,
                               (int)fmin(type->widest / tw_caption_points(&caption, 1), INT_MAX));
    pango_layout_set_wrap(caption.layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_line_spacing(caption.layout, (float)(0.88 + 0.5 * caption.type.spacing));
    pango_layout_set_alignment(caption.layout, (PangoAlignment)lround(2 * type->align));
    measure(&caption);
    caption.is_separable &= pango_layout_get_unknown_glyphs_count(caption.layout) == 0;
    return caption;
}

/* Makes a line break of the space nearest to byte number `target`. */
static bool break_near(char *text, size_t target)
{
    char *nearest = NULL;
    for (char *space = strchr(text, ' '); space; space = strchr(space + 1, ' '))
        if (!nearest || labs(space - (text + target)) < labs(nearest - (text + target)))
            nearest = space;
    if (nearest)
        *nearest = '\n';
    return nearest != NULL;
}

bool tw_caption_make_rows(tw_caption *caption, const tw_pen *pen, const tw_type *type,
                          const char *text, size_t rows)
{
    char *broken = g_strdup(text);
    bool ok = true;
    for (size_t row = 1; ok && row < rows; row++)
        ok = break_near(broken, row * strlen(text) / rows);
    if (ok)
        *caption = tw_caption_make(pen, type, broken);
    g_free(broken);
    return ok;
}

void tw_caption_free(tw_caption *caption)
{
    g_object_unref(caption->layout);
    g_free(caption->name);
    g_free(caption->short_form);
}

void tw_caption_stand_for(tw_caption *caption, const char *name)
{
    assert(!caption->short_form);
    caption->short_form = caption->name;
    caption->name = printable(name);
}

tw_point tw_pose_point(const tw_pose *pose, double along, double down)
{
    const tw_rect axes = {pose->middle, {cos(pose->angle), sin(pose->angle)}, 0, 0};
    if (pose->curvature == 0)
        return tw_rect_point(&axes, along, down);
    const double turn = pose->curvature * along, radius = 1 / pose->curvature;
    return tw_rect_point(&axes, (radius - down) * sin(turn), radius - (radius - down) * cos(turn));
}

tw_pose tw_pose_upright(tw_pose pose)
{
    pose.angle = remainder(pose.angle, 2 * TW_PI);
    const double lean = 8 * TW_DEGREE;
    if (fabs(pose.angle + lean) <= TW_PI / 2)
        return pose;
    return (tw_pose){pose.middle, remainder(pose.angle + TW_PI, 2 * TW_PI), -pose.curvature};
}

static size_t straight_rects(const tw_caption *caption, const tw_pose *pose, tw_rect *rects)
{
    const tw_rect axes = {pose->middle, {cos(pose->angle), sin(pose->angle)}, 0, 0};
    for (size_t i = 0; i < caption->row_count; i++) {
        const tw_point middle = tw_box_middle(caption->rows[i]),
                       size = tw_box_size(caption->rows[i]);
        rects[i] =
            (tw_rect){tw_rect_point(&axes, middle.x, middle.y), axes.along, size.x / 2, size.y / 2};
    }
    return caption->row_count;
}

size_t tw_caption_rects(const tw_caption *caption, const tw_pose *pose,
                        tw_rect rects[TW_MOST_TEXT_RECTS])
{
    assert(caption->is_separable || pose->curvature == 0);
    if (pose->curvature == 0)
        return straight_rects(caption, pose, rects);
    const int pieces = TW_RECTS_AN_ARC;
    const double bend = fabs(pose->curvature);
    size_t count = 0;
    for (const tw_box *row = caption->rows; row < caption->rows + caption->row_count; row++) {
        const double length = (row->max_x - row->min_x) / pieces;
        const double farthest = fmax(fabs(row->min_y), fabs(row->max_y));
        const double sagitta = bend * length * length / 8;
        for (int piece = 0; piece < pieces; piece++) {
            const double along = row->min_x + (piece + 0.5) * length;
            const double angle = pose->angle + pose->curvature * along;
            rects[count++] = (tw_rect){tw_pose_point(pose, along, (row->min_y + row->max_y) / 2),
                                       {cos(angle), sin(angle)},
                                       length / 2 * (1 + bend * farthest),
                                       (row->max_y - row->min_y) / 2 + sagitta};
        }
    }
    return count;
}
