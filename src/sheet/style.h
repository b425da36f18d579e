/* How a layer is drawn. */
#ifndef TW_SHEET_STYLE_H
#define TW_SHEET_STYLE_H

#include <math.h>
#include <stddef.h>

#include "base/status.h"

/* Lengths on the page are in points. */
#define TW_MM (72 / 25.4)

typedef struct {
    double red, green, blue, alpha;
} tw_colour;

#define TW_RGBA(hex, opacity) \
    ((tw_colour){((hex) >> 16) / 255.0, ((hex) >> 8 & 255) / 255.0, ((hex)&255) / 255.0, opacity})
#define TW_RGB(hex) TW_RGBA(hex, 1)
#define TW_NO_COLOUR ((tw_colour){0, 0, 0, 0})

/* `given`, unless it was left open. */
static inline tw_colour tw_colour_or(tw_colour given, tw_colour usual)
{
    return isnan(given.alpha) ? usual : given;
}

/* From 0 to 1, by ITU-R BT.601. */
static inline double tw_luma(tw_colour colour)
{
    return 0.299 * colour.red + 0.587 * colour.green + 0.114 * colour.blue;
}

/* Whether white text reads better than black on it, over white paper. */
static inline bool tw_colour_is_dark(tw_colour colour)
{
    return colour.alpha * (1 - tw_luma(colour)) > 0.52;
}

typedef enum {
    TW_UNSAID,
    TW_YES,
    TW_NO
} tw_answer;

enum {
    TW_MOST_DASHES = 8,
    TW_MOST_PALETTE = 32,
    TW_LONGEST_NAME = 128
};

/* What the user left open is NaN (the alpha, for a colour), or empty. */
typedef struct {
    tw_colour fill, stroke, label_colour;
    double width, opacity, sea_opacity, size, label_size;
    double dashes[TW_MOST_DASHES];
    size_t dash_count;
    char label[TW_LONGEST_NAME], rank[TW_LONGEST_NAME], colour_by[TW_LONGEST_NAME],
        font[TW_LONGEST_NAME];
    bool rank_ascends;
    tw_answer relief, all_markers;
    tw_colour palette[TW_MOST_PALETTE];
    size_t palette_count;
} tw_style;

/* `text` may be NULL. */
bool tw_style_parse(tw_style *style, const char *text, tw_error *error);

/* Reads a number with mm, cm, in, pt or px (1/96 inch) after it; millimetres if there is none.
 * Returns where it ends, or NULL. */
const char *tw_scan_length(const char *text, double *points);

/* The colour `share` of the way along a ramp. */
tw_colour tw_ramp_colour(const tw_colour *stops, size_t count, double share);

#endif
