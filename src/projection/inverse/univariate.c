#include "projection/inverse/univariate.h"

#include <cpl_conv.h>

#include "projection/domain/spokes.h"

enum {
    KNOTS = TW_CHUNK,
    MOST_STEPS = 40
};

/* In radii of the globe: a few rounding errors. */
static const double CLOSE_ENOUGH = 2e-15;

/* Radians. The form fits the kernel if places come back this near: 0.6 mm on the Earth. */
static const double ROUND_TRIP = 1e-10;

/* The length of a whole spoke on an uncut globe, which stops just short of the antipode. */
static const double SPOKE_ARC = TW_PI - 1e-7;

struct tw_univariate {
    const tw_kernel *kernel;
    const tw_domain *domain;
    bool azimuthal;
    tw_frame centre;
    tw_point origin; /* the image of the centre */
    double bearing;  /* the direction on the map of east at the centre */
    double argument[KNOTS], value[KNOTS];
};

/* Runs the kernel along the meridian 90° east, or along the ray east from the centre. `y` becomes
 * the function to be inverted; `x` the width of 90° of longitude, or the direction on the map. */
static void evaluate(const tw_univariate *univariate, size_t count, const double *argument,
                     double *x, double *y)
{
    const tw_kernel *kernel = univariate->kernel;
    const tw_domain *domain = univariate->domain;
    for (size_t i = 0; i < count; i++) {
        x[i] = univariate->azimuthal ? 0 : domain->meridian + 90;
        y[i] = argument[i];
    }
    if (univariate->azimuthal)
        domain->simd->walk(&univariate->centre, count, x, y);
    kernel->forward(kernel->state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_point offset = {x[i] - univariate->origin.x, y[i] - univariate->origin.y};
        x[i] = univariate->azimuthal ? atan2(offset.y, offset.x) : offset.x;
        y[i] = univariate->azimuthal ? hypot(offset.x, offset.y) : offset.y;
    }
}

typedef struct {
    double low, high, low_excess, high_excess;
    int last_side;
} bracket;

static bracket find_bracket(const tw_univariate *univariate, double goal)
{
    size_t low = 0;
    size_t high = KNOTS - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (univariate->value[middle] <= goal)
            low = middle;
        else
            high = middle;
    }
    return (bracket){univariate->argument[low], univariate->argument[high],
                     univariate->value[low] - goal, univariate->value[high] - goal, 0};
}

/* False position, with the weighting of Anderson and Björck (1973) for an end that does not move.
 */
static void narrow(bracket *range, double argument, double excess)
{
    const int side = excess < 0 ? -1 : 1;
    double *moved = side < 0 ? &range->low_excess : &range->high_excess;
    double *kept = side < 0 ? &range->high_excess : &range->low_excess;
    if (side == range->last_side)
        *kept *= excess / *moved < 1 ? 1 - excess / *moved : 0.5;
    if (side < 0)
        range->low = argument;
    else
        range->high = argument;
    *moved = excess;
    range->last_side = side;
}

/* Finds the argument for each goal, and the first result of `evaluate` there. */
static void find_roots(const tw_univariate *univariate, size_t count, const double *goal,
                       double *root, double *width)
{
    const double close_enough = CLOSE_ENOUGH * univariate->kernel->scale;
    bracket ranges[TW_CHUNK];
    size_t open[TW_CHUNK];
    size_t open_count = 0;
    for (size_t i = 0; i < count; i++) {
        root[i] = width[i] = NAN;
        ranges[i] = find_bracket(univariate, goal[i]);
        if (isfinite(goal[i]))
            open[open_count++] = i;
    }
    for (int steps = 0; steps < MOST_STEPS && open_count > 0; steps++) {
        double trial[TW_CHUNK], x[TW_CHUNK], y[TW_CHUNK];
        for (size_t j = 0; j < open_count; j++) {
            const bracket *range = &ranges[open[j]];
            const double share = range->low_excess / (range->low_excess - range->high_excess);
            trial[j] =
                tw_clamp(range->low + share * (range->high - range->low), range->low, range->high);
        }
        evaluate(univariate, open_count, trial, x, y);
        const size_t tried = open_count;
        open_count = 0;
        for (size_t j = 0; j < tried; j++) {
            const size_t i = open[j];
            root[i] = trial[j];
            width[i] = x[j];
            if (fabs(y[j] - goal[i]) > close_enough && trial[j] > ranges[i].low &&
                trial[j] < ranges[i].high) {
                narrow(&ranges[i], trial[j], y[j] - goal[i]);
                open[open_count++] = i;
            }
        }
    }
}

void tw_univariate_solve(const tw_univariate *univariate, size_t count, double *x, double *y)
{
    const tw_domain *domain = univariate->domain;
    double goal[TW_CHUNK], width[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        const tw_point offset = {x[i] - univariate->origin.x, y[i] - univariate->origin.y};
        goal[i] = univariate->azimuthal ? hypot(offset.x, offset.y) : offset.y;
        x[i] = univariate->azimuthal ? atan2(offset.y, offset.x) - univariate->bearing : offset.x;
    }
    find_roots(univariate, count, goal, y, width);
    if (univariate->azimuthal) {
        domain->simd->walk(&univariate->centre, count, x, y);
        return;
    }
    for (size_t i = 0; i < count; i++)
        x[i] = domain->meridian + (width[i] > 0 ? tw_clamp(90 * x[i] / width[i], -180, 180) : 0);
}

static bool tabulate(tw_univariate *univariate)
{
    const tw_kernel *kernel = univariate->kernel;
    const tw_domain *domain = univariate->domain;
    double first = domain->box.min_y;
    double last = domain->box.max_y;
    if (univariate->azimuthal) {
        tw_domain_reaches(kernel, domain, 1, &(double){0}, &last);
        first = 0;
        last *= SPOKE_ARC;
    }
    for (size_t i = 0; i < KNOTS; i++)
        univariate->argument[i] = first + (last - first) * (double)i / (KNOTS - 1);
    double width[KNOTS];
    evaluate(univariate, KNOTS, univariate->argument, width, univariate->value);
    univariate->bearing = width[KNOTS / 2];
    for (size_t i = 1; i < KNOTS; i++)
        if (!(univariate->value[i] > univariate->value[i - 1]))
            return false;
    return true;
}

/* The form is only a guess until places all over the domain have come back through it. */
static bool fits_kernel(const tw_univariate *univariate)
{
    enum {
        TRIALS = 89,
        STRIDE = 55 /* two Fibonacci numbers, which spread the trials evenly */
    };
    const tw_kernel *kernel = univariate->kernel;
    const tw_domain *domain = univariate->domain;
    double turn[TRIALS], reach[TRIALS], x[TRIALS], y[TRIALS];
    tw_vector start[TRIALS];
    for (size_t i = 0; i < TRIALS; i++)
        turn[i] = (double)(i * STRIDE % TRIALS) / TRIALS;
    tw_domain_reaches(kernel, domain, TRIALS, turn, reach);
    for (size_t i = 0; i < TRIALS; i++) {
        tw_domain_spoke(domain, turn[i], reach[i] * ((double)i + 0.5) / TRIALS, &x[i], &y[i]);
        start[i] = tw_vector_at(x[i], y[i]);
    }
    kernel->forward(kernel->state, TRIALS, x, y);
    tw_univariate_solve(univariate, TRIALS, x, y);
    for (size_t i = 0; i < TRIALS; i++)
        if (!(tw_arc(start[i], tw_vector_at(x[i], y[i])) < ROUND_TRIP))
            return false;
    return true;
}

tw_univariate *tw_univariate_create(const tw_kernel *kernel, const tw_domain *domain)
{
    tw_univariate *univariate = CPLCalloc(1, sizeof *univariate);
    univariate->kernel = kernel;
    univariate->domain = domain;
    univariate->azimuthal = !domain->cut;
    univariate->centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    univariate->origin =
        (tw_point){domain->cut ? domain->meridian : domain->centre_lon, domain->centre_lat};
    kernel->forward(kernel->state, 1, &univariate->origin.x, &univariate->origin.y);
    if (tabulate(univariate) && fits_kernel(univariate))
        return univariate;
    tw_univariate_destroy(univariate);
    return NULL;
}

void tw_univariate_destroy(tw_univariate *univariate)
{
    CPLFree(univariate);
}
