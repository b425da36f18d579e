#include "projection/inverse/trials.h"

#include "base/status.h"
#include "projection/domain/level_set.h"

void tw_trials_add(const tw_equation *equation, tw_trials *list, tw_point step)
{
    const double share = fmin(1, TW_LONGEST_STEP / tw_length(step));
    const tw_point place = tw_moved(equation->domain, list->from, tw_times(share, step));
    list->lon[list->count] = place.x;
    list->lat[list->count++] = place.y;
}

void tw_trials_add_ring(const tw_equation *equation, const tw_linear_form *at, double residual,
                        tw_trials *list)
{
    static const tw_point headings[TW_TRIALS_IN_RING] = {
        {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {0.7, 0.7}, {-0.7, 0.7}, {0.7, -0.7}, {-0.7, -0.7}};
    const tw_point gap = tw_minus(equation->goal, at->image);
    const double radius = residual * tw_residual_unit(equation);
    for (size_t i = 0; i < TW_TRIALS_IN_RING; i++)
        tw_trials_add(equation, list, tw_jacobian_solve(at, tw_plus(gap, radius, headings[i])));
}

void tw_trials_take_best(const tw_equation *equation, tw_trials *list, tw_root *best)
{
    tw_domain_filter(equation->domain, list->count, list->lon, list->lat);
    tw_trials images = *list;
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
    const tw_point along_rim = tw_plus(tw_times(slope.x, at->north), -slope.y, at->east);
    return depth * fabs(tw_jacobian_determinant(at)) / tw_length(along_rim);
}

/* As a residual, how far a root is outside the level sets. Infinite if it is outside another rim.
 */
static double depth_in_margin(const tw_equation *equation, const tw_linear_form *at, tw_point root)
{
    const tw_domain *domain = equation->domain;
    tw_domain others = *domain;
    others.rim_count = 0;
    double depth = 0;
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++) {
        if (rim->kind != TW_RIM_LEVEL_SET) {
            others.rims[others.rim_count++] = *rim;
            continue;
        }
        const double distance = distance_outside(rim->level_set, at, root);
        depth = isnan(distance) ? INFINITY : fmax(depth, distance);
    }
    tw_domain_filter(&others, 1, &root.x, &root.y);
    return isnan(root.x) ? INFINITY : depth / tw_residual_unit(equation);
}

tw_root tw_step_inside(const tw_equation *equation, const tw_linear_form *at, tw_point root)
{
    static const double shares[] = {0.95, 1.0 / 4, 1.0 / 16, 1.0 / 64};
    /* An exact root is all that is wanted. */
    if (equation->allowed <= TW_EXACT_RESIDUAL)
        return (tw_root){root, INFINITY, true};
    /* The map is still one-to-one just outside a level set, and to pull the root in would make a
     * smooth line along the rim ragged. But any exact root inside is better. */
    const double depth =
        equation->allowed > TW_LEAST_SLACK ? depth_in_margin(equation, at, root) : INFINITY;
    if (depth <= equation->allowed) {
        root.x = equation->domain->cut ? root.x : tw_wrap_longitude(root.x);
        return (tw_root){root, fmax(depth, tw_residual(equation, at->image)), true};
    }
    tw_trials nearest = {0};
    /* From the widest ring inwards, so that a root well outside costs one round. */
    for (size_t ring = 0; ring < TW_COUNT(shares); ring++) {
        tw_trials list = {.from = root};
        tw_trials_add_ring(equation, at, shares[ring] * equation->allowed, &list);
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
        tw_trials_take_best(equation, &nearest, &best);
    return best;
}
