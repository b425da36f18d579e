#include "sheet/style.h"

#include <math.h>

#include <cpl_string.h>
#include <pango/pango.h>

#include "base/strings.h"

static const double SHORTEST_DASHES = 0.05; /* points; a finer pattern is a solid line */

typedef enum {
    COLOUR,
    LENGTH,
    SHARE,
    NAME,
    ANSWER,
    DASHES,
    PALETTE
} value_kind;

static const struct {
    const char *names;
    value_kind kind;
    size_t offset;
} keys[] = {
    {"fill", COLOUR, offsetof(tw_style, fill)},
    {"stroke", COLOUR, offsetof(tw_style, stroke)},
    {"label_color label_colour", COLOUR, offsetof(tw_style, label_colour)},
    {"width", LENGTH, offsetof(tw_style, width)},
    {"size marker marker_size", LENGTH, offsetof(tw_style, size)},
    {"label_size", LENGTH, offsetof(tw_style, label_size)},
    {"opacity", SHARE, offsetof(tw_style, opacity)},
    {"sea_opacity", SHARE, offsetof(tw_style, sea_opacity)},
    {"label", NAME, offsetof(tw_style, label)},
    {"rank", NAME, offsetof(tw_style, rank)},
    {"color_by colour_by", NAME, offsetof(tw_style, colour_by)},
    {"font", NAME, offsetof(tw_style, font)},
    {"relief", ANSWER, offsetof(tw_style, relief)},
    {"all_markers", ANSWER, offsetof(tw_style, all_markers)},
    {"dash", DASHES, 0},
    {"palette", PALETTE, 0},
};

const char *tw_scan_length(const char *text, double *points)
{
    static const struct {
        const char *name;
        double points;
    } units[] = {{"mm", TW_MM}, {"cm", 10 * TW_MM}, {"in", 72},
                 {"pt", 1},     {"px", 0.75},       {"", TW_MM}};
    const char *end = tw_scan_number(text, points);
    if (!end || *points < 0)
        return NULL;
    size_t unit = 0;
    while (!STARTS_WITH_CI(end, units[unit].name))
        unit++;
    *points *= units[unit].points;
    return end + strlen(units[unit].name);
}

static bool read_colour(const char *text, tw_colour *colour, tw_error *error)
{
    PangoColor found;
    guint16 alpha = 0;
    *colour = TW_NO_COLOUR;
    if (EQUAL(text, "none") || EQUAL(text, "transparent"))
        return true;
    if (!pango_color_parse_with_alpha(&found, &alpha, text) || (*text == '#' && strlen(text) > 9))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "'%s' is not a colour; write #rgb, #rrggbb, #rrggbbaa, a CSS name or none",
                       text);
    *colour = (tw_colour){found.red / 65535.0, found.green / 65535.0, found.blue / 65535.0,
                          alpha / 65535.0};
    return true;
}

static bool read_length(const char *text, double *points, tw_error *error)
{
    const char *end = tw_scan_length(text, points);
    return (end && !*end && *points <= 200 * TW_MM) ||
           tw_fail(error, TW_ERROR_ARGUMENT,
                   "'%s' is not a length up to 200mm; write one such as 0.2mm or 6pt", text);
}

static bool read_answer(const char *text, tw_answer *answer, tw_error *error)
{
    const bool yes = EQUAL(text, "yes") || EQUAL(text, "on") || EQUAL(text, "true");
    *answer = yes ? TW_YES : TW_NO;
    return yes || EQUAL(text, "no") || EQUAL(text, "off") || EQUAL(text, "false") ||
           tw_fail(error, TW_ERROR_ARGUMENT, "write yes or no, not '%s'", text);
}

static bool read_list(tw_style *style, value_kind kind, const char *text, tw_error *error)
{
    char **items = CSLTokenizeString2(kind == DASHES && EQUAL(text, "none") ? "0" : text, ", ", 0);
    const size_t count = (size_t)CSLCount(items);
    const size_t most = kind == DASHES ? TW_MOST_DASHES : TW_MOST_PALETTE;
    bool ok = (count > 0 && count <= most) ||
              tw_fail(error, TW_ERROR_ARGUMENT, "it needs 1 to %zu values", most);
    double total = 0;
    for (size_t i = 0; ok && i < count; i++) {
        ok = kind == DASHES ? read_length(items[i], &style->dashes[i], error)
                            : read_colour(items[i], &style->palette[i], error);
        total += kind == DASHES ? style->dashes[i] : 0;
    }
    if (ok && kind == DASHES)
        style->dash_count = total > SHORTEST_DASHES ? count : 0;
    else if (ok)
        style->palette_count = count;
    CSLDestroy(items);
    return ok;
}

static bool read_value(tw_style *style, value_kind kind, void *field, const char *text,
                       tw_error *error)
{
    switch (kind) {
    case COLOUR:
        return read_colour(text, field, error);
    case LENGTH:
        return read_length(text, field, error);
    case ANSWER:
        return read_answer(text, field, error);
    case SHARE:
        return (tw_parse_number(text, field) && *(double *)field >= 0 && *(double *)field <= 1) ||
               tw_fail(error, TW_ERROR_ARGUMENT, "'%s' is not a number from 0 to 1", text);
    case NAME:
        return CPLStrlcpy(field, text, TW_LONGEST_NAME) < TW_LONGEST_NAME ||
               tw_fail(error, TW_ERROR_ARGUMENT, "the name is too long");
    default:
        return read_list(style, kind, text, error);
    }
}

static bool read_setting(tw_style *style, char *key, tw_error *error)
{
    char *value = strchr(key, '=');
    if (!value || !value[1])
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-style: '%s' has no value; write KEY=VALUE with no spaces", key);
    *value++ = '\0';
    CPLStrlwr(key);
    for (char *dash = key; (dash = strchr(dash, '-')) != NULL;)
        *dash = '_';
    tw_suggestion suggestion = {.typed = key};
    for (size_t i = 0; i < TW_COUNT(keys); i++) {
        tw_suggestion_offer_words(&suggestion, keys[i].names);
        if (!tw_words_contain(keys[i].names, key))
            continue;
        const bool ok =
            read_value(style, keys[i].kind, (char *)style + keys[i].offset, value, error);
        if (!ok)
            tw_error_prefix(error, "-style %s", key);
        return ok;
    }
    return tw_fail(error, TW_ERROR_ARGUMENT, "-style has no key '%s'; did you mean '%s'?", key,
                   suggestion.nearest);
}

/* The largest comes first, except in a field such as scalerank, where 1 is the top. */
static void read_rank_order(tw_style *style)
{
    char *order = strrchr(style->rank, ':');
    style->rank_ascends = strcasestr(style->rank, "rank") != NULL;
    if (order && (EQUAL(order, ":asc") || EQUAL(order, ":desc"))) {
        style->rank_ascends = EQUAL(order, ":asc");
        *order = '\0';
    }
}

bool tw_style_parse(tw_style *style, const char *text, tw_error *error)
{
    const tw_colour open = {0, 0, 0, NAN};
    *style = (tw_style){.fill = open,
                        .stroke = open,
                        .label_colour = open,
                        .width = NAN,
                        .opacity = NAN,
                        .sea_opacity = NAN,
                        .size = NAN,
                        .label_size = NAN};
    char **settings = CSLTokenizeString2(text ? text : "", " \t\r\n;", CSLT_HONOURSTRINGS);
    bool ok = true;
    for (char **setting = settings; ok && *setting; setting++)
        ok = read_setting(style, *setting, error);
    CSLDestroy(settings);
    read_rank_order(style);
    return ok;
}

tw_colour tw_ramp_colour(const tw_colour *stops, size_t count, double share)
{
    const double place = (share > 0 ? fmin(share, 1) : 0) * (double)(count - 1);
    const tw_colour low = stops[(size_t)floor(place)], high = stops[(size_t)ceil(place)];
    const double t = place - floor(place);
    return (tw_colour){low.red + t * (high.red - low.red), low.green + t * (high.green - low.green),
                       low.blue + t * (high.blue - low.blue),
                       low.alpha + t * (high.alpha - low.alpha)};
}
