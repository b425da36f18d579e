/* The symbols of places. */
#ifndef TW_SHEET_SYMBOLS_H
#define TW_SHEET_SYMBOLS_H

#include "sheet/layer.h"
#include "sheet/pen.h"
#include "sheet/theme.h"

typedef struct {
    bool is_square, has_core; /* the core is a dot in the middle */
    double radius, width;
    tw_colour fill, stroke;
} tw_symbol;

/* `unit` is the sheet's. */
tw_symbol tw_symbol_of(const tw_theme *theme, double unit, const tw_style *style,
                       const tw_mark *mark);
void tw_symbol_draw(const tw_pen *pen, const tw_symbol *symbol, tw_point at);

#endif
