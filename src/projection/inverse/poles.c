#include "projection/inverse/poles.h"

/* The box of the samples' images is grown by this share of its size, for the curve between them,
 * and by this many radii, for a goal that was rounded. */
static const double BULGE = 0.01;
static const double ROUNDING = 1e-9;

tw_pole_line tw_pole_line_make(const tw_kernel *kernel, const tw_domain *domain, double lat)
{
    tw_pole_line line = {.lat = lat, .bounds = TW_EMPTY_BOX};
    const tw_box box = domain->box;
    double x[TW_POLE_SAMPLES], y[TW_POLE_SAMPLES];
    for (int i = 0; i < TW_POLE_SAMPLES; i++) {
        x[i] = line.lon[i] = box.min_x + (box.max_x - box.min_x) * i / (TW_POLE_SAMPLES - 1);
        y[i] = lat;
    }
    tw_domain_filter(domain, TW_POLE_SAMPLES, x, y);
    kernel->forward(kernel->state, TW_POLE_SAMPLES, x, y);
    for (int i = 0; i < TW_POLE_SAMPLES; i++) {
        line.image[i] = (tw_point){x[i], y[i]};
        tw_box_add(&line.bounds, x[i], y[i]);
    }
    if (tw_box_is_empty(line.bounds))
        return line;
    const double size =
        hypot(line.bounds.max_x - line.bounds.min_x, line.bounds.max_y - line.bounds.min_y);
    const double margin = BULGE * size + ROUNDING * kernel->scale;
    line.bounds = tw_box_grown(line.bounds, margin, margin);
    return line;
}

tw_root tw_pole_line_solve(const tw_pole_line *line, const tw_equation *equation)
{
    const tw_point goal = equation->goal;
    tw_root best = {{NAN, NAN}, INFINITY, true};
    if (!tw_box_covers(line->bounds, (tw_box){goal.x, goal.y, goal.x, goal.y}))
        return best;
    for (int i = 0; i < TW_POLE_SAMPLES; i++) {
        const double residual = tw_residual(equation, line->image[i]);
        if (residual < best.residual)
            best = (tw_root){{line->lon[i], line->lat}, residual, true};
    }
    if (equation->domain->cut)
        tw_try_pole(equation, &best);
    return best;
}
