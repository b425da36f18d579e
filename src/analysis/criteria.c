#include "analysis/criteria.h"

#include <math.h>

#include <cpl_conv.h>

const char *const tw_criterion_names[] = {"airy", "airy_modified", "airy_kavrayskiy", NULL};

/* Newton's method for the best scale ends at a step of this share of it. */
static const double SCALE_PRECISION = 1e-7;

tw_strains tw_strains_create(size_t count, const double *weight)
{
    return (tw_strains){count, weight, CPLCalloc(count, sizeof(double)),
                        CPLCalloc(count, sizeof(double))};
}

void tw_strains_free(tw_strains *strains)
{
    CPLFree(strains->stretch);
    CPLFree(strains->area);
    *strains = (tw_strains){0};
}

double tw_criterion_term(tw_criterion criterion, double stretch, double area)
{
    if (criterion == TW_AIRY_MODIFIED && area < 1)
        area = 1 / area;
    const double of_shape = criterion == TW_AIRY_KAVRAYSKIY ? log(stretch) : stretch - 1;
    const double of_size = criterion == TW_AIRY_KAVRAYSKIY ? log(area) : area - 1;
    return of_shape * of_shape + of_size * of_size;
}

double tw_criterion_value(tw_criterion criterion, const tw_strains *strains, double scale)
{
    double sum = 0;
    for (size_t i = 0; i < strains->count; i++)
        if (strains->weight[i] > 0)
            sum += strains->weight[i] * tw_criterion_term(criterion, strains->stretch[i],
                                                          scale * scale * strains->area[i]);
    return sqrt(sum);
}

/* Newton's method on the logarithm of the factor, in which the criterion is convex. */
static double best_modified_factor(const tw_strains *strains, double factor)
{
    for (int round = 0; round < 30; round++) {
        double slope = 0, curvature = 0;
        for (size_t i = 0; i < strains->count; i++) {
            const double area = factor * strains->area[i];
            const double excess = fmax(area, 1 / area);
            slope += strains->weight[i] * copysign(excess * (excess - 1), area - 1);
            curvature += strains->weight[i] * excess * (2 * excess - 1);
        }
        factor *= exp(-slope / curvature);
        if (!(fabs(slope / curvature) > SCALE_PRECISION))
            break;
    }
    return factor;
}

double tw_criterion_best_scale(tw_criterion criterion, const tw_strains *strains)
{
    double mean = 0, mean_square = 0;
    for (size_t i = 0; i < strains->count; i++) {
        const double area = strains->area[i];
        if (strains->weight[i] > 0) {
            mean += strains->weight[i] * (criterion == TW_AIRY_KAVRAYSKIY ? log(area) : area);
            mean_square += strains->weight[i] * area * area;
        }
    }
    if (criterion == TW_AIRY_KAVRAYSKIY)
        return exp(-mean / 2);
    return sqrt(criterion == TW_AIRY ? mean / mean_square
                                     : best_modified_factor(strains, 1 / mean));
}

double tw_criterion_of(const tw_distortion *distortion, tw_criterion criterion)
{
    const double values[TW_CRITERIA] = {distortion->airy, distortion->airy_modified,
                                        distortion->airy_kavrayskiy};
    return values[criterion];
}

const char *tw_goal_name(tw_goal goal)
{
    return goal.scale_range ? "scale_range" : tw_criterion_names[goal.criterion];
}

static void extreme_scales(const tw_strains *strains, double *least, double *most)
{
    double least_square = INFINITY, most_square = 0;
    for (size_t i = 0; i < strains->count; i++) {
        least_square = fmin(least_square, strains->area[i] / strains->stretch[i]);
        most_square = fmax(most_square, strains->area[i] * strains->stretch[i]);
    }
    *least = sqrt(least_square);
    *most = sqrt(most_square);
}

double tw_goal_value(tw_goal goal, const tw_strains *strains, double scale)
{
    if (!goal.scale_range)
        return tw_criterion_value(goal.criterion, strains, scale);
    double least, most;
    extreme_scales(strains, &least, &most);
    return most / least - 1;
}

double tw_goal_best_scale(tw_goal goal, const tw_strains *strains)
{
    if (!goal.scale_range)
        return tw_criterion_best_scale(goal.criterion, strains);
    double least, most;
    extreme_scales(strains, &least, &most);
    return 1 / sqrt(least * most);
}
