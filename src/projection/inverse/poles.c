#include "projection/inverse/poles.h"

#include "projection/inverse/descent.h"

/* The box of the samples' images is grown by this share of its size, for the curve between them,
 * and by this many radii, for a goal that was rounded. */
static const double BULGE = 0.01;
static const double ROUNDING = 1e-9;

/* Degrees: 1 cm on the Earth. The pole is answer enough for a place this near it. */
static const double AT_POLE = 8.9e-8;

/* On the map, how far such a place can be from the pole at its longitude. */
static double find_reach(const tw_kernel *kernel, const tw_pole_line *line)
{
    double x[TW_POLE_SAMPLES], y[TW_POLE_SAMPLES], reach = 0;
    for (int i = 0; i < TW_POLE_SAMPLES; i++) {
        x[i] = line->lon[i];
        y[i] = line->lat - copysign(AT_POLE, line->lat);
    }
    kernel->forward(kernel->state, TW_POLE_SAMPLES, x, y);
    for (int i = 0; i < TW_POLE_SAMPLES; i++)
        reach = fmax(reach, hypot(x[i] - line->image[i].x, y[i] - line->image[i].y));
    return reach;
}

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
    line.reach = find_reach(kernel, &line);
    const double margin = BULGE * size + ROUNDING * kernel->scale + line.reach;
    line.bounds = tw_box_grown(line.bounds, margin, margin);
    return line;
}

/* Part of a pole may be a point, from which no search moves. So this starts within the nearest
 * stretch that has some length. */
static void try_stretch(const tw_pole_line *line, const tw_equation *equation, tw_root *best)
{
    double least = INFINITY, lon = NAN;
    for (int i = 1; i < TW_POLE_SAMPLES; i++) {
        const double length = tw_length(tw_minus(line->image[i], line->image[i - 1]));
        const double before = tw_length(tw_minus(line->image[i - 1], equation->goal));
        const double via_goal = before + tw_length(tw_minus(line->image[i], equation->goal));
        if (length > ROUNDING * equation->kernel->scale && via_goal - length < least) {
            least = via_goal - length;
            lon = line->lon[i - 1] + before / via_goal * (line->lon[i] - line->lon[i - 1]);
        }
    }
    tw_try_line(equation, (tw_point){lon, line->lat}, true, best);
}

tw_root tw_pole_line_solve(const tw_pole_line *line, const tw_equation *equation)
{
    const tw_point goal = equation->goal;
    tw_root best = {{NAN, NAN}, INFINITY, true};
    if (!tw_box_covers(line->bounds, tw_point_box(goal)))
        return best;
    for (int i = 0; i < TW_POLE_SAMPLES; i++) {
        const double residual = tw_residual(equation, line->image[i]);
        if (residual < best.residual)
            best = (tw_root){{line->lon[i], line->lat}, residual, true};
    }
    if (equation->domain->cut)
        tw_try_pole(equation, &best);
    if (equation->domain->cut && best.residual > equation->allowed)
        try_stretch(line, equation, &best);
    /* Where the scale grows without limit, no search may get this close. */
    if (best.residual * equation->kernel->scale <= line->reach)
        best.residual = fmin(best.residual, equation->allowed);
    return best;
}
