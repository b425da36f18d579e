#include "projection/inverse/equation.h"

double tw_residual_unit(const tw_equation *equation)
{
    return fmax(equation->kernel->scale, (fabs(equation->goal.x) + fabs(equation->goal.y)) / 4);
}

double tw_residual(const tw_equation *equation, tw_point image)
{
    return tw_length(tw_minus(image, equation->goal)) / tw_residual_unit(equation);
}

tw_equation tw_equation_for(const tw_kernel *kernel, const tw_domain *domain, tw_point goal,
                            double slack)
{
    tw_equation equation = {kernel, domain, goal, 0};
    equation.allowed = fmax(TW_ON_MAP, tw_residual(&equation, (tw_point){goal.x + slack, goal.y}));
    return equation;
}

tw_point tw_moved(const tw_domain *domain, tw_point place, tw_point step)
{
    tw_move(domain, step.x, step.y, &place.x, &place.y);
    return place;
}

tw_point tw_step_within_box(const tw_domain *domain, tw_point place, tw_point step)
{
    const tw_point end = tw_moved(domain, place, step);
    return (tw_point){(end.x - place.x) * TW_DEGREE, (end.y - place.y) * TW_DEGREE};
}

tw_point tw_newton_step(const tw_equation *equation, const tw_linear_form *at, tw_point place)
{
    const tw_point gap = tw_minus(equation->goal, at->image);
    tw_point step = tw_jacobian_solve(at, gap);
    if (!equation->domain->cut)
        return step;
    const tw_point possible = tw_step_within_box(equation->domain, place, step);
    if (fabs(possible.y - step.y) > TW_LAST_STEP)
        step.x =
            tw_inner(tw_plus(gap, -possible.y, at->north), at->east) / tw_inner(at->east, at->east);
    else if (fabs(possible.x - step.x) > TW_LAST_STEP)
        step.y = tw_inner(tw_plus(gap, -possible.x, at->east), at->north) /
                 tw_inner(at->north, at->north);
    return tw_step_within_box(equation->domain, place, step);
}
