#include "sheet/ramp.h"

#include "sheet/text/write.h"

/* In ems. The last figure reaches past the end of the bar. */
static const double STEP = 3, OVERHANG = 1, TICK = 0.25, FIGURE_GAP = 0.4;

double tw_ramp_width(const tw_ramp *ramp, double size)
{
    return ((double)ramp->count * STEP + OVERHANG) * size;
}

static void add_stop(cairo_pattern_t *blend, double share, tw_colour colour)
{
    cairo_pattern_add_color_stop_rgb(blend, share, colour.red, colour.green, colour.blue);
}

static void draw_bar(const tw_ramp *ramp, const tw_pen *pen, const tw_type *type, tw_box bar)
{
    cairo_pattern_t *blend = cairo_pattern_create_linear(bar.min_x, 0, bar.max_x, 0);
    for (size_t i = 0; i < ramp->count; i++) {
        add_stop(blend, (double)i / (double)ramp->count, ramp->steps[i].from);
        add_stop(blend, (double)(i + 1) / (double)ramp->count, ramp->steps[i].to);
    }
    tw_pen_trace_box(pen, bar);
    cairo_set_source(pen->cairo, blend);
    cairo_fill_preserve(pen->cairo);
    cairo_pattern_destroy(blend);
    for (size_t i = 1; i <= ramp->count; i++) {
        cairo_move_to(pen->cairo, bar.min_x + tw_box_size(bar).x * (double)i / (double)ramp->count,
                      bar.max_y);
        cairo_rel_line_to(pen->cairo, 0, TICK * type->size);
    }
    tw_pen_paint(pen, TW_NO_COLOUR, type->colour, type->size / 24);
}

double tw_ramp_draw(const tw_ramp *ramp, tw_pen *pen, const tw_type *type, tw_box place)
{
    tw_box bar = place;
    bar.max_x -= OVERHANG * type->size;
    if (pen->cairo)
        draw_bar(ramp, pen, type, bar);
    const double step = tw_box_size(bar).x / (double)ramp->count;
    const double top = bar.max_y + TICK * type->size;
    /* On a short bar the figures shrink, so that they never touch. */
    const double widest = 2.4; /* ems, of four figures */
    tw_type figures = *type;
    figures.size = fmin(0.85 * type->size, step / (widest + FIGURE_GAP));
    figures.align = 0.5;
    for (size_t i = 0; i < ramp->count; i++)
        tw_pen_write(pen, &figures, tw_number_text(ramp->steps[i].end).chars,
                     (tw_point){bar.min_x + (double)(i + 1) * step, top});
    figures.align = 0;
    figures.italic = true;
    return top + tw_pen_write(pen, &figures, ramp->first_name, (tw_point){bar.min_x, top});
}
