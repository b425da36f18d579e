#include "projection/inverse/solver.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

#include <cpl_conv.h>

#include "projection/inverse/descent.h"
#include "projection/inverse/newton.h"
#include "projection/inverse/search.h"
#include "projection/inverse/secant.h"
#include "projection/inverse/snap.h"
#include "projection/inverse/thin_zones.h"
#include "projection/inverse/univariate.h"

/* These four are residuals: distances on the map, in radii of the globe. */

/* An answer of the kernel's own inverse that is this good is left as it is: 2 mm on the Earth. */
static const double GOOD_GUESS = 3e-10;

/* PROJ's tabulated projections have steps of about this size, which no place maps into: 6 m. */
static const double TABLE_STEP = 1e-6;

/* A search that ends this near may have been kept from its goal by a tear: 60 m. */
static const double JUST_MISSED = 1e-5;

/* An answer that is worse than this is for some other point, and is not worth improving. */
static const double WRONG_GUESS = 0.1;

/* Degrees. A place this near the edge of the chart may stand for a point beyond it. */
static const double AT_EDGE = 0.01;

/* Degrees. Beyond this, an answer that is within the slack is good enough. */
static const double RAGGED_LATITUDE = 89.9;

struct tw_solver {
    const tw_kernel *kernel;
    const tw_domain *domain;
    tw_univariate *univariate;
    pthread_mutex_t lock;
    tw_mesh *mesh;         /* made on first need: most jobs have none */
    tw_pole_line poles[2]; /* these are made with it */
    tw_thin_zones *zones;
};

tw_solver *tw_solver_create(const tw_projection *projection)
{
    tw_solver *solver = CPLCalloc(1, sizeof *solver);
    solver->kernel = &projection->kernel;
    solver->domain = &projection->domain;
    if (!projection->kernel.inverse)
        solver->univariate = tw_univariate_create(solver->kernel, solver->domain);
    pthread_mutex_init(&solver->lock, NULL);
    return solver;
}

void tw_solver_destroy(tw_solver *solver)
{
    if (!solver)
        return;
    tw_univariate_destroy(solver->univariate);
    tw_mesh_destroy(solver->mesh);
    tw_thin_zones_destroy(solver->zones);
    pthread_mutex_destroy(&solver->lock);
    CPLFree(solver);
}

static const tw_mesh *mesh_of(tw_solver *solver)
{
    pthread_mutex_lock(&solver->lock);
    if (!solver->mesh) {
        solver->mesh = tw_mesh_create(solver->kernel, solver->domain);
        tw_mesh_index_estimates(solver->mesh);
        solver->zones = tw_thin_zones_create(solver->kernel, solver->domain);
        for (int k = 0; k < 2; k++)
            solver->poles[k] = tw_pole_line_make(solver->kernel, solver->domain, k ? 90 : -90);
    }
    pthread_mutex_unlock(&solver->lock);
    return solver->mesh;
}

/* Improves an answer of the kernel's own inverse. NaN if it cannot be made good enough. */
static tw_point improve(const tw_equation *equation, tw_point place)
{
    tw_root root = tw_newton(equation, place);
    if (!root.settled)
        root = tw_better_root(root, tw_descend(equation, place));
    const bool at_edge =
        fabs(place.y) > 90 - AT_EDGE || fabs(place.x - equation->domain->meridian) > 180 - AT_EDGE;
    return root.residual <= (at_edge ? TW_ON_MAP : TABLE_STEP) ? root.place : (tw_point){NAN, NAN};
}

/* An inverse may answer for a point off the map, with a place that belongs somewhere else. */
static void check_answers(const tw_solver *solver, double slack, size_t count, const double *goal_x,
                          const double *goal_y, double *lon, double *lat)
{
    const tw_kernel *kernel = solver->kernel;
    double x[TW_CHUNK], y[TW_CHUNK];
    memcpy(x, lon, count * sizeof *x);
    memcpy(y, lat, count * sizeof *y);
    kernel->forward(kernel->state, count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_equation equation = {kernel, solver->domain, {goal_x[i], goal_y[i]}, TW_ON_MAP};
        const double residual = tw_residual(&equation, (tw_point){x[i], y[i]});
        if (residual <= (kernel->inverse ? GOOD_GUESS : TW_EXACT_RESIDUAL))
            continue;
        /* Close to a pole, formulas are too ragged to improve on, and slow. */
        if (fabs(lat[i]) > RAGGED_LATITUDE && residual * kernel->scale <= slack)
            continue;
        tw_point place = {NAN, NAN};
        if (kernel->inverse && residual < WRONG_GUESS)
            place = improve(&equation, (tw_point){lon[i], lat[i]});
        lon[i] = place.x;
        lat[i] = place.y;
    }
}

/* `hints` may be NULL. A place is NaN if no hint leads to it. */
static void follow_hints(const tw_solver *solver, double slack, size_t count, const tw_point *hints,
                         const double *goal_x, const double *goal_y, double *lon, double *lat)
{
    for (size_t i = 0; i < count; i++) {
        lon[i] = hints ? goal_x[i] : NAN;
        lat[i] = hints ? goal_y[i] : NAN;
    }
    if (!hints)
        return;
    tw_secant_follow(solver->kernel, solver->domain, count, hints, lon, lat);
    for (size_t i = 0; i < count; i++) {
        if (!isnan(lon[i]) || isnan(hints[i].x))
            continue;
        const tw_equation equation = tw_equation_for(solver->kernel, solver->domain,
                                                     (tw_point){goal_x[i], goal_y[i]}, slack);
        const tw_point place = tw_follow_hint(&equation, hints[i]);
        lon[i] = place.x;
        lat[i] = place.y;
    }
}

/* For the goals that still have no place. `estimates` is NULL if none were made. */
static void search_for_rest(tw_solver *solver, double slack, size_t count, const double *goal_x,
                            const double *goal_y, const tw_estimate *estimates, double *lon,
                            double *lat)
{
    const tw_mesh *mesh = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(lon[i]))
            continue;
        tw_point place = {NAN, NAN};
        if (isfinite(goal_x[i] + goal_y[i])) {
            mesh = mesh ? mesh : mesh_of(solver);
            const tw_equation equation = tw_equation_for(solver->kernel, solver->domain,
                                                         (tw_point){goal_x[i], goal_y[i]}, slack);
            const tw_estimate estimate =
                estimates ? estimates[i] : tw_mesh_estimate(mesh, equation.goal);
            tw_root root = tw_search_mesh(mesh, &equation, &estimate);
            if (solver->zones && root.residual > TW_EXACT_RESIDUAL)
                root = tw_better_root(root, tw_thin_zones_solve(solver->zones, &equation));
            if (root.residual > equation.allowed && root.residual < JUST_MISSED &&
                tw_domain_has_slit(solver->domain))
                tw_try_round_lines(&equation, &root);
            if (root.residual > equation.allowed)
                tw_try_whole_degrees(&equation, &root);
            for (int k = 0; k < 2 && root.residual > equation.allowed; k++)
                root = tw_better_root(root, tw_pole_line_solve(&solver->poles[k], &equation));
            place = tw_allowed_place(&equation, root);
        }
        lon[i] = place.x;
        lat[i] = place.y;
    }
}

/* For a kernel with no inverse of any kind. */
static void solve_from_mesh(tw_solver *solver, double slack, size_t count, const tw_point *hints,
                            const double *goal_x, const double *goal_y, double *lon, double *lat)
{
    const tw_mesh *mesh = mesh_of(solver);
    tw_estimate estimates[TW_CHUNK];
    double hinted_lon[TW_CHUNK], hinted_lat[TW_CHUNK];
    follow_hints(solver, slack, count, hints, goal_x, goal_y, hinted_lon, hinted_lat);
    for (size_t i = 0; i < count; i++)
        estimates[i] = isnan(hinted_lon[i])
                           ? tw_mesh_estimate(mesh, (tw_point){goal_x[i], goal_y[i]})
                           : (tw_estimate){0};
    tw_secant_solve(solver->kernel, solver->domain, count, estimates, lon, lat);
    for (size_t i = 0; i < count; i++)
        if (!isnan(hinted_lon[i])) {
            lon[i] = hinted_lon[i];
            lat[i] = hinted_lat[i];
        }
    search_for_rest(solver, slack, count, goal_x, goal_y, estimates, lon, lat);
    tw_snap_answers(solver->kernel, solver->domain, solver->poles, count, goal_x, goal_y, lon, lat);
}

/* `x` and `y` start as the goals. */
static void solve_directly(tw_solver *solver, double slack, size_t count, const double *goal_x,
                           const double *goal_y, double *x, double *y)
{
    const tw_kernel *kernel = solver->kernel;
    if (kernel->inverse)
        kernel->inverse(kernel->state, count, x, y);
    else
        tw_univariate_solve(solver->univariate, count, x, y);
    tw_domain_filter(solver->domain, count, x, y);
    if (kernel->quality == TW_INVERSE_ROUGH)
        check_answers(solver, slack, count, goal_x, goal_y, x, y);
    if (kernel->quality != TW_INVERSE_COMPLETE)
        search_for_rest(solver, slack, count, goal_x, goal_y, NULL, x, y);
}

void tw_solve(tw_solver *solver, double slack, size_t count, const tw_point *hints, double *x,
              double *y)
{
    assert(count <= TW_CHUNK);
    const tw_kernel *kernel = solver->kernel;
    double goal_x[TW_CHUNK], goal_y[TW_CHUNK];
    memcpy(goal_x, x, count * sizeof *x);
    memcpy(goal_y, y, count * sizeof *y);
    if (kernel->inverse || solver->univariate)
        solve_directly(solver, slack, count, goal_x, goal_y, x, y);
    else
        solve_from_mesh(solver, slack, count, hints, goal_x, goal_y, x, y);
    /* With slack, the points are of an edge, which must stay on its own side. */
    if (!kernel->inverse && slack == 0)
        tw_snap_to_tears(kernel, solver->domain, count, goal_x, goal_y, x, y);
}
