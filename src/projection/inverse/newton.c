#include "projection/inverse/newton.h"

#include "projection/inverse/trials.h"

/* Radians: 3 mm on the Earth. At a bend in the map, steps stop shrinking as they did, so a longer
 * one is never the last. */
static const double UNCHECKED_STEP = 5e-10;

/* While each step is this share of the last or less, the Jacobian need not be taken again. */
static const double FAST_CONVERGENCE = 0.01;

/* For a goal off the map, a step along the edge of this share of the residual gains nothing. */
static const double IDLE_SHARE = 1e-3;

/* Radians. A difference that spans a bend in the map misleads, so they shorten as a search closes
 * in, though not so far that rounding hides the least scale. */
static const double SHORTEST_SLOPE_STEP = 1e-9;
static const double SLOPE_ROUNDING = 1e-13; /* for each unit of the squeeze */

/* Radii. The Jacobian need not be taken again after the image has moved this little along a strip.
 */
static const double SHORT_SLIDE = 0.003;

/* The share of the least scale that one step towards a fold must leave. */
static const double TOWARDS_FOLD = 1.0 / 8;

/* Ratios of the map's greatest scale at a place to its least. Above the first, the bending of a
 * step's image may outweigh its part along the least scale. Above the second, that goes even for
 * the step of a forward difference. */
static const double SQUEEZED = 30;
static const double MUCH_SQUEEZED = 1000;

/* Radians. Where the map is squeezed, a gap along the strip leaks into the step across it. A step
 * is not the last if the whole gap, taken as lying across, would need a longer one than this. */
static const double LEAKING_STEP = 1e-7;

/* Radians. An error from the bending of a step's image, which the next step puts right anyway. */
static const double HARMLESS_ERROR = 1e-6;

/* Beyond this latitude, steps east are measured along the parallel, down to this width. */
static const double HIGH_LATITUDE = 80;
static const double LEAST_WIDTH = 0.01;

enum {
    MOST_STEPS = 24
};

bool tw_is_last_step(double length, double shrinkage)
{
    return length <= UNCHECKED_STEP && length * shrinkage <= TW_LAST_STEP;
}

/* Near a pole, a long step in longitude is a short one on the ground. */
static double step_length(const tw_domain *domain, tw_point place, tw_point step)
{
    if (domain->cut && fabs(place.y) > HIGH_LATITUDE)
        step.x *= fmax(cos(place.y * TW_DEGREE), LEAST_WIDTH);
    return tw_length(step);
}

/* Nearly, if it is much greater than the least. In the kernel's units for each radian. */
static double greatest_scale(const tw_linear_form *at)
{
    return sqrt(tw_inner(at->east, at->east) + tw_inner(at->north, at->north));
}

/* `squeeze` is the greatest that the search has met. */
static tw_linear_form jacobian_at(const tw_equation *equation, tw_point place, double last_step,
                                  double *squeeze)
{
    tw_linear_form at;
    if (*squeeze <= MUCH_SQUEEZED) {
        tw_kernel_jacobians(equation->kernel, equation->domain, 1, &place.x, &place.y, &at);
        *squeeze = fmax(*squeeze, tw_jacobian_squeeze(&at));
        if (*squeeze <= MUCH_SQUEEZED)
            return at;
    }
    const double shortest = fmax(SHORTEST_SLOPE_STEP, SLOPE_ROUNDING * *squeeze);
    at = tw_central_jacobian(equation->kernel, equation->domain, place,
                             fmin(TW_SLOPE_STEP, fmax(shortest, last_step / 4)));
    *squeeze = fmax(*squeeze, tw_jacobian_squeeze(&at));
    return at;
}

static tw_linear_form with_image(const tw_kernel *kernel, tw_linear_form at, tw_point place)
{
    at.image = place;
    kernel->forward(kernel->state, 1, &at.image.x, &at.image.y);
    return at;
}

/* Towards a fold the least scale falls steadily, and Newton's steps go only half of the way. This
 * is the factor that Euler's method puts on them, from the fall over the step before. */
static double fold_factor(double scale_ratio, double step_ratio)
{
    if (!(scale_ratio < 1))
        return 1;
    const double left_squared = 1 - 2 * (1 / scale_ratio - 1) * step_ratio;
    /* Below zero, the goal is beyond the fold or the fall is not steady. */
    return left_squared < -TOWARDS_FOLD
               ? 1
               : 2 / (1 + sqrt(fmax(left_squared, TOWARDS_FOLD * TOWARDS_FOLD)));
}

/* Beside a fold or an antipode, the map squeezes the ground into a thin, curved strip. Newton's
 * step takes the curve for a way across the strip, which is a long one on the ground. So the gap
 * along the strip is closed first. The step is zero if there is no need. */
static tw_point step_along_strip(const tw_equation *equation, const tw_linear_form *at,
                                 tw_point place)
{
    const tw_point none = {0, 0};
    const double squeeze = tw_jacobian_squeeze(at);
    if (!(squeeze > SQUEEZED))
        return none;
    const tw_point longer = tw_length(at->east) > tw_length(at->north) ? at->east : at->north;
    const tw_point strip = {longer.x / tw_length(longer), longer.y / tw_length(longer)};
    const tw_point gap = tw_minus(equation->goal, at->image);
    const tw_point slope = {tw_inner(at->east, strip), tw_inner(at->north, strip)};
    const double along = tw_inner(gap, strip), across = fabs(gap.x * strip.y - gap.y * strip.x);
    /* For a strip as curved as the globe, and then some. */
    const double bend = 4 * along * along / equation->kernel->scale;
    if (bend < across || bend * squeeze < HARMLESS_ERROR * tw_length(slope))
        return none;
    const tw_point step = tw_times(along / tw_inner(slope, slope), slope);
    if (!equation->domain->cut)
        return tw_length(step) < TW_LONGEST_STEP ? step : none;
    /* Where the box is in the way, Newton's step slides along it. */
    const bool is_free = tw_length(tw_minus(tw_step_within_box(equation->domain, place, step),
                                            step)) <= TW_LAST_STEP;
    return is_free && tw_length(step) < TW_LONGEST_STEP ? step : none;
}

/* For the root at which Newton's method has ended. One that is outside the domain, where the map is
 * squeezed, may be the mirror image beyond a fold of one that is inside. */
static tw_root settle(const tw_equation *equation, const tw_linear_form *at, tw_point place)
{
    tw_root root = {place, tw_residual(equation, at->image), true};
    tw_domain_filter(equation->domain, 1, &root.place.x, &root.place.y);
    root.settled = root.residual <= TW_EXACT_RESIDUAL || fabs(place.y) < TW_SINGULAR_LATITUDE;
    if (!isnan(root.place.x))
        return root;
    root = tw_step_inside(equation, at, place);
    root.settled = !(tw_jacobian_squeeze(at) > SQUEEZED) ||
                   (isfinite(root.residual) && equation->allowed > TW_LEAST_SLACK);
    return root;
}

tw_root tw_newton(const tw_equation *equation, tw_point guess)
{
    const tw_domain *domain = equation->domain;
    const tw_kernel *kernel = equation->kernel;
    tw_point place = {domain->cut ? tw_clamp(guess.x, domain->box.min_x, domain->box.max_x)
                                  : tw_wrap_longitude(guess.x),
                      tw_clamp(guess.y, domain->box.min_y, domain->box.max_y)};
    double last_length = TW_LONGEST_STEP, last_scale = NAN, worst_squeeze = 0;
    tw_linear_form at = jacobian_at(equation, place, last_length, &worst_squeeze);
    tw_root nearest = TW_NO_ROOT;
    for (int steps = 0, setbacks = 0; steps < MOST_STEPS; steps++) {
        const tw_point slide = step_along_strip(equation, &at, place);
        if (tw_length(slide) > 0) {
            place = tw_moved(domain, place, slide);
            at = tw_length(slide) * greatest_scale(&at) < SHORT_SLIDE * tw_residual_unit(equation)
                     ? with_image(kernel, at, place)
                     : jacobian_at(equation, place, last_length, &worst_squeeze);
            continue;
        }
        const double residual = tw_residual(equation, at.image);
        const tw_point step = residual <= TW_ROUNDING_RESIDUAL
                                  ? (tw_point){0, 0}
                                  : tw_newton_step(equation, &at, place);
        const double new_length = step_length(domain, place, step);
        if (residual < nearest.residual)
            nearest = (tw_root){place, residual, false};
        setbacks += new_length > TW_STALLED * last_length;
        if (!(new_length < TW_LONGEST_STEP) || setbacks > 1)
            break;
        const double squeeze = tw_jacobian_squeeze(&at);
        const double least_scale = greatest_scale(&at) / squeeze;
        const double factor = squeeze > SQUEEZED && new_length > HARMLESS_ERROR
                                  ? fold_factor(least_scale / last_scale, new_length / last_length)
                                  : 1;
        last_scale = least_scale;
        place = tw_moved(domain, place, tw_times(factor, step));
        at.image = tw_plus(tw_plus(at.image, step.x, at.east), step.y, at.north);
        const double shrinkage = steps > 0 ? fmin(1, tw_length(step) / last_length) : 1;
        const bool may_leak = residual > TW_EXACT_RESIDUAL &&
                              residual * tw_residual_unit(equation) > LEAKING_STEP * least_scale;
        const bool is_idle = residual - tw_residual(equation, at.image) <= IDLE_SHARE * residual;
        if ((tw_is_last_step(tw_length(step), shrinkage) && !may_leak) || is_idle)
            return settle(equation, &at, place);
        at = tw_length(step) <= FAST_CONVERGENCE * last_length
                 ? with_image(kernel, at, place)
                 : jacobian_at(equation, place, new_length, &worst_squeeze);
        last_length = factor * new_length;
    }
    /* Within metres of a fold, rounding may keep the steps from ever ending. */
    tw_domain_filter(domain, 1, &nearest.place.x, &nearest.place.y);
    return nearest.residual < TW_LEAST_SLACK && !isnan(nearest.place.x) ? nearest : TW_NO_ROOT;
}
