#include "projection/inverse/newton.h"

#include "base/status.h"
#include "projection/domain/jacobian.h"
#include "projection/domain/level_set.h"

/* Radians: 0.03 mm on the Earth. The search ends when the next step would be shorter. */
static const double LAST_STEP = 5e-12;

/* Radians: 3 mm on the Earth. At a bend in the map, steps stop shrinking as they did, so a longer
 * one is never the last. */
static const double UNCHECKED_STEP = 5e-10;

/* An allowed residual above this, 6 cm on the Earth, is slack for points off the map. */
static const double LEAST_SLACK = 1e-8;

/* Radians. The linear form says nothing about a longer step. */
static const double LONGEST_STEP = 0.5;

/* While each step is this share of the last or less, the Jacobian need not be taken again. */
static const double FAST_CONVERGENCE = 0.01;

/* For a goal off the map, a step along the edge of this share of the residual gains nothing. */
static const double IDLE_SHARE = 1e-3;

/* A search ends after two steps that leave this share of the way to go, or more. */
static const double STALLED = 0.9;

/* Radians. For central differences. */
static const double SLOPE_STEP = 1e-6;

/* Ratios of the map's greatest scale at a place to its least. Above the first, the bending of a
 * step's image may outweigh its part along the least scale. Above the second, that goes even for
 * the step of a forward difference. */
static const double SQUEEZED = 30;
static const double MUCH_SQUEEZED = 1000;

/* Radians. An error from that bending which the next step puts right anyway. */
static const double HARMLESS_ERROR = 1e-6;

/* Beyond this latitude a world map may be singular: its scale goes to zero or infinity. */
static const double NEAR_POLE = 89.9;

/* Beyond this latitude, steps east are measured along the parallel, down to this width. */
static const double HIGH_LATITUDE = 80;
static const double LEAST_WIDTH = 0.01;

enum {
    MOST_NEWTON_STEPS = 18,
    MOST_DESCENT_STEPS = 60,
    HEADINGS = 8,
    MOST_TRIALS = 2 * HEADINGS
};

static const tw_root NO_ROOT = {{NAN, NAN}, INFINITY, false};

static double dot(tw_point a, tw_point b)
{
    return a.x * b.x + a.y * b.y;
}

static double length(tw_point a)
{
    return sqrt(dot(a, a));
}

/* a + factor·b */
static tw_point plus(tw_point a, double factor, tw_point b)
{
    return (tw_point){a.x + factor * b.x, a.y + factor * b.y};
}

/* The length on the map of a residual of 1. */
static double residual_unit(const tw_equation *equation)
{
    return fmax(equation->kernel->scale, (fabs(equation->goal.x) + fabs(equation->goal.y)) / 4);
}

double tw_residual(const tw_equation *equation, tw_point image)
{
    return length(plus(image, -1, equation->goal)) / residual_unit(equation);
}

bool tw_is_last_step(double length, double shrinkage)
{
    return length <= UNCHECKED_STEP && length * shrinkage <= LAST_STEP;
}

static tw_point moved(const tw_domain *domain, tw_point place, tw_point step)
{
    tw_move(domain, step.x, step.y, &place.x, &place.y);
    return place;
}

/* What is left of a step when it stops at the box of a cut globe. */
static tw_point within_box(const tw_domain *domain, tw_point place, tw_point step)
{
    const tw_point end = moved(domain, place, step);
    return (tw_point){(end.x - place.x) * TW_DEGREE, (end.y - place.y) * TW_DEGREE};
}

/* Where the box stops one part of Newton's step, the other part is found again by least squares,
 * so that the step slides along the edge. */
static tw_point newton_step(const tw_equation *equation, const tw_linear_form *at, tw_point place)
{
    const tw_point gap = plus(equation->goal, -1, at->image);
    tw_point step = tw_jacobian_solve(at, gap);
    if (!equation->domain->cut)
        return step;
    const tw_point possible = within_box(equation->domain, place, step);
    if (fabs(possible.y - step.y) > LAST_STEP)
        step.x = dot(plus(gap, -possible.y, at->north), at->east) / dot(at->east, at->east);
    else if (fabs(possible.x - step.x) > LAST_STEP)
        step.y = dot(plus(gap, -possible.x, at->east), at->north) / dot(at->north, at->north);
    return within_box(equation->domain, place, step);
}

typedef struct {
    tw_point from;
    double lon[MOST_TRIALS], lat[MOST_TRIALS];
    size_t count;
} trials;

static void add_trial(const tw_equation *equation, trials *list, tw_point step)
{
    const double share = fmin(1, LONGEST_STEP / length(step));
    const tw_point place = moved(equation->domain, list->from, plus((tw_point){0, 0}, share, step));
    list->lon[list->count] = place.x;
    list->lat[list->count++] = place.y;
}

/* Aims at a ring of points round the goal. If the goal is beyond a rim or in a tear, or the
 * straight way to it is blocked, some of them are still on the near side. */
static void add_ring(const tw_equation *equation, const tw_linear_form *at, double residual,
                     trials *list)
{
    static const tw_point headings[HEADINGS] = {{1, 0},     {-1, 0},     {0, 1},      {0, -1},
                                                {0.7, 0.7}, {-0.7, 0.7}, {0.7, -0.7}, {-0.7, -0.7}};
    const tw_point gap = plus(equation->goal, -1, at->image);
    const double radius = residual * residual_unit(equation);
    for (size_t i = 0; i < HEADINGS; i++)
        add_trial(equation, list, tw_jacobian_solve(at, plus(gap, radius, headings[i])));
}

/* Levenberg-Marquardt steps (Marquardt, 1963), with ever more damping. They move mostly in the
 * direction in which the map is best conditioned. */
static void add_damped_steps(const tw_equation *equation, const tw_linear_form *at, trials *list)
{
    static const double dampings[] = {1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1};
    const tw_point gap = plus(equation->goal, -1, at->image);
    const tw_point squares = {dot(at->east, at->east), dot(at->north, at->north)};
    const double product = dot(at->east, at->north);
    for (size_t i = 0; i < TW_COUNT(dampings); i++) {
        const double damping = dampings[i] * (squares.x + squares.y);
        const tw_linear_form normal = {.east = {squares.x + damping, product},
                                       .north = {product, squares.y + damping}};
        add_trial(equation, list,
                  tw_jacobian_solve(&normal, (tw_point){dot(at->east, gap), dot(at->north, gap)}));
    }
}

/* Empties the list, and puts its best place in `best` if that is better. */
static void take_best(const tw_equation *equation, trials *list, tw_root *best)
{
    tw_domain_filter(equation->domain, list->count, list->lon, list->lat);
    trials images = *list;
    equation->kernel->forward(equation->kernel->state, list->count, images.lon, images.lat);
    for (size_t i = 0; i < list->count; i++) {
        const double residual = tw_residual(equation, (tw_point){images.lon[i], images.lat[i]});
        if (residual < best->residual)
            *best = (tw_root){{list->lon[i], list->lat[i]}, residual, best->settled};
    }
    list->count = 0;
}

/* To first order, the distance on the map by which a place is outside a level set. */
static double distance_outside(const tw_level_set *set, const tw_linear_form *at, tw_point place)
{
    tw_point slope;
    const double depth = -tw_level_set_height(set, place, &slope) * TW_DEGREE;
    if (!set->cut)
        slope.x /= cos(place.y * TW_DEGREE);
    const tw_point along_rim = plus(plus((tw_point){0, 0}, slope.x, at->north), -slope.y, at->east);
    return depth * fabs(tw_jacobian_determinant(at)) / length(along_rim);
}

/* Whether a root is outside only a level set, and by no more than the slack. The map is still
 * one-to-one there, and to pull the root in would make a smooth line along the rim ragged. */
static bool is_in_margin(const tw_equation *equation, const tw_linear_form *at, tw_point root)
{
    const tw_domain *domain = equation->domain;
    tw_domain others = *domain;
    others.rim_count = 0;
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++)
        if (rim->kind != TW_RIM_LEVEL_SET)
            others.rims[others.rim_count++] = *rim;
        else if (!(distance_outside(rim->level_set, at, root) <=
                   equation->allowed * residual_unit(equation)))
            return false;
    tw_domain_filter(&others, 1, &root.x, &root.y);
    return !isnan(root.x);
}

/* For a root that is outside the domain: a place inside whose residual is allowed, if any. */
static tw_root step_inside(const tw_equation *equation, const tw_linear_form *at, tw_point root)
{
    static const double shares[] = {0.95, 1.0 / 4, 1.0 / 16, 1.0 / 64};
    /* An exact root is all that is wanted. */
    if (equation->allowed <= TW_EXACT_RESIDUAL)
        return (tw_root){root, INFINITY, true};
    if (equation->allowed > LEAST_SLACK && is_in_margin(equation, at, root)) {
        root.x = equation->domain->cut ? root.x : tw_wrap_longitude(root.x);
        return (tw_root){root, tw_residual(equation, at->image), true};
    }
    trials nearest = {0};
    /* From the widest ring inwards, so that a root well outside costs one round. */
    for (size_t ring = 0; ring < TW_COUNT(shares); ring++) {
        trials list = {.from = root};
        add_ring(equation, at, shares[ring] * equation->allowed, &list);
        tw_domain_filter(equation->domain, list.count, list.lon, list.lat);
        size_t first = 0;
        while (first < list.count && isnan(list.lon[first]))
            first++;
        if (first == list.count)
            break;
        nearest.lon[0] = list.lon[first];
        nearest.lat[0] = list.lat[first];
        nearest.count = 1;
    }
    tw_root best = {root, INFINITY, true};
    if (nearest.count > 0)
        take_best(equation, &nearest, &best);
    return best;
}

/* Near a pole, a long step in longitude is a short one on the ground. */
static double step_length(const tw_domain *domain, tw_point place, tw_point step)
{
    if (domain->cut && fabs(place.y) > HIGH_LATITUDE)
        step.x *= fmax(cos(place.y * TW_DEGREE), LEAST_WIDTH);
    return length(step);
}

static tw_linear_form jacobian_at(const tw_equation *equation, tw_point place, bool much_squeezed)
{
    tw_linear_form at;
    if (!much_squeezed)
        tw_kernel_jacobians(equation->kernel, equation->domain, 1, &place.x, &place.y, &at);
    if (much_squeezed || tw_jacobian_squeeze(&at) > MUCH_SQUEEZED)
        at = tw_central_jacobian(equation->kernel, equation->domain, place, SLOPE_STEP);
    return at;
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
    const tw_point longer = length(at->east) > length(at->north) ? at->east : at->north;
    const tw_point strip = {longer.x / length(longer), longer.y / length(longer)};
    const tw_point gap = plus(equation->goal, -1, at->image);
    const tw_point slope = {dot(at->east, strip), dot(at->north, strip)};
    const double along = dot(gap, strip), across = fabs(gap.x * strip.y - gap.y * strip.x);
    /* For a strip as curved as the globe, and then some. */
    const double bend = 4 * along * along / equation->kernel->scale;
    if (bend < across || bend * squeeze < HARMLESS_ERROR * length(slope))
        return none;
    const tw_point step = plus(none, along / dot(slope, slope), slope);
    if (!equation->domain->cut)
        return length(step) < LONGEST_STEP ? step : none;
    /* Where the box is in the way, Newton's step slides along it. */
    const bool is_free =
        length(plus(within_box(equation->domain, place, step), -1, step)) <= LAST_STEP;
    return is_free && length(step) < LONGEST_STEP ? step : none;
}

tw_root tw_newton(const tw_equation *equation, tw_point guess)
{
    const tw_domain *domain = equation->domain;
    const tw_kernel *kernel = equation->kernel;
    tw_point place = {domain->cut ? tw_clamp(guess.x, domain->box.min_x, domain->box.max_x)
                                  : tw_wrap_longitude(guess.x),
                      tw_clamp(guess.y, domain->box.min_y, domain->box.max_y)};
    tw_linear_form at = jacobian_at(equation, place, false);
    double last_length = LONGEST_STEP;
    for (int steps = 0, setbacks = 0; steps < MOST_NEWTON_STEPS; steps++) {
        const tw_point slide = step_along_strip(equation, &at, place);
        if (length(slide) > 0) {
            place = moved(domain, place, slide);
            at = jacobian_at(equation, place, tw_jacobian_squeeze(&at) > MUCH_SQUEEZED);
            continue;
        }
        const double residual = tw_residual(equation, at.image);
        const tw_point step =
            residual <= TW_ROUNDING_RESIDUAL ? (tw_point){0, 0} : newton_step(equation, &at, place);
        const double new_length = step_length(domain, place, step);
        setbacks += new_length > STALLED * last_length;
        if (!(new_length < LONGEST_STEP) || setbacks > 1)
            break;
        place = moved(domain, place, step);
        at.image = plus(plus(at.image, step.x, at.east), step.y, at.north);
        tw_root root = {place, tw_residual(equation, at.image), true};
        const double shrinkage = steps > 0 ? fmin(1, length(step) / last_length) : 1;
        if (tw_is_last_step(length(step), shrinkage) ||
            residual - root.residual <= IDLE_SHARE * residual) {
            tw_domain_filter(domain, 1, &root.place.x, &root.place.y);
            root.settled = root.residual <= TW_EXACT_RESIDUAL || fabs(place.y) < NEAR_POLE;
            return isnan(root.place.x) ? step_inside(equation, &at, place) : root;
        }
        if (length(step) <= FAST_CONVERGENCE * last_length) {
            at.image = place;
            kernel->forward(kernel->state, 1, &at.image.x, &at.image.y);
        } else {
            at = jacobian_at(equation, place, tw_jacobian_squeeze(&at) > MUCH_SQUEEZED);
        }
        last_length = new_length;
    }
    return NO_ROOT;
}

void tw_try_pole(const tw_equation *equation, tw_root *best)
{
    enum {
        STEPS = 5
    };
    tw_point place = {best->place.x, copysign(90, best->place.y)};
    for (int steps = 0; steps < STEPS; steps++) {
        tw_root pole = {place, INFINITY, true};
        take_best(equation, &(trials){.lon = {place.x}, .lat = {place.y}, .count = 1}, &pole);
        if (pole.residual <= fmax(best->residual, TW_ROUNDING_RESIDUAL))
            *best = pole;
        const tw_linear_form at =
            tw_central_jacobian(equation->kernel, equation->domain, place, SLOPE_STEP);
        const double east =
            dot(plus(equation->goal, -1, at.image), at.east) / dot(at.east, at.east);
        place = moved(equation->domain, place, (tw_point){east, 0});
    }
}

tw_root tw_descend(const tw_equation *equation, tw_point start)
{
    tw_root best = {start, INFINITY, true};
    trials list = {.lon = {start.x}, .lat = {start.y}, .count = 1};
    take_best(equation, &list, &best);
    for (int steps = 0, stalls = 0; steps < MOST_DESCENT_STEPS && stalls < 2 &&
                                    best.residual > TW_ROUNDING_RESIDUAL && isfinite(best.residual);
         steps++) {
        const double before = best.residual;
        const tw_linear_form at =
            tw_central_jacobian(equation->kernel, equation->domain, best.place, SLOPE_STEP);
        const tw_point step = newton_step(equation, &at, best.place);
        list.from = best.place;
        add_trial(equation, &list, step);
        take_best(equation, &list, &best);
        if (best.residual <= before / 2)
            continue;
        /* Something is in the way, and this is near enough. */
        if (best.residual <=
            (equation->allowed > LEAST_SLACK ? equation->allowed / 2 : TW_EXACT_RESIDUAL))
            break;
        add_ring(equation, &at, before / 4, &list);
        add_ring(equation, &at, before / 32, &list);
        take_best(equation, &list, &best);
        if (best.residual <= before / 3)
            continue;
        for (int halving = 1; halving <= 4; halving++)
            add_trial(equation, &list,
                      (tw_point){ldexp(step.x, -halving), ldexp(step.y, -halving)});
        add_damped_steps(equation, &at, &list);
        take_best(equation, &list, &best);
        if (best.residual > before / 2) {
            add_ring(equation, &at, before * 0.7, &list);
            take_best(equation, &list, &best);
        }
        if (best.residual == before)
            break;
        stalls = best.residual > STALLED * before ? stalls + 1 : 0;
    }
    if (equation->domain->cut && fabs(best.place.y) > NEAR_POLE)
        tw_try_pole(equation, &best);
    return best;
}
