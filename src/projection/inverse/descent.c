#include "projection/inverse/descent.h"

#include "base/status.h"
#include "projection/inverse/trials.h"

enum {
    MOST_DESCENT_STEPS = 60
};

/* Levenberg-Marquardt steps (Marquardt, 1963), with ever more damping. They move mostly in the
 * direction in which the map is best conditioned. */
static void add_damped_steps(const tw_equation *equation, const tw_linear_form *at, tw_trials *list)
{
    static const double dampings[] = {1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1};
    const tw_point gap = tw_minus(equation->goal, at->image);
    const tw_point squares = {tw_inner(at->east, at->east), tw_inner(at->north, at->north)};
    const double product = tw_inner(at->east, at->north);
    for (size_t i = 0; i < TW_COUNT(dampings); i++) {
        const double damping = dampings[i] * (squares.x + squares.y);
        const tw_linear_form normal = {.east = {squares.x + damping, product},
                                       .north = {product, squares.y + damping}};
        tw_trials_add(equation, list,
                      tw_jacobian_solve(
                          &normal, (tw_point){tw_inner(at->east, gap), tw_inner(at->north, gap)}));
    }
}

void tw_try_line(const tw_equation *equation, tw_point start, bool eastwards, tw_root *best)
{
    enum {
        STEPS = 5
    };
    tw_point place = start;
    for (int steps = 0; steps < STEPS; steps++) {
        tw_root on_line = {place, INFINITY, true};
        tw_trials_take_best(equation, &(tw_trials){.lon = {place.x}, .lat = {place.y}, .count = 1},
                            &on_line);
        if (on_line.residual <= fmax(best->residual, TW_ROUNDING_RESIDUAL))
            *best = on_line;
        const tw_linear_form at =
            tw_central_jacobian(equation->kernel, equation->domain, place, TW_SLOPE_STEP);
        const tw_point axis = eastwards ? at.east : at.north;
        const double move =
            tw_inner(tw_minus(equation->goal, at.image), axis) / tw_inner(axis, axis);
        place = tw_moved(equation->domain, place,
                         eastwards ? (tw_point){move, 0} : (tw_point){0, move});
    }
}

void tw_try_pole(const tw_equation *equation, tw_root *best)
{
    tw_try_line(equation, (tw_point){best->place.x, copysign(90, best->place.y)}, true, best);
}

tw_root tw_descend(const tw_equation *equation, tw_point start)
{
    tw_root best = {start, INFINITY, true};
    tw_trials list = {.lon = {start.x}, .lat = {start.y}, .count = 1};
    tw_trials_take_best(equation, &list, &best);
    for (int steps = 0, stalls = 0; steps < MOST_DESCENT_STEPS && stalls < 2 &&
                                    best.residual > TW_ROUNDING_RESIDUAL && isfinite(best.residual);
         steps++) {
        const double before = best.residual;
        const tw_linear_form at =
            tw_central_jacobian(equation->kernel, equation->domain, best.place, TW_SLOPE_STEP);
        const tw_point step = tw_newton_step(equation, &at, best.place);
        list.from = best.place;
        tw_trials_add(equation, &list, step);
        tw_trials_take_best(equation, &list, &best);
        if (best.residual <= before / 2)
            continue;
        /* Something is in the way, and this is near enough. */
        if (best.residual <=
            (equation->allowed > TW_LEAST_SLACK ? equation->allowed / 2 : TW_EXACT_RESIDUAL))
            break;
        tw_trials_add_ring(equation, &at, before / 4, &list);
        tw_trials_add_ring(equation, &at, before / 32, &list);
        tw_trials_take_best(equation, &list, &best);
        if (best.residual <= before / 3)
            continue;
        for (int halving = 1; halving <= 4; halving++)
            tw_trials_add(equation, &list,
                          (tw_point){ldexp(step.x, -halving), ldexp(step.y, -halving)});
        add_damped_steps(equation, &at, &list);
        tw_trials_take_best(equation, &list, &best);
        if (best.residual > before / 2) {
            tw_trials_add_ring(equation, &at, before * 0.7, &list);
            tw_trials_take_best(equation, &list, &best);
        }
        if (best.residual == before)
            break;
        stalls = best.residual > TW_STALLED * before ? stalls + 1 : 0;
    }
    if (equation->domain->cut && fabs(best.place.y) > TW_SINGULAR_LATITUDE)
        tw_try_pole(equation, &best);
    return best;
}
