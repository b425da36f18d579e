#include "sheet/symbols.h"

static tw_symbol usual_symbol(const tw_theme *theme, const tw_mark *mark)
{
    if (mark->is_capital)
        return (tw_symbol){true, false, 1.4, 0.4, theme->accent, theme->ink};
    if (mark->size == TW_UNSIZED)
        return (tw_symbol){false, false, 1.9, 0.5, theme->accent, TW_PAPER_WHITE};
    const tw_symbol from_largest[] = {{false, true, 2.4, 0.5, TW_PAPER_WHITE, theme->ink},
                                      {false, false, 1.7, 0.5, TW_PAPER_WHITE, theme->ink},
                                      {false, false, 1.15, 0.5, TW_PAPER_WHITE, theme->ink},
                                      {false, false, 0.65, 0.5, theme->ink, theme->ink}};
    return from_largest[mark->size - TW_LARGE_PLACE + mark->takes_next_symbol];
}

tw_symbol tw_symbol_of(const tw_theme *theme, double unit, const tw_style *style,
                       const tw_mark *mark)
{
    tw_symbol symbol = usual_symbol(theme, mark);
    symbol.radius = isnan(style->size) ? symbol.radius * unit : style->size / 2;
    symbol.width = isnan(style->width) ? symbol.width * unit : style->width;
    symbol.has_core &= isnan(style->fill.alpha) && isnan(mark->colour.alpha);
    symbol.fill = tw_colour_or(mark->colour, tw_colour_or(style->fill, symbol.fill));
    symbol.stroke = tw_colour_or(style->stroke, symbol.stroke);
    return symbol;
}

void tw_symbol_draw(const tw_pen *pen, const tw_symbol *symbol, tw_point at)
{
    cairo_save(pen->cairo);
    cairo_set_line_join(pen->cairo, CAIRO_LINE_JOIN_MITER);
    if (symbol->is_square)
        tw_pen_trace_box(pen, tw_box_round(at, symbol->radius, symbol->radius));
    else
        tw_pen_trace_circle(pen, at, symbol->radius);
    tw_pen_paint(pen, symbol->fill, symbol->stroke, symbol->width);
    if (symbol->has_core) {
        tw_pen_trace_circle(pen, at, 0.48 * symbol->radius);
        tw_pen_paint(pen, symbol->stroke, TW_NO_COLOUR, 0);
    }
    cairo_restore(pen->cairo);
}
