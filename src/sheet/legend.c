#include "sheet/legend.h"

#include <float.h>
#include <stdlib.h>

#include <cpl_string.h>

#include "base/array.h"
#include "sheet/text/write.h"

enum {
    MOST_KEYS = 36,
    MOST_DISTINCT_NUMBERS = 8,
    CLASSES = 6
};

static const double KEY_GAP = 1.6, ROW_GAP = 0.4; /* ems */

static const unsigned tints[] = {0xf2d7a0, 0xbfd8a8, 0xe9b7ac, 0xcdc0dd, 0xf4eaa6, 0xa9d3c9,
                                 0xefc59b, 0xe3c3d3, 0xd3d9a0, 0xc9b9a2, 0xb5c4de, 0xdcdad2};
static const unsigned inks[] = {0xc2522d, 0x2f6f9f, 0x4c8a3f, 0x80539b,
                                0xcf9a1b, 0x1f8a84, 0xb5477c, 0x7a5a3a};

tw_key *tw_legend_add(tw_legend *legend, tw_key_kind kind, tw_colour colour, const char *text)
{
    legend->keys = tw_grow(legend->keys, legend->count, sizeof *legend->keys);
    legend->keys[legend->count] = (tw_key){.kind = kind, .colour = colour, .text = CPLStrdup(text)};
    return &legend->keys[legend->count++];
}

bool tw_legend_has(const tw_legend *legend, const char *text)
{
    for (size_t i = 0; i < legend->count; i++)
        if (strcmp(legend->keys[i].text, text) == 0)
            return true;
    return false;
}

void tw_legend_free(tw_legend *legend)
{
    for (size_t i = 0; i < legend->count; i++)
        CPLFree(legend->keys[i].text);
    CPLFree(legend->keys);
    *legend = (tw_legend){0};
}

tw_digits tw_grouped_number(double value)
{
    tw_digits plain, grouped = {{0}};
    CPLsnprintf(plain.chars, sizeof plain.chars,
                fabs(value) >= 1e6 && fabs(value) < 1e15 ? "%.0f" : "%.7g", value);
    const size_t sign = value < 0, whole = strspn(plain.chars + sign, "0123456789");
    char *to = grouped.chars;
    for (size_t i = 0; plain.chars[i]; i++) {
        if (whole > 4 && i > sign && i < sign + whole && (sign + whole - i) % 3 == 0)
            *to++ = ' ';
        *to++ = plain.chars[i];
    }
    return grouped;
}

static int by_value(const void *left, const void *right)
{
    const tw_mark *a = *(tw_mark *const *)left, *b = *(tw_mark *const *)right;
    return isnan(a->value) || isnan(b->value) ? strcmp(a->category, b->category)
                                              : tw_order(a->value, b->value);
}

static tw_key_kind key_kind(const tw_mark *mark)
{
    static const tw_key_kind kinds[] = {
        [TW_POINTS] = TW_KEY_DOT, [TW_LINES] = TW_KEY_LINE, [TW_POLYGONS] = TW_KEY_PATCH};
    return kinds[mark->dimension];
}

static tw_colour category_colour(const tw_style *style, const tw_mark *mark, size_t number)
{
    if (style->palette_count > 0)
        return style->palette[number % style->palette_count];
    const size_t count = mark->dimension == TW_POLYGONS ? TW_COUNT(tints) : TW_COUNT(inks);
    const unsigned hex = (mark->dimension == TW_POLYGONS ? tints : inks)[number % count];
    /* Each round of the palette is darker than the last. */
    const size_t round = number / count % 3;
    return tw_ramp_colour((tw_colour[]){TW_RGB(hex), TW_RGB(0x403830)}, 2, 0.18 * (double)round);
}

static void colour_categories(tw_legend *legend, const tw_style *style, tw_mark **marks,
                              size_t count, size_t distinct)
{
    for (size_t i = 0, number = 0; i < count; i++) {
        const bool is_new = i == 0 || by_value(&marks[i - 1], &marks[i]) != 0;
        number += is_new;
        marks[i]->colour = category_colour(style, marks[i], number - 1);
        if (is_new && number <= MOST_KEYS)
            tw_legend_add(legend, key_kind(marks[i]), marks[i]->colour,
                          isnan(marks[i]->value) ? marks[i]->category
                                                 : tw_grouped_number(marks[i]->value).chars);
    }
    if (distinct > MOST_KEYS)
        tw_legend_add(legend, TW_KEY_HEADING, TW_NO_COLOUR,
                      CPLSPrintf("and %zu more", distinct - MOST_KEYS));
}

/* The number with the fewest digits above `low` and up to `high`. */
static double roundest_between(double low, double high)
{
    double unit = pow(10, ceil(log10(fmax(fabs(low), fabs(high)))));
    while (unit > DBL_MIN && floor(high / unit) * unit <= low)
        unit /= 10;
    return fmin(floor(high / unit) * unit, high);
}

/* Classes with about equal counts. */
static void colour_ranges(tw_legend *legend, const tw_style *style, tw_mark **marks, size_t count)
{
    const tw_colour warm[] = {TW_RGB(0xfbf3d0), TW_RGB(0xf0bd73), TW_RGB(0xd4713f),
                              TW_RGB(0x8f2f35)};
    double starts[CLASSES] = {marks[0]->value};
    size_t classes = 1;
    for (size_t k = 1; k < CLASSES; k++) {
        const size_t cut = k * count / CLASSES, play = count / CLASSES / 4;
        const double low = fmax(marks[cut - 1 - play]->value, starts[classes - 1]),
                     high = marks[cut + play]->value;
        if (low < high)
            starts[classes++] = roundest_between(low, high);
    }
    for (size_t k = 0, i = 0; k < classes; k++) {
        const double share = (double)k / fmax((double)classes - 1, 1);
        const tw_colour colour = style->palette_count
                                     ? tw_ramp_colour(style->palette, style->palette_count, share)
                                     : tw_ramp_colour(warm, TW_COUNT(warm), share);
        for (; i < count && (k + 1 == classes || marks[i]->value < starts[k + 1]); i++)
            marks[i]->colour = colour;
        const tw_digits from = tw_grouped_number(starts[k]),
                        to = tw_grouped_number(starts[tw_min_size(k + 1, classes - 1)]);
        const char *text = k == 0 ? CPLSPrintf("under %s", to.chars)
                                  : CPLSPrintf("%s to %s", from.chars, to.chars);
        tw_legend_add(legend, key_kind(marks[0]), colour,
                      k + 1 == classes ? CPLSPrintf("%s or more", from.chars) : text);
    }
}

/* Even steps from light to dark. */
static void choose_greys(tw_style *style, size_t wanted)
{
    style->palette_count = tw_min_size(wanted, TW_MOST_PALETTE);
    for (size_t i = 0; i < style->palette_count; i++) {
        const double grey = 0.98 - 0.55 * (double)i / fmax((double)style->palette_count - 1, 1);
        style->palette[i] = (tw_colour){grey, grey, grey, 1};
    }
}

void tw_legend_classify(tw_legend *legend, tw_layer *layer, const tw_theme *theme, tw_box seen)
{
    tw_mark **marks = CPLCalloc(layer->mark_count + 1, sizeof(tw_mark *));
    size_t count = 0, distinct = 0;
    bool all_numbers = true;
    for (tw_mark *mark = layer->marks; mark < layer->marks + layer->mark_count; mark++)
        if (mark->category && tw_boxes_meet(mark->bounds, seen)) {
            marks[count++] = mark;
            all_numbers &= isfinite(mark->value);
        }
    qsort(marks, count, sizeof(tw_mark *), by_value);
    for (size_t i = 0; i < count; i++)
        distinct += i == 0 || by_value(&marks[i - 1], &marks[i]) != 0;
    if (count > 0)
        tw_legend_add(legend, TW_KEY_HEADING, TW_NO_COLOUR, layer->style.colour_by);
    const bool is_range = all_numbers && distinct > MOST_DISTINCT_NUMBERS;
    tw_style style = layer->style;
    if (theme->is_grey && style.palette_count == 0)
        choose_greys(&style, is_range ? CLASSES : distinct);
    if (is_range)
        colour_ranges(legend, &style, marks, count);
    else
        colour_categories(legend, &style, marks, count, distinct);
    CPLFree(marks);
}

static void draw_sample(const tw_pen *pen, const tw_key *key, tw_point middle, double size,
                        double unit)
{
    if (key->kind == TW_KEY_SYMBOL) {
        tw_symbol symbol = key->symbol;
        symbol.radius = fmin(symbol.radius * unit, size / 2);
        symbol.width *= unit;
        tw_symbol_draw(pen, &symbol, middle);
        return;
    }
    if (key->kind == TW_KEY_LINE) {
        cairo_move_to(pen->cairo, middle.x - size, middle.y);
        cairo_line_to(pen->cairo, middle.x + size, middle.y);
        tw_pen_paint(pen, TW_NO_COLOUR, key->colour, size / 6);
        return;
    }
    if (key->kind == TW_KEY_DOT)
        tw_pen_trace_circle(pen, middle, size / 2.5);
    else
        cairo_rectangle(pen->cairo, middle.x - size, middle.y - size / 2, 2 * size, size);
    tw_pen_paint(pen, key->colour, TW_RGB(0x656565), size / 24);
}

static bool is_heading(const tw_key *key)
{
    return key->kind == TW_KEY_HEADING || key->kind == TW_KEY_RAMP;
}

/* In points, with the space before it; 0 if the key has none. */
static double ramp_width(const tw_key *key, double size)
{
    return key->kind == TW_KEY_RAMP ? size + tw_ramp_width(&key->ramp, size) : 0;
}

/* In ems, with the space after it. */
static double sample_width(const tw_key *key)
{
    if (is_heading(key))
        return 0;
    return key->kind == TW_KEY_SYMBOL ? 1.2 : 2.5;
}

double tw_legend_width(const tw_legend *legend, const tw_pen *pen, const tw_type *type)
{
    double width = 0;
    for (size_t i = 0; i < legend->count; i++) {
        const tw_key *key = &legend->keys[i];
        if (key->is_hidden)
            continue;
        tw_type lettering = *type;
        lettering.bold = is_heading(key);
        width += (sample_width(key) + (width > 0 ? KEY_GAP : 0)) * type->size +
                 tw_text_width(pen, &lettering, key->text) + ramp_width(key, type->size);
    }
    return width;
}

double tw_legend_draw(const tw_legend *legend, tw_pen *pen, const tw_type *type, double unit,
                      tw_box area)
{
    const double size = type->size;
    tw_point at = {area.min_x, area.min_y};
    double bottom = area.min_y;
    for (const tw_key *key = legend->keys; key < legend->keys + legend->count; key++) {
        if (key->is_hidden)
            continue;
        const double sample = sample_width(key) * size;
        tw_type lettering = *type;
        lettering.bold = is_heading(key);
        lettering.widest = area.max_x - area.min_x - sample;
        tw_caption caption = tw_caption_make(pen, &lettering, key->text);
        const double ramp = ramp_width(key, size);
        if (at.x > area.min_x && at.x + sample + caption.width + ramp > area.max_x)
            at = (tw_point){area.min_x, bottom};
        if (sample > 0 && pen->cairo)
            draw_sample(pen, key,
                        (tw_point){at.x + (sample - size / 2) / 2, at.y + caption.height / 2}, size,
                        unit);
        tw_caption_draw(
            pen, &caption,
            (tw_pose){.middle = {at.x + sample + caption.width / 2, at.y + caption.height / 2}});
        at.x += sample + caption.width;
        bottom = fmax(bottom, at.y + caption.height + ROW_GAP * size);
        if (ramp > 0) {
            /* On narrow paper the bar goes under its heading. */
            at = at.x + ramp > area.max_x ? (tw_point){area.min_x, bottom}
                                          : (tw_point){at.x + size, at.y};
            const tw_box place = {at.x, at.y + 0.25 * size, fmin(at.x + ramp - size, area.max_x),
                                  at.y + 1.15 * size};
            bottom = fmax(bottom, tw_ramp_draw(&key->ramp, pen, type, place) + ROW_GAP * size);
            at.x = place.max_x;
        }
        at.x += KEY_GAP * size;
        tw_caption_free(&caption);
    }
    return bottom - area.min_y;
}
