#include "projection/inverse/univariate.h"

#include <cpl_conv.h>

enum {
    KNOTS = TW_CHUNK
};

struct tw_profile {
    const tw_projection *projection;
    bool azimuthal;
    tw_frame centre;
    tw_point origin; /* the image of the centre */
    double bearing;  /* the direction on the map of east at the centre */
    double argument[KNOTS], value[KNOTS];
};

/* Runs the kernel along the meridian 90° east, or along the ray east from the centre. `y` becomes
 * the function to be inverted; `x` the width of 90° of longitude, or the direction on the map. */
static void evaluate(const tw_profile *profile, size_t count, const double *argument, double *x,
                     double *y)
{
    const tw_projection *projection = profile->projection;
    for (size_t i = 0; i < count; i++) {
        x[i] = profile->azimuthal ? 0 : projection->domain.meridian + 90;
        y[i] = argument[i];
    }
    if (profile->azimuthal)
        projection->domain.simd->walk(&profile->centre, count, x, y);
    projection->kernel.forward(projection->kernel.state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_point offset = {x[i] - profile->origin.x, y[i] - profile->origin.y};
        x[i] = profile->azimuthal ? atan2(offset.y, offset.x) : offset.x;
        y[i] = profile->azimuthal ? hypot(offset.x, offset.y) : offset.y;
    }
}

typedef struct {
    double low, high, low_excess, high_excess;
    int last_side;
} bracket;

static bracket find_bracket(const tw_profile *profile, double goal)
{
    size_t low = 0;
    size_t high = KNOTS - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(profile->value[middle] <= goal ? &low : &high) = middle;
    }
    return (bracket){profile->argument[low], profile->argument[high], profile->value[low] - goal,
                     profile->value[high] - goal, 0};
}

/* False position, with the weighting of Anderson and Björck for an end that does not move. */
static void narrow(bracket *range, double argument, double excess)
{
    const int side = excess < 0 ? -1 : 1;
    double *moved = side < 0 ? &range->low_excess : &range->high_excess;
    double *kept = side < 0 ? &range->high_excess : &range->low_excess;
    if (side == range->last_side)
        *kept *= excess / *moved < 1 ? 1 - excess / *moved : 0.5;
    *(side < 0 ? &range->low : &range->high) = argument;
    *moved = excess;
    range->last_side = side;
}

/* Finds the argument for each goal, and the first result of `evaluate` there. */
static void find_roots(const tw_profile *profile, size_t count, const double *goal, double *root,
                       double *width)
{
    const double close_enough = 2e-15 * profile->projection->kernel.scale;
    bracket ranges[TW_CHUNK];
    size_t open[TW_CHUNK];
    size_t open_count = 0;
    for (size_t i = 0; i < count; i++) {
        root[i] = width[i] = NAN;
        ranges[i] = find_bracket(profile, goal[i]);
        if (isfinite(goal[i]))
            open[open_count++] = i;
    }
    for (int steps = 0; steps < 40 && open_count > 0; steps++) {
        double trial[TW_CHUNK], x[TW_CHUNK], y[TW_CHUNK];
        for (size_t j = 0; j < open_count; j++) {
            const bracket *range = &ranges[open[j]];
            const double share = range->low_excess / (range->low_excess - range->high_excess);
            trial[j] =
                tw_clamp(range->low + share * (range->high - range->low), range->low, range->high);
        }
        evaluate(profile, open_count, trial, x, y);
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

void tw_profile_solve(const tw_profile *profile, size_t count, double *x, double *y)
{
    const tw_domain *domain = &profile->projection->domain;
    double goal[TW_CHUNK], width[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        const tw_point offset = {x[i] - profile->origin.x, y[i] - profile->origin.y};
        goal[i] = profile->azimuthal ? hypot(offset.x, offset.y) : offset.y;
        x[i] = profile->azimuthal ? atan2(offset.y, offset.x) - profile->bearing : offset.x;
    }
    find_roots(profile, count, goal, y, width);
    if (profile->azimuthal) {
        domain->simd->walk(&profile->centre, count, x, y);
        return;
    }
    for (size_t i = 0; i < count; i++)
        x[i] = domain->meridian + (width[i] > 0 ? tw_clamp(90 * x[i] / width[i], -180, 180) : 0);
}

static bool tabulate(tw_profile *profile)
{
    const tw_projection *projection = profile->projection;
    double first = projection->domain.box.min_y;
    double last = projection->domain.box.max_y;
    if (profile->azimuthal) {
        tw_spoke_reaches(projection, 1, &(double){0}, &last);
        first = 0;
        last *= TW_PI - 1e-7;
    }
    for (size_t i = 0; i < KNOTS; i++)
        profile->argument[i] = first + (last - first) * (double)i / (KNOTS - 1);
    double width[KNOTS];
    evaluate(profile, KNOTS, profile->argument, width, profile->value);
    profile->bearing = width[KNOTS / 2];
    for (size_t i = 1; i < KNOTS; i++)
        if (!(profile->value[i] > profile->value[i - 1]))
            return false;
    return true;
}

/* The form is only a guess until places all over the domain have come back through it. */
static bool fits_kernel(const tw_profile *profile)
{
    enum {
        TRIALS = 89
    };
    const tw_projection *projection = profile->projection;
    double turn[TRIALS], reach[TRIALS], x[TRIALS], y[TRIALS];
    tw_vector start[TRIALS];
    for (size_t i = 0; i < TRIALS; i++)
        turn[i] = (double)(i * 55 % TRIALS) / TRIALS;
    tw_spoke_reaches(projection, TRIALS, turn, reach);
    for (size_t i = 0; i < TRIALS; i++) {
        tw_domain_spoke(&projection->domain, turn[i], reach[i] * ((double)i + 0.5) / TRIALS, &x[i],
                        &y[i]);
        start[i] = tw_vector_at(x[i], y[i]);
    }
    projection->kernel.forward(projection->kernel.state, TRIALS, x, y);
    tw_profile_solve(profile, TRIALS, x, y);
    for (size_t i = 0; i < TRIALS; i++)
        if (!(tw_arc(start[i], tw_vector_at(x[i], y[i])) < 1e-10))
            return false;
    return true;
}

tw_profile *tw_profile_create(const tw_projection *projection)
{
    const tw_domain *domain = &projection->domain;
    tw_profile *profile = CPLCalloc(1, sizeof *profile);
    profile->projection = projection;
    profile->azimuthal = !domain->cut;
    profile->centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    profile->origin =
        (tw_point){domain->cut ? domain->meridian : domain->centre_lon, domain->centre_lat};
    projection->kernel.forward(projection->kernel.state, 1, &profile->origin.x, &profile->origin.y);
    if (tabulate(profile) && fits_kernel(profile))
        return profile;
    tw_profile_destroy(profile);
    return NULL;
}

void tw_profile_destroy(tw_profile *profile)
{
    CPLFree(profile);
}
