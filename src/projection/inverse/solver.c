#include "projection/inverse/solver.h"

#include <pthread.h>
#include <string.h>

#include <cpl_conv.h>

#include "projection/domain/jacobian.h"
#include "projection/inverse/guesses.h"
#include "projection/inverse/univariate.h"

/* Misses on the map, in radii of the globe. */
static const double CONVERGED = 1e-15;
static const double GOOD_GUESS = 3e-10;
static const double ON_MAP = 1e-9;
/* PROJ's tabulated projections have steps of about this size, which no place maps into. */
static const double TABLE_STEP = 1e-6;

struct tw_solver {
    const tw_projection *projection;
    tw_univariate *univariate;
    pthread_mutex_t lock;
    tw_guesses *guesses; /* made on first need: most jobs have none */
};

tw_solver *tw_solver_create(const tw_projection *projection)
{
    tw_solver *solver = CPLCalloc(1, sizeof *solver);
    solver->projection = projection;
    if (!projection->kernel.inverse)
        solver->univariate = tw_univariate_create(projection);
    pthread_mutex_init(&solver->lock, NULL);
    return solver;
}

void tw_solver_destroy(tw_solver *solver)
{
    if (!solver)
        return;
    tw_univariate_destroy(solver->univariate);
    tw_guesses_destroy(solver->guesses);
    pthread_mutex_destroy(&solver->lock);
    CPLFree(solver);
}

static double miss_of(const tw_kernel *kernel, tw_point goal, double x, double y)
{
    const double reach = fmax(kernel->scale, 0.25 * (fabs(goal.x) + fabs(goal.y)));
    return sqrt((x - goal.x) * (x - goal.x) + (y - goal.y) * (y - goal.y)) / reach;
}

/* NaN outside the domain. */
static double miss_at(const tw_projection *projection, tw_point goal, tw_point place)
{
    tw_domain_filter(&projection->domain, 1, &place.x, &place.y);
    projection->kernel.forward(projection->kernel.state, 1, &place.x, &place.y);
    return miss_of(&projection->kernel, goal, place.x, place.y);
}

/* Takes the longest of the step's halves that stays in the domain and comes nearer. */
static bool descend(const tw_projection *projection, tw_point goal, tw_point step, tw_point *place,
                    double *miss)
{
    const double damping = fmin(1, 0.5 / hypot(step.x, step.y));
    const int most_halvings = *miss < 1e-12 ? 1 : 12;
    for (int halving = 0; halving < most_halvings; halving++) {
        const double share = ldexp(damping, -halving);
        tw_point trial = *place;
        tw_move(&projection->domain, share * step.x, share * step.y, &trial.x, &trial.y);
        const double trial_miss = miss_at(projection, goal, trial);
        if (trial_miss < *miss) {
            *place = trial;
            *miss = trial_miss;
            return true;
        }
    }
    return false;
}

/* Damped Newton. Returns the miss that is left. */
static double polish(const tw_projection *projection, tw_point goal, tw_point *place)
{
    double miss = miss_at(projection, goal, *place);
    for (int steps = 0, stalls = 0; steps < 50 && stalls < 2 && miss > CONVERGED; steps++) {
        const double before = miss;
        tw_jacobian jacobian;
        tw_kernel_jacobians(&projection->kernel, &projection->domain, 1, &place->x, &place->y,
                            &jacobian);
        const double determinant = tw_jacobian_determinant(&jacobian);
        const tw_point gap = {goal.x - jacobian.image.x, goal.y - jacobian.image.y};
        const tw_point step = {(gap.x * jacobian.north.y - gap.y * jacobian.north.x) / determinant,
                               (gap.y * jacobian.east.x - gap.x * jacobian.east.y) / determinant};
        if (!isfinite(step.x + step.y) || !descend(projection, goal, step, place, &miss))
            break;
        /* Towards a goal that is off the map, the steps only creep along the rim. */
        stalls = miss > (miss < ON_MAP ? 0.5 : 0.99) * before ? stalls + 1 : 0;
    }
    return miss;
}

static tw_point search(tw_solver *solver, tw_point goal)
{
    pthread_mutex_lock(&solver->lock);
    if (!solver->guesses)
        solver->guesses = tw_guesses_create(solver->projection);
    pthread_mutex_unlock(&solver->lock);

    tw_point starts[TW_MOST_GUESSES];
    const size_t count = tw_guesses_near(solver->guesses, goal, starts);
    for (size_t i = 0; i < count; i++)
        if (polish(solver->projection, goal, &starts[i]) <= ON_MAP)
            return starts[i];
    return (tw_point){NAN, NAN};
}

/* An inverse may answer for a point off the map, with a place that belongs somewhere else. */
static void check_guesses(const tw_projection *projection, size_t count, const double *goal_x,
                          const double *goal_y, double *lon, double *lat)
{
    const tw_kernel *kernel = &projection->kernel;
    double x[TW_CHUNK], y[TW_CHUNK];
    memcpy(x, lon, count * sizeof *x);
    memcpy(y, lat, count * sizeof *y);
    kernel->forward(kernel->state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_point goal = {goal_x[i], goal_y[i]};
        const double miss = miss_of(kernel, goal, x[i], y[i]);
        if (miss <= GOOD_GUESS)
            continue;
        tw_point place = {lon[i], lat[i]};
        const bool at_edge =
            fabs(place.y) > 89.99 || fabs(place.x - projection->domain.meridian) > 179.99;
        const double allowed = kernel->inverse && !at_edge ? TABLE_STEP : ON_MAP;
        const bool ok = miss < 0.1 && polish(projection, goal, &place) <= allowed;
        lon[i] = ok ? place.x : NAN;
        lat[i] = ok ? place.y : NAN;
    }
}

void tw_solve(tw_solver *solver, size_t count, double *x, double *y)
{
    const tw_projection *projection = solver->projection;
    const tw_kernel *kernel = &projection->kernel;
    double goal_x[TW_CHUNK], goal_y[TW_CHUNK];
    memcpy(goal_x, x, count * sizeof *x);
    memcpy(goal_y, y, count * sizeof *y);
    if (kernel->inverse)
        kernel->inverse(kernel->state, count, x, y);
    else if (solver->univariate)
        tw_univariate_solve(solver->univariate, count, x, y);
    else
        for (size_t i = 0; i < count; i++)
            x[i] = y[i] = NAN;

    tw_domain_filter(&projection->domain, count, x, y);
    if (kernel->quality == TW_INVERSE_ROUGH)
        check_guesses(projection, count, goal_x, goal_y, x, y);
    if (kernel->quality == TW_INVERSE_COMPLETE || solver->univariate)
        return;
    for (size_t i = 0; i < count; i++)
        if (isnan(x[i]) && isfinite(goal_x[i] + goal_y[i])) {
            const tw_point place = search(solver, (tw_point){goal_x[i], goal_y[i]});
            x[i] = place.x;
            y[i] = place.y;
        }
}
