#include "projection/inverse/search.h"

#include "projection/inverse/descent.h"
#include "projection/inverse/newton.h"
#include "projection/inverse/snap.h"

/* A residual. Differences that straddle a bend in the map can leave an answer this far off: 6 m. */
static const double NEAR_MISS = 1e-6;

/* Degrees. A guess this near a root that is known already would only lead to it again. */
static const double SAME_ROOT = 1;

/* Radians. A search that ends this near a tear, at no exact root, may be on its wrong side. */
static const double BESIDE_TEAR = 1e-3;

enum {
    DESCENTS_IN_DISTRICT = 3,
    MOST_DESCENTS = 6
};

static bool is_near(tw_point a, tw_point b)
{
    return fabs(a.x - b.x) < SAME_ROOT && fabs(a.y - b.y) < SAME_ROOT;
}

/* Whether descent from the same start would do no better. It may, if Newton's method has
 * stepped across a tear and gone on to some place far away; or has just missed, as it does at a
 * corner of the outline. */
static bool is_final(const tw_equation *equation, tw_root root, tw_point start)
{
    const bool just_missed = root.residual > equation->allowed && root.residual < NEAR_MISS;
    return root.settled && !just_missed &&
           (root.residual <= equation->allowed || is_near(root.place, start));
}

/* From a regular cell, a root that is not exact means that the goal is just beyond a plain stretch
 * of the map's edge. */
static bool ends_search(const tw_equation *equation, tw_root root, bool regular)
{
    return root.residual <= (regular && root.settled ? equation->allowed : TW_EXACT_RESIDUAL);
}

/* The two sides of a tear may nearly meet on the map, and then no guess can tell them apart. */
static tw_root newton_both_sides(const tw_equation *equation, tw_point guess)
{
    const tw_root root = tw_newton(equation, guess);
    if (root.residual <= TW_EXACT_RESIDUAL)
        return root;
    const tw_point across = tw_domain_across_tear(
        equation->domain, isnan(root.place.x) ? guess : root.place, BESIDE_TEAR);
    return isnan(across.x) ? root : tw_better_root(root, tw_newton(equation, across));
}

static size_t count_in_district(const tw_point *places, size_t count, tw_point place)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += tw_same_district(places[i], place);
    return found;
}

tw_root tw_search_mesh(const tw_mesh *mesh, const tw_equation *equation,
                       const tw_estimate *estimate)
{
    tw_root best = TW_NO_ROOT;
    if (!isnan(estimate->place.x))
        best = tw_better_root(best, newton_both_sides(equation, estimate->place));
    if (ends_search(equation, best, estimate->regular))
        return best;
    tw_guess guesses[TW_MOST_GUESSES];
    const size_t count = tw_mesh_guess(mesh, equation->goal, NULL, TW_MOST_GUESSES, guesses);
    tw_point settled = {NAN, NAN};
    tw_point unsettled[TW_MOST_GUESSES];
    size_t unsettled_count = 0;
    for (size_t i = 0; i < count && best.residual > TW_EXACT_RESIDUAL; i++) {
        if (is_near(guesses[i].place, settled))
            continue;
        const tw_root root = newton_both_sides(equation, guesses[i].place);
        best = tw_better_root(best, root);
        if (ends_search(equation, root, guesses[i].regular))
            return best;
        if (is_final(equation, root, guesses[i].place))
            settled = root.place;
        else if (count_in_district(unsettled, unsettled_count, guesses[i].anchor) <
                 DESCENTS_IN_DISTRICT)
            unsettled[unsettled_count++] = guesses[i].anchor;
    }
    for (size_t i = 0; i < unsettled_count && i < MOST_DESCENTS; i++)
        if (best.residual > (i == 0 ? TW_EXACT_RESIDUAL : equation->allowed))
            best = tw_better_root(best, tw_descend(equation, unsettled[i]));
    /* A place on both a tear and a rim may have an image that is apart from all its neighbours'. */
    for (size_t i = 0; i < count && best.residual > equation->allowed; i++) {
        tw_root whole = {guesses[i].place, INFINITY, true};
        tw_try_whole_degrees(equation, &whole);
        best = tw_better_root(best, whole);
    }
    return best;
}

/* Descent slides along the side of a tear, where Newton's method would step across. */
tw_point tw_follow_hint(const tw_equation *equation, tw_point hint)
{
    const tw_root root = tw_newton(equation, hint);
    return tw_allowed_place(equation,
                            is_final(equation, root, hint) ? root : tw_descend(equation, hint));
}
