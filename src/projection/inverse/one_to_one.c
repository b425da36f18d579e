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

/* Radians. A guess is within this of the root that it is meant for. */
static const double GUESS_ERROR = 1 * TW_DEGREE;

/* Samples that are within so many degrees on the chart follow each other along a rim. More are put
 * between them if their images are farther apart than so many radii. */
static const double NEXT_SAMPLE = 0.51;
static const double SAMPLE_GAP = 0.02;

enum {
    MOST_BETWEEN_SAMPLES = 50,
    MOST_ROUNDS = 8, /* of removing overlaps; two are nearly always enough */
    MOST_DESCENTS = 1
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

/* The search for rivals: other places that have the image of a given one. */
typedef struct {
    tw_equation equation;
    tw_vector own;
    tw_guess guesses[TW_MOST_GUESSES + 1];
    size_t guess_count;
    int descents_left;
} rival_search;

static tw_vector vector_of(tw_point place)
{
    return tw_vector_at(place.x, place.y);
}

/* Returns false if the sample has no image. */
static bool begin_search(const checker *check, tw_rim_sample sample, rival_search *search)
{
    tw_point goal = sample.place;
    tw_domain_filter(check->domain, 1, &goal.x, &goal.y);
    check->kernel->forward(check->kernel->state, 1, &goal.x, &goal.y);
    search->equation = (tw_equation){check->kernel, check->domain, goal, TW_EXACT_RESIDUAL};
    search->guess_count = 0;
    search->descents_left = 0;
    if (isnan(goal.x))
        return false;
    search->guess_count = tw_mesh_guess(check->mesh, goal, &sample.place, search->guesses);
    if (!isnan(sample.opposite.x))
        search->guesses[search->guess_count++] = (tw_guess){.place = sample.opposite};
    if (search->guess_count > 0)
        search->own = vector_of(sample.place);
    return true;
}

/* The rival that a guess leads to, or NaN. */
static tw_point follow_guess(rival_search *search, const tw_guess *guess)
{
    const tw_point none = {NAN, NAN};
    /* Well within a regular cell there is surely a root, and the level set is coarser than the
     * guess. */
    if (guess->regular && guess->distance <= 1 &&
        tw_dot(search->own, vector_of(guess->place)) < cos(GUESS_ERROR)) {
        tw_point rival = guess->place;
        tw_domain_filter(search->equation.domain, 1, &rival.x, &rival.y);
        if (!isnan(rival.x))
            return rival;
    }
    tw_root root = tw_newton(&search->equation, guess->place);
    /* Newton's method misses a root only where the map is singular. */
    if (!root.settled && guess->singular && search->descents_left-- > 0)
        root = tw_descend(&search->equation, guess->anchor);
    const bool found = root.residual <= TW_EXACT_RESIDUAL &&
                       tw_arc(vector_of(root.place), search->own) > SAME_PLACE;
    return found ? root.place : none;
}

/* How many radians farther from the centre a rival is than the place whose image it shares. */
static double lead_over(const checker *check, const rival_search *search, tw_point rival)
{
    return tw_arc(check->centre, vector_of(rival)) - tw_arc(check->centre, search->own);
}

static tw_verdict judge_overlap(const checker *check, tw_point place)
{
    rival_search search;
    if (!begin_search(check, (tw_rim_sample){place, {NAN, NAN}}, &search))
        return TW_PLACE_OUTSIDE;
    for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++)
        if (lead_over(check, &search, at->place) < GUESS_ERROR &&
            lead_over(check, &search, follow_guess(&search, at)) < SAME_DISTANCE)
            return TW_PLACE_FAULTY;
    return TW_PLACE_SOUND;
}

static void judge_overlaps(const void *context, size_t count, const tw_point *places,
                           tw_verdict *verdicts)
{
    for (size_t i = 0; i < count; i++)
        verdicts[i] = judge_overlap(context, places[i]);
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

/* Adds the sample if a rival is nearer to the centre, and the rivals that are not. */
static void add_losers(const checker *check, tw_rim_sample sample, tw_places *faults)
{
    rival_search search;
    begin_search(check, sample, &search);
    search.descents_left = MOST_DESCENTS;
    for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++) {
        const tw_point rival = follow_guess(&search, at);
        const double lead = isnan(rival.x) ? NAN : lead_over(check, &search, rival);
        if (lead > -SAME_DISTANCE)
            tw_places_add(faults, rival);
        if (lead < SAME_DISTANCE) {
            tw_places_add(faults, sample.place);
            return;
        }
    }
}

/* Where the map enlarges a rim, as round an antipode, an overlap could pass between two samples. */
static void fill_long_gaps(const checker *check, tw_rim_samples *samples)
{
    const size_t count = samples->count;
    tw_point last = {NAN, NAN}, last_image = last;
    for (size_t i = 0; i < count; i++) {
        const tw_point place = samples->items[i].place;
        tw_point image = place;
        check->kernel->forward(check->kernel->state, 1, &image.x, &image.y);
        const tw_point run = {place.x - last.x, place.y - last.y};
        const double gaps = hypot(image.x - last_image.x, image.y - last_image.y) /
                            (SAMPLE_GAP * fmax(check->kernel->scale, hypot(image.x, image.y) / 2));
        const bool follows = fabs(run.x) <= NEXT_SAMPLE && fabs(run.y) <= NEXT_SAMPLE;
        const int extra = follows && gaps > 1 ? (int)fmin(gaps, MOST_BETWEEN_SAMPLES) : 0;
        for (int k = 1; k <= extra; k++) {
            const double share = (double)k / (extra + 1);
            tw_rim_samples_add(samples, check->domain,
                               (tw_point){last.x + share * run.x, last.y + share * run.y},
                               (tw_point){NAN, NAN});
        }
        last = place;
        last_image = image;
    }
}

static void find_overlaps_at_rims(const checker *check, tw_places *faults)
{
    tw_rim_samples samples = {0};
    tw_sample_rims(&samples, check->domain, OVERLAP_INSET);
    fill_long_gaps(check, &samples);
    for (size_t i = 0; i < check->joins.count; i++)
        if (check->joins.items[i].may_tear)
            tw_sample_join(&samples, check->domain, &check->joins.items[i], OVERLAP_INSET);
    for (size_t i = 0; i < samples.count; i++)
        add_losers(check, samples.items[i], faults);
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
    const bool ok =
        remove_faults(check, (tw_place_test){judge_folds, check, false}, &faults, error);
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
            remove_faults(check, (tw_place_test){judge_overlaps, check, true}, &faults, error);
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
