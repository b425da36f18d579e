#include "projection/inverse/overlaps.h"

#include "base/array.h"
#include "base/status.h"
#include "projection/inverse/newton.h"
#include "projection/inverse/outline.h"

/* Radians inside a rim at which overlaps are sought: 0.6 m on the Earth. */
static const double OVERLAP_INSET = 1e-7;

/* Radians. Two roots that are closer are one place, found twice. */
static const double SAME_PLACE = 1e-6;

/* Radians. If two places that share an image are this nearly as far from the centre, both go, so
 * that rounding does not choose between the halves of a symmetric map. */
static const double SAME_DISTANCE = 1e-6;

/* Radians. An equal-area map squeezes what is nearer to a pole into rounding errors. */
static const double CLEAR_OF_POLE = 1e-5;

/* Degrees from a pole of the parallels that are tried: 0, 10 cm and 10 m on the Earth. */
static const double FROM_POLE[] = {0, 1e-6, 1e-4};

/* Radians. A guess is within this of the root that it is meant for. */
static const double GUESS_ERROR = 1 * TW_DEGREE;

/* Radians. Round a pole or an antipode many irregular cells offer guesses, and those within this of
 * a place fare alike. */
static const double NEARBY = 6 * TW_DEGREE;

enum {
    POLE_SAMPLES = 72,
    MOST_GUESSES = 6,
    STRIDE = 4 /* samples along a plain rim; an overlap between two makes the outline cross */
};

/* The search for rivals: other places that have the image of a given one. */
typedef struct {
    tw_equation equation;
    tw_vector own;
    tw_guess guesses[MOST_GUESSES + 1];
    size_t guess_count;
    bool tried_nearby; /* an irregular cell near the place has led to no rival */
} rival_search;

static tw_vector vector_of(tw_point place)
{
    return tw_vector_at(place.x, place.y);
}

/* Returns false if the sample has no image. */
static bool begin_search(const tw_overlap_finder *finder, tw_rim_sample sample,
                         rival_search *search)
{
    const tw_point goal = tw_image_within(finder->kernel, finder->domain, sample.place);
    search->equation = (tw_equation){finder->kernel, finder->domain, goal, TW_EXACT_RESIDUAL};
    search->guess_count = 0;
    search->tried_nearby = false;
    if (isnan(goal.x))
        return false;
    if (finder->mesh)
        search->guess_count =
            tw_mesh_guess(finder->mesh, goal, &sample.place, MOST_GUESSES, search->guesses);
    if (!isnan(sample.opposite.x))
        search->guesses[search->guess_count++] =
            (tw_guess){.place = sample.opposite, .miss = INFINITY, .regular = true};
    if (search->guess_count > 0)
        search->own = vector_of(sample.place);
    return true;
}

/* The rival that a guess leads to, or NaN. */
static tw_point follow_guess(rival_search *search, const tw_guess *guess)
{
    const tw_point none = {NAN, NAN};
    const double cosine = tw_dot(search->own, vector_of(guess->place));
    const bool is_nearby = !guess->regular && cosine > cos(NEARBY);
    if (is_nearby && search->tried_nearby)
        return none;
    /* Well within a regular cell there is surely a root, and the level set is coarser than the
     * guess. */
    if (guess->regular && guess->miss == 0 && cosine < cos(GUESS_ERROR)) {
        tw_point rival = guess->place;
        tw_domain_filter(search->equation.domain, 1, &rival.x, &rival.y);
        if (!isnan(rival.x))
            return rival;
    }
    const tw_root root = tw_newton(&search->equation, guess->place);
    const bool found = root.residual <= TW_EXACT_RESIDUAL &&
                       tw_arc(vector_of(root.place), search->own) > SAME_PLACE;
    search->tried_nearby |= is_nearby && !found;
    return found ? root.place : none;
}

/* In radians. */
static double from_centre(const tw_overlap_finder *finder, tw_point place)
{
    return isnan(place.x) ? NAN : tw_arc(finder->centre, vector_of(place));
}

static tw_verdict judge_overlap(const tw_overlap_finder *finder, tw_point place)
{
    rival_search search;
    if (!begin_search(finder, (tw_rim_sample){.place = place, .opposite = {NAN, NAN}}, &search))
        return TW_PLACE_OUTSIDE;
    const double distance = search.guess_count > 0 ? tw_arc(finder->centre, search.own) : NAN;
    for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++)
        if (from_centre(finder, at->place) - distance < GUESS_ERROR &&
            from_centre(finder, follow_guess(&search, at)) - distance < SAME_DISTANCE)
            return TW_PLACE_FAULTY;
    return TW_PLACE_SOUND;
}

static void judge_overlaps(const void *finder, size_t count, const tw_point *places,
                           tw_verdict *verdicts)
{
    for (size_t i = 0; i < count; i++)
        verdicts[i] = judge_overlap(finder, places[i]);
}

tw_place_test tw_overlap_test(const tw_overlap_finder *finder)
{
    return (tw_place_test){
        .judge = judge_overlaps, .domain = finder->domain, .context = finder, .keeps_pieces = true};
}

/* Adds the one that is farther from the centre, or both. Returns whether it adds the place. */
static bool add_loser(const tw_overlap_finder *finder, tw_point place, tw_point rival,
                      tw_places *faults)
{
    const double lead =
        isnan(rival.x) ? NAN : from_centre(finder, rival) - from_centre(finder, place);
    if (lead > -SAME_DISTANCE)
        tw_places_add(faults, rival);
    if (lead < SAME_DISTANCE)
        tw_places_add(faults, place);
    return lead < SAME_DISTANCE;
}

static void add_losers(const tw_overlap_finder *finder, tw_rim_sample sample, tw_places *faults)
{
    rival_search search;
    begin_search(finder, sample, &search);
    for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++)
        if (add_loser(finder, sample.place, follow_guess(&search, at), faults))
            return;
}

/* Samples stop short of the poles. But a fold may be nearer, and cover part of the pole's line; or
 * the scale may grow so fast that the last metres reach far across the map. */
static void add_covered_pole(const tw_overlap_finder *finder, double lat, tw_places *faults)
{
    const tw_box box = finder->domain->box;
    for (int i = 0; i < POLE_SAMPLES; i++) {
        const tw_point place = {
            box.min_x + (i + TW_SAMPLE_PHASE) / POLE_SAMPLES * (box.max_x - box.min_x), lat};
        rival_search search;
        begin_search(finder, (tw_rim_sample){.place = place, .opposite = {NAN, NAN}}, &search);
        for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++) {
            const tw_point rival = follow_guess(&search, at);
            const double arc = tw_arc(search.own, vector_of(rival));
            if (arc >= GUESS_ERROR) {
                add_loser(finder, place, rival, faults);
            } else if (arc > CLEAR_OF_POLE) {
                tw_places_add(faults, place);
                return;
            }
        }
    }
}

static int compare_places(const void *left, const void *right)
{
    const tw_point *a = left, *b = right;
    return a->x != b->x ? tw_order(a->x, b->x) : tw_order(a->y, b->y);
}

typedef struct {
    const tw_overlap_finder *finder;
    tw_places *cleared, *faults;
    size_t sorted; /* of those that are cleared */
} rim_check;

/* Returns whether it shows a fault. */
static bool try_sample(const rim_check *check, tw_rim_sample sample)
{
    if (check->sorted > 0 && bsearch(&sample.place, check->cleared->items, check->sorted,
                                     sizeof sample.place, compare_places))
        return false;
    const size_t before = check->faults->count;
    add_losers(check->finder, sample, check->faults);
    if (check->faults->count == before)
        tw_places_add(check->cleared, sample.place);
    return check->faults->count > before;
}

/* Those that are passed over are tried too if the one before or after them shows a fault. */
static void try_samples(const rim_check *check, const tw_rim_samples *samples)
{
    bool last_was_faulty = false;
    for (size_t i = 0, first_untried = 0; i < samples->count; i++) {
        const tw_rim_sample sample = samples->items[i];
        const bool at_end =
            !sample.follows || i + 1 == samples->count || !samples->items[i + 1].follows;
        if (!at_end && isnan(sample.opposite.x) && i + 1 < first_untried + STRIDE)
            continue;
        const bool faulty = try_sample(check, sample);
        for (size_t k = first_untried; (faulty || last_was_faulty) && k < i; k++)
            try_sample(check, samples->items[k]);
        last_was_faulty = faulty;
        first_untried = i + 1;
    }
}

/* The rival is known to be near the opposite place, so the mesh is not asked. */
static bool try_crossing(const void *context, tw_rim_sample sample)
{
    const rim_check *check = context;
    tw_overlap_finder unaided = *check->finder;
    unaided.mesh = NULL;
    const size_t before = check->faults->count;
    add_losers(&unaided, sample, check->faults);
    return check->faults->count > before;
}

static void add_touch(const void *context, tw_point first, tw_point second)
{
    const rim_check *check = context;
    add_loser(check->finder, first, second, check->faults);
}

void tw_find_overlaps_at_rims(const tw_overlap_finder *finder, const tw_joins *joins,
                              tw_places *cleared, tw_places *faults)
{
    if (cleared->count > 0)
        qsort(cleared->items, cleared->count, sizeof *cleared->items, compare_places);
    tw_outline outline = tw_outline_trace(finder->kernel, finder->domain, joins, OVERLAP_INSET);
    const rim_check check = {finder, cleared, faults, cleared->count};
    try_samples(&check, &outline.samples);
    tw_outline_visit_contacts(&outline, &(tw_outline_visitor){try_crossing, add_touch, &check});
    for (int pole = -90; finder->domain->cut && pole <= 90; pole += 180)
        for (size_t i = 0; i < TW_COUNT(FROM_POLE); i++)
            add_covered_pole(finder, pole - copysign(FROM_POLE[i], pole), faults);
    tw_outline_free(&outline);
}
