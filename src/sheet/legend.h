/* Colouring features by a field, and the key to those colours. */
#ifndef TW_SHEET_LEGEND_H
#define TW_SHEET_LEGEND_H

#include "sheet/ramp.h"
#include "sheet/symbols.h"
#include "sheet/text/caption.h"

typedef enum {
    TW_KEY_HEADING,
    TW_KEY_PATCH,
    TW_KEY_LINE,
    TW_KEY_DOT,
    TW_KEY_SYMBOL,
    TW_KEY_RAMP /* its text is a heading, before the bar */
} tw_key_kind;

typedef struct {
    tw_key_kind kind;
    tw_colour colour;
    char *text;
    tw_ramp ramp;
    tw_symbol symbol;   /* at its size on A3 */
    tw_place_size size; /* of the places that it explains; TW_UNSIZED for capitals */
    bool is_hidden;     /* the page in hand has none of them */
} tw_key;

/* Start from {0}. */
typedef struct {
    tw_key *keys;
    size_t count;
} tw_legend;

tw_key *tw_legend_add(tw_legend *legend, tw_key_kind kind, tw_colour colour, const char *text);
bool tw_legend_has(const tw_legend *legend, const char *text);
void tw_legend_free(tw_legend *legend);

/* Colours the marks that meet `seen`, and adds their keys. */
void tw_legend_classify(tw_legend *legend, tw_layer *layer, const tw_theme *theme, tw_box seen);

/* Of all the keys in one row. */
double tw_legend_width(const tw_legend *legend, const tw_pen *pen, const tw_type *type);

/* Flows the keys into rows from the top of `area`. Returns the height that they take. */
double tw_legend_draw(const tw_legend *legend, tw_pen *pen, const tw_type *type, double unit,
                      tw_box area);

/* With a space between the thousands. */
tw_digits tw_grouped_number(double value);

#endif
