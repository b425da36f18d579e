#include "sheet/symbols.h"

static tw_symbol usual_symbol(const tw_theme *theme, const tw_mark *mark)
{
    static const double radii[] = {[TW_UNSIZED] = 1.9,
                                   [TW_LARGE_PLACE] = 2.4,
                                   [TW_MEDIUM_PLACE] = 1.7,
                                   [TW_SMALL_PLACE] = 1.15};
    const double radius = radii[mark->size];
    if (mark->is_capital)
        return (tw_symbol){true, false, 0.55 * radius + 0.65, 0.4, theme->accent, theme->ink};
    if (mark->size == TW_UNSIZED)
        return (tw_symbol){false, false, radius, 0.5, theme->accent, TW_PAPER_WHITE};
    return (tw_symbol){false,     mark->size == TW_LARGE_PLACE, radius, 0.5, TW_PAPER_WHITE,
                       theme->ink};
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
