#include "projection/inverse/one_to_one.h"

#include "base/array.h"
#include "projection/domain/cut_back.h"
#include "projection/domain/fold.h"
#include "projection/domain/jacobian.h"
#include "projection/inverse/mesh.h"
#include "projection/inverse/newton.h"

/* Radians inside a rim at which the Jacobian is tested. On a parent's own fold it is zero. */
static const double FOLD_INSET = 2e-4;

/* Radians inside a rim at which overlaps are sought: 0.6 m on the Earth. */
static const double OVERLAP_INSET = 1e-7;

/* An area scale below this is a fold, since rounding could not tell it from none. */
static const double LEAST_AREA_SCALE = 1e-9;

/* Radians. Two roots that are closer are one place, found twice. */
static const double SAME_PLACE = 1e-6;

/* Radians. If two places that share an image are this nearly as far from the centre, both go, so
 * that rounding does not choose between the halves of a symmetric map. */
static const double SAME_DISTANCE = 1e-6;

enum {
    MOST_ROUNDS = 8, /* of removing overlaps; two are nearly always enough */
    MOST_DESCENTS = 2
};

typedef struct {
    tw_projection *projection;
    const tw_kernel *kernel;
    tw_domain *domain;
    tw_joins joins;
    double handedness;
    tw_vector centre;
    tw_level_set *level_set;
    tw_mesh *mesh;
} checker;

static bool is_turned_over(const checker *check, const tw_linear_form *jacobian)
{
    const double unit = check->kernel->scale * check->kernel->scale;
    return !(check->handedness * tw_jacobian_determinant(jacobian) > LEAST_AREA_SCALE * unit);
}

/* A short step can be misled by a noisy formula, and a long one by a sharp bend. A true fold
 * shows with both. */
static bool confirms_fold(const checker *check, tw_point place)
{
    static const double steps[] = {1e-6, 1e-4}; /* radians */
    for (size_t i = 0; i < TW_COUNT(steps); i++) {
        const tw_linear_form at =
            tw_central_jacobian(check->kernel, check->domain, place, steps[i]);
        if (!is_turned_over(check, &at))
            return false;
    }
    return true;
}

/* Whether a place is beyond one of the rims that tw_domain_filter leaves to the kernel. */
static bool is_beyond_implied_rim(const tw_domain *domain, tw_point place)
{
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++)
        if (rim->implied)
            tw_fold_filter(rim->fold, 1, &place.x, &place.y);
    return isnan(place.x);
}

/* A place where the kernel has no answer is faulty too. */
static void judge_folds(const void *context, size_t count, const tw_point *places,
                        tw_verdict *verdicts)
{
    const checker *check = context;
    double lon[TW_CHUNK] = {0}, lat[TW_CHUNK] = {0};
    for (size_t i = 0; i < count; i++) {
        lon[i] = places[i].x;
        lat[i] = places[i].y;
    }
    tw_domain_filter(check->domain, count, lon, lat);
    tw_linear_form jacobians[TW_CHUNK];
    tw_kernel_jacobians(check->kernel, check->domain, count, lon, lat, jacobians);
    for (size_t i = 0; i < count; i++) {
        const tw_point place = {lon[i], lat[i]};
        const bool follows_fold = i > 0 && verdicts[i - 1] == TW_PLACE_FAULTY;
        if (isnan(place.x) ||
            (isnan(jacobians[i].image.x) && is_beyond_implied_rim(check->domain, place)))
            verdicts[i] = TW_PLACE_OUTSIDE;
        else if (is_turned_over(check, &jacobians[i]) &&
                 (follows_fold || confirms_fold(check, place)))
            verdicts[i] = TW_PLACE_FAULTY;
        else
            verdicts[i] = TW_PLACE_SOUND;
    }
}

/* Finds the other places that have the image of a sample. Returns how many, or -1 if it has none.
 */
static int find_rivals(const checker *check, tw_rim_sample sample,
                       tw_point rivals[TW_MOST_GUESSES + 1])
{
    tw_equation equation = {check->kernel, check->domain, sample.place, TW_EXACT_RESIDUAL};
    tw_domain_filter(check->domain, 1, &equation.goal.x, &equation.goal.y);
    check->kernel->forward(check->kernel->state, 1, &equation.goal.x, &equation.goal.y);
    if (isnan(equation.goal.x))
        return -1;
    tw_guess guesses[TW_MOST_GUESSES + 1];
    size_t guess_count = tw_mesh_guess(check->mesh, equation.goal, &sample.place, guesses);
    if (!isnan(sample.opposite.x))
        guesses[guess_count++] = (tw_guess){.place = sample.opposite};
    int count = 0;
    int descents = 0;
    for (size_t i = 0; i < guess_count; i++) {
        tw_root root = tw_newton(&equation, guesses[i].place);
        /* Newton's method misses a root only where the map is singular. */
        if (!root.settled && guesses[i].singular && descents++ < MOST_DESCENTS)
            root = tw_descend(&equation, guesses[i].anchor);
        if (root.residual <= TW_EXACT_RESIDUAL &&
            tw_arc(tw_vector_at(root.place.x, root.place.y),
                   tw_vector_at(sample.place.x, sample.place.y)) > SAME_PLACE)
            rivals[count++] = root.place;
    }
    return count;
}

static bool yields_to(const checker *check, tw_point place, tw_point rival)
{
    return tw_arc(check->centre, tw_vector_at(place.x, place.y)) + SAME_DISTANCE >
           tw_arc(check->centre, tw_vector_at(rival.x, rival.y));
}

static void judge_overlaps(const void *context, size_t count, const tw_point *places,
                           tw_verdict *verdicts)
{
    const checker *check = context;
    for (size_t i = 0; i < count; i++) {
        tw_point rivals[TW_MOST_GUESSES + 1];
        const int found = find_rivals(check, (tw_rim_sample){places[i], {NAN, NAN}}, rivals);
        verdicts[i] = found < 0 ? TW_PLACE_OUTSIDE : TW_PLACE_SOUND;
        for (int k = 0; k < found; k++)
            if (yields_to(check, places[i], rivals[k]))
                verdicts[i] = TW_PLACE_FAULTY;
    }
}

/* A fold too narrow for the grid of tw_cut_back lies along a rim or a join, or bends the mesh. */
static void find_narrow_folds(const checker *check, tw_places *faults)
{
    tw_rim_samples samples = {0};
    tw_sample_rims(&samples, check->domain, FOLD_INSET);
    for (size_t i = 0; i < check->joins.count; i++)
        tw_sample_join(&samples, check->domain, &check->joins.items[i], FOLD_INSET);
    tw_places suspects = {0};
    for (size_t i = 0; i < samples.count; i++)
        tw_places_add(&suspects, samples.items[i].place);
    tw_mesh_list_irregular(check->mesh, &suspects);
    for (size_t first = 0; first < suspects.count; first += TW_CHUNK) {
        const size_t count = tw_min_size(TW_CHUNK, suspects.count - first);
        tw_verdict verdicts[TW_CHUNK];
        judge_folds(check, count, suspects.items + first, verdicts);
        for (size_t i = 0; i < count; i++)
            if (verdicts[i] == TW_PLACE_FAULTY)
                tw_places_add(faults, suspects.items[first + i]);
    }
    tw_places_free(&suspects);
    tw_rim_samples_free(&samples);
}

static void find_overlaps_at_rims(const checker *check, tw_places *faults)
{
    tw_rim_samples samples = {0};
    tw_sample_rims(&samples, check->domain, OVERLAP_INSET);
    for (size_t i = 0; i < check->joins.count; i++)
        if (check->joins.items[i].may_tear)
            tw_sample_join(&samples, check->domain, &check->joins.items[i], OVERLAP_INSET);
    for (const tw_rim_sample *at = samples.items; at < samples.items + samples.count; at++) {
        tw_point rivals[TW_MOST_GUESSES + 1];
        const int found = find_rivals(check, *at, rivals);
        for (int k = 0; k < found; k++) {
            if (yields_to(check, at->place, rivals[k]))
                tw_places_add(faults, at->place);
            if (yields_to(check, rivals[k], at->place))
                tw_places_add(faults, rivals[k]);
        }
    }
    tw_rim_samples_free(&samples);
}

/* Adds to `faults` whatever else fails the test, and takes them all out of the domain. */
static bool remove_faults(checker *check, tw_place_test test, tw_places *faults, tw_error *error)
{
    tw_domain *domain = check->domain;
    tw_point centre = {domain->centre_lon, domain->centre_lat};
    tw_cut_back(check->level_set, test, faults, &centre);
    if (isnan(centre.x))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "this map is folded or flat everywhere; check its weights and rotations");
    if (faults->count == 0)
        return true;
    tw_mesh_prune(check->mesh, check->level_set);
    domain->centre_lon = tw_wrap_longitude(centre.x);
    domain->centre_lat = centre.y;
    if (check->projection->level_set)
        return true;
    check->projection->level_set = check->level_set;
    return tw_domain_add_rim(domain,
                             (tw_rim){.kind = TW_RIM_LEVEL_SET, .level_set = check->level_set}) ||
           tw_fail(error, TW_ERROR_ARGUMENT, "the domain has more than %d rims", TW_MOST_RIMS);
}

static bool remove_folds(checker *check, tw_error *error)
{
    tw_places faults = {0};
    find_narrow_folds(check, &faults);
    const bool ok = remove_faults(check, (tw_place_test){judge_folds, check}, &faults, error);
    tw_places_free(&faults);
    return ok;
}

static bool remove_overlaps(checker *check, tw_error *error)
{
    for (int round = 0; round < MOST_ROUNDS; round++) {
        tw_places faults = {0};
        find_overlaps_at_rims(check, &faults);
        if (faults.count == 0)
            return true;
        const bool ok =
            remove_faults(check, (tw_place_test){judge_overlaps, check}, &faults, error);
        tw_places_free(&faults);
        if (!ok)
            return false;
    }
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "this map overlaps itself so intricately that no one-to-one part was found; "
                   "use parents that are more alike, or a gentler weight");
}

bool tw_keep_one_to_one(tw_projection *projection, const tw_joins *joins, tw_error *error)
{
    tw_domain *domain = &projection->domain;
    checker check = {.projection = projection,
                     .kernel = &projection->kernel,
                     .domain = domain,
                     .joins = joins ? *joins : (tw_joins){0},
                     .handedness = tw_handedness(&projection->kernel, domain),
                     .centre = tw_vector_at(domain->centre_lon, domain->centre_lat),
                     .level_set = tw_level_set_create(domain->meridian, domain->cut),
                     .mesh = tw_mesh_create(&projection->kernel, domain)};
    const bool ok = remove_folds(&check, error) && remove_overlaps(&check, error);
    tw_mesh_destroy(check.mesh);
    if (!projection->level_set)
        tw_level_set_destroy(check.level_set);
    return ok;
}
