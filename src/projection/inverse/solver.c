#include "projection/inverse/solver.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

#include <cpl_conv.h>

#include "projection/inverse/mesh.h"
#include "projection/inverse/newton.h"
#include "projection/inverse/poles.h"
#include "projection/inverse/secant.h"
#include "projection/inverse/univariate.h"

/* These five are residuals: distances on the map, in radii of the globe. */

/* An answer of the kernel's own inverse that is this good is left as it is: 2 mm on the Earth. */
static const double GOOD_GUESS = 3e-10;

/* A point this near the map is on it, as it may have been rounded for printing: 6 mm. */
static const double ON_MAP = 1e-9;

/* PROJ's tabulated projections have steps of about this size, which no place maps into: 6 m. */
static const double TABLE_STEP = 1e-6;

/* Differences that straddle a bend in the map can leave an answer this far off: 6 m. */
static const double NEAR_MISS = 1e-6;

/* An answer that is worse than this is for some other point, and is not worth improving. */
static const double WRONG_GUESS = 0.1;

/* Degrees. A place this near the edge of the chart may stand for a point beyond it. */
static const double AT_EDGE = 0.01;

/* Degrees. Beyond this, an answer that is within the slack is good enough. */
static const double RAGGED_LATITUDE = 89.9;

/* Degrees: 1 m on the Earth. An answer this near a pole may be the pole, but for rounding. */
static const double BESIDE_POLE = 1e-5;

/* Radians: 6 m on the Earth. The same for a rim. */
static const double BESIDE_RIM = 1e-6;

/* A residual. A place that is computed to be on a rim is off by several roundings. */
static const double RIM_ROUNDING = 4e-15;

/* Degrees. A guess this near a root that is known already would only lead to it again. */
static const double SAME_ROOT = 1;

enum {
    MOST_UNSETTLED = 4, /* guesses, after which only those of regular cells are tried */
    MOST_DESCENTS = 3
};

struct tw_solver {
    const tw_kernel *kernel;
    const tw_domain *domain;
    tw_univariate *univariate;
    pthread_mutex_t lock;
    tw_mesh *mesh;         /* made on first need: most jobs have none */
    tw_pole_line poles[2]; /* made with it */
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
    pthread_mutex_destroy(&solver->lock);
    CPLFree(solver);
}

static const tw_mesh *mesh_of(tw_solver *solver)
{
    pthread_mutex_lock(&solver->lock);
    if (!solver->mesh) {
        solver->mesh = tw_mesh_create(solver->kernel, solver->domain);
        for (int k = 0; k < 2; k++)
            solver->poles[k] = tw_pole_line_make(solver->kernel, solver->domain, k ? 90 : -90);
    }
    pthread_mutex_unlock(&solver->lock);
    return solver->mesh;
}

static tw_root better(tw_root a, tw_root b)
{
    return b.residual < a.residual ? b : a;
}

static bool is_near(tw_point a, tw_point b)
{
    return fabs(a.x - b.x) < SAME_ROOT && fabs(a.y - b.y) < SAME_ROOT;
}

/* Whether descent from the same start would do no better. It may, if Newton's method has stepped
 * across a tear and gone on to a root that is not in the domain; or has just missed, as it does at
 * a corner of the outline. */
static bool is_final(const tw_equation *equation, tw_root root, tw_point start)
{
    const bool just_missed = root.residual > equation->allowed && root.residual < NEAR_MISS;
    return root.settled && !just_missed && (isfinite(root.residual) || is_near(root.place, start));
}

/* From a regular cell, a root that is not exact means that the goal is just beyond a plain stretch
 * of the map's edge. */
static bool ends_search(const tw_equation *equation, tw_root root, bool regular)
{
    return root.residual <= (regular && root.settled ? equation->allowed : TW_EXACT_RESIDUAL);
}

/* There are several guesses, because the best may be across a tear or a gap in the map. */
static tw_root search(const tw_mesh *mesh, const tw_equation *equation, const tw_estimate *estimate)
{
    tw_root best = {{NAN, NAN}, INFINITY, false};
    if (!isnan(estimate->place.x))
        best = better(best, tw_newton(equation, estimate->place));
    if (ends_search(equation, best, estimate->regular))
        return best;
    tw_guess guesses[TW_MOST_GUESSES];
    const size_t count = tw_mesh_guess(mesh, equation->goal, NULL, TW_MOST_GUESSES, guesses);
    tw_point settled = {NAN, NAN};
    tw_point unsettled[MOST_UNSETTLED];
    size_t unsettled_count = 0;
    for (size_t i = 0; i < count && best.residual > TW_EXACT_RESIDUAL; i++) {
        /* Beside a fold every guess fails alike, and descent is quicker. */
        if (unsettled_count == MOST_UNSETTLED && !guesses[i].regular)
            continue;
        if (is_near(guesses[i].place, settled))
            continue;
        const tw_root root = tw_newton(equation, guesses[i].place);
        best = better(best, root);
        if (ends_search(equation, root, guesses[i].regular))
            return best;
        if (is_final(equation, root, guesses[i].place))
            settled = root.place;
        else if (unsettled_count < MOST_UNSETTLED)
            unsettled[unsettled_count++] = guesses[i].anchor;
    }
    for (size_t i = 0; i < unsettled_count && i < MOST_DESCENTS; i++)
        if (best.residual > (i == 0 ? TW_EXACT_RESIDUAL : equation->allowed))
            best = better(best, tw_descend(equation, unsettled[i]));
    return best;
}

/* Improves an answer of the kernel's own inverse. NaN if it cannot be made good enough. */
static tw_point improve(const tw_equation *equation, tw_point place)
{
    tw_root root = tw_newton(equation, place);
    if (!root.settled)
        root = better(root, tw_descend(equation, place));
    const bool at_edge =
        fabs(place.y) > 90 - AT_EDGE || fabs(place.x - equation->domain->meridian) > 180 - AT_EDGE;
    return root.residual <= (at_edge ? ON_MAP : TABLE_STEP) ? root.place : (tw_point){NAN, NAN};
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
        const tw_equation equation = {kernel, solver->domain, {goal_x[i], goal_y[i]}, ON_MAP};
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

static tw_equation equation_for(const tw_solver *solver, tw_point goal, double slack)
{
    tw_equation equation = {solver->kernel, solver->domain, goal, 0};
    equation.allowed = fmax(ON_MAP, tw_residual(&equation, (tw_point){goal.x + slack, goal.y}));
    return equation;
}

static tw_point place_if_allowed(const tw_equation *equation, tw_root root)
{
    return root.residual <= equation->allowed ? root.place : (tw_point){NAN, NAN};
}

/* Descent slides along the side of a tear, where Newton's method would step across. */
static tw_point follow_hint(const tw_equation *equation, tw_point hint)
{
    const tw_root root = tw_newton(equation, hint);
    return place_if_allowed(equation,
                            is_final(equation, root, hint) ? root : tw_descend(equation, hint));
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
            const tw_equation equation =
                equation_for(solver, (tw_point){goal_x[i], goal_y[i]}, slack);
            const tw_estimate estimate =
                estimates ? estimates[i] : tw_mesh_estimate(mesh, equation.goal);
            tw_root root = search(mesh, &equation, &estimate);
            for (int k = 0; k < 2 && root.residual > equation.allowed; k++)
                root = better(root, tw_pole_line_solve(&solver->poles[k], &equation));
            place = place_if_allowed(&equation, root);
        }
        lon[i] = place.x;
        lat[i] = place.y;
    }
}

/* Where an equal-area map spreads a pole into a line, the last few centimetres to it are lost in
 * rounding. The pole itself is then the likeliest place. */
static void prefer_pole(const tw_solver *solver, tw_point goal, double *lon, double *lat)
{
    const tw_equation equation = equation_for(solver, goal, 0);
    tw_point image = {*lon, *lat};
    solver->kernel->forward(solver->kernel->state, 1, &image.x, &image.y);
    tw_root root = {{*lon, *lat}, tw_residual(&equation, image), true};
    tw_try_pole(&equation, &root);
    /* That fails at a bend in the pole's line, but the central meridian is one of the samples. */
    const tw_root sampled = tw_pole_line_solve(&solver->poles[*lat > 0], &equation);
    if (fabs(root.place.y) < 90 && sampled.residual <= fmax(root.residual, TW_ROUNDING_RESIDUAL))
        root = sampled;
    *lon = root.place.x;
    *lat = root.place.y;
}

/* Likewise for a rim at which the scale falls to zero, as at the horizon of ortho. */
static void prefer_rim(const tw_solver *solver, const tw_rim *cap, size_t count,
                       const double *goal_x, const double *goal_y, double *lon, double *lat)
{
    double cosine[TW_CHUNK];
    solver->domain->simd->sight(&cap->frame, -INFINITY, count, lon, lat, cosine, NULL);
    const double beside_rim = cos(cap->size - BESIDE_RIM);
    for (size_t i = 0; i < count; i++) {
        if (!(cosine[i] < beside_rim))
            continue;
        const double angle = tw_frame_angle(&cap->frame, tw_vector_at(lon[i], lat[i]));
        tw_point on_rim;
        tw_vector_place(tw_frame_walk(&cap->frame, angle, cap->size), &on_rim.x, &on_rim.y);
        tw_domain_filter(solver->domain, 1, &on_rim.x, &on_rim.y);
        double x[2] = {lon[i], on_rim.x}, y[2] = {lat[i], on_rim.y};
        solver->kernel->forward(solver->kernel->state, 2, x, y);
        const tw_equation equation = equation_for(solver, (tw_point){goal_x[i], goal_y[i]}, 0);
        const double own = tw_residual(&equation, (tw_point){x[0], y[0]});
        if (tw_residual(&equation, (tw_point){x[1], y[1]}) <= own + RIM_ROUNDING) {
            lon[i] = on_rim.x;
            lat[i] = on_rim.y;
        }
    }
}

/* For a kernel with no inverse of any kind. */
static void solve_from_mesh(tw_solver *solver, double slack, size_t count, const tw_point *hints,
                            const double *goal_x, const double *goal_y, double *lon, double *lat)
{
    const tw_mesh *mesh = mesh_of(solver);
    tw_estimate estimates[TW_CHUNK];
    tw_point hinted[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        const tw_point goal = {goal_x[i], goal_y[i]};
        hinted[i] = (tw_point){NAN, NAN};
        if (hints && !isnan(hints[i].x)) {
            const tw_equation equation = equation_for(solver, goal, slack);
            hinted[i] = follow_hint(&equation, hints[i]);
        }
        estimates[i] = isnan(hinted[i].x) ? tw_mesh_estimate(mesh, goal) : (tw_estimate){0};
    }
    tw_secant_solve(solver->kernel, solver->domain, count, estimates, lon, lat);
    for (size_t i = 0; i < count; i++)
        if (!isnan(hinted[i].x)) {
            lon[i] = hinted[i].x;
            lat[i] = hinted[i].y;
        }
    search_for_rest(solver, slack, count, goal_x, goal_y, estimates, lon, lat);
    for (size_t k = 0; k < solver->domain->rim_count; k++)
        if (solver->domain->rims[k].kind == TW_RIM_CAP)
            prefer_rim(solver, &solver->domain->rims[k], count, goal_x, goal_y, lon, lat);
    for (size_t i = 0; solver->domain->cut && i < count; i++)
        if (fabs(lat[i]) > 90 - BESIDE_POLE && fabs(lat[i]) < 90)
            prefer_pole(solver, (tw_point){goal_x[i], goal_y[i]}, &lon[i], &lat[i]);
}

void tw_solve(tw_solver *solver, double slack, size_t count, const tw_point *hints, double *x,
              double *y)
{
    assert(count <= TW_CHUNK);
    const tw_kernel *kernel = solver->kernel;
    double goal_x[TW_CHUNK], goal_y[TW_CHUNK];
    memcpy(goal_x, x, count * sizeof *x);
    memcpy(goal_y, y, count * sizeof *y);
    if (!kernel->inverse && !solver->univariate) {
        solve_from_mesh(solver, slack, count, hints, goal_x, goal_y, x, y);
        return;
    }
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
