#include "projection/inverse/overlaps.h"

#include "base/array.h"
#include "projection/inverse/newton.h"

/* Radians inside a rim at which overlaps are sought: 0.6 m on the Earth. */
static const double OVERLAP_INSET = 1e-7;

/* Radians. Two roots that are closer are one place, found twice. */
static const double SAME_PLACE = 1e-6;

/* Radians. If two places that share an image are this nearly as far from the centre, both go, so
 * that rounding does not choose between the halves of a symmetric map. */
static const double SAME_DISTANCE = 1e-6;

/* Radians. An equal-area map squeezes what is nearer to a pole into rounding errors. */
static const double CLEAR_OF_POLE = 1e-5;

/* Radians. A guess is within this of the root that it is meant for. */
static const double GUESS_ERROR = 1 * TW_DEGREE;

/* Samples that are within so many degrees on the chart follow each other along a rim. More are put
 * between them if their images are farther apart than so many radii. */
static const double NEXT_SAMPLE = 0.51;
static const double SAMPLE_GAP = 0.02;

enum {
    MOST_BETWEEN_SAMPLES = 50,
    POLE_SAMPLES = 72,
    MOST_GUESSES = 6
};

/* The search for rivals: other places that have the image of a given one. */
typedef struct {
    tw_equation equation;
    tw_vector own;
    tw_guess guesses[MOST_GUESSES + 1];
    size_t guess_count;
} rival_search;

static tw_vector vector_of(tw_point place)
{
    return tw_vector_at(place.x, place.y);
}

static tw_point image_of(const tw_overlap_finder *finder, tw_point place)
{
    tw_domain_filter(finder->domain, 1, &place.x, &place.y);
    finder->kernel->forward(finder->kernel->state, 1, &place.x, &place.y);
    return place;
}

/* `goal` is the sample's image. Returns false if that is NaN. */
static bool begin_search(const tw_overlap_finder *finder, tw_rim_sample sample, tw_point goal,
                         rival_search *search)
{
    search->equation = (tw_equation){finder->kernel, finder->domain, goal, TW_EXACT_RESIDUAL};
    search->guess_count = 0;
    if (isnan(goal.x))
        return false;
    search->guess_count =
        tw_mesh_guess(finder->mesh, goal, &sample.place, MOST_GUESSES, search->guesses);
    if (!isnan(sample.opposite.x))
        search->guesses[search->guess_count++] = (tw_guess){.place = sample.opposite};
    if (search->guess_count > 0)
        search->own = vector_of(sample.place);
    return true;
}

/* The rival that a guess leads to, or NaN. */
static tw_point follow_guess(const rival_search *search, const tw_guess *guess)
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
    const tw_root root = tw_newton(&search->equation, guess->place);
    const bool found = root.residual <= TW_EXACT_RESIDUAL &&
                       tw_arc(vector_of(root.place), search->own) > SAME_PLACE;
    return found ? root.place : none;
}

/* How many radians farther from the centre a rival is than the place whose image it shares. */
static double lead_over(const tw_overlap_finder *finder, const rival_search *search, tw_point rival)
{
    return tw_arc(finder->centre, vector_of(rival)) - tw_arc(finder->centre, search->own);
}

static tw_verdict judge_overlap(const tw_overlap_finder *finder, tw_point place)
{
    rival_search search;
    if (!begin_search(finder, (tw_rim_sample){place, {NAN, NAN}}, image_of(finder, place), &search))
        return TW_PLACE_OUTSIDE;
    for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++)
        if (lead_over(finder, &search, at->place) < GUESS_ERROR &&
            lead_over(finder, &search, follow_guess(&search, at)) < SAME_DISTANCE)
            return TW_PLACE_FAULTY;
    return TW_PLACE_SOUND;
}

void tw_judge_overlaps(const void *finder, size_t count, const tw_point *places,
                       tw_verdict *verdicts)
{
    for (size_t i = 0; i < count; i++)
        verdicts[i] = judge_overlap(finder, places[i]);
}

/* Adds the sample if a rival is nearer to the centre, and the rivals that are not. */
static void add_losers(const tw_overlap_finder *finder, tw_rim_sample sample, tw_places *faults)
{
    rival_search search;
    begin_search(finder, sample, image_of(finder, sample.place), &search);
    for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++) {
        const tw_point rival = follow_guess(&search, at);
        const double lead = isnan(rival.x) ? NAN : lead_over(finder, &search, rival);
        if (lead > -SAME_DISTANCE)
            tw_places_add(faults, rival);
        if (lead < SAME_DISTANCE) {
            tw_places_add(faults, sample.place);
            return;
        }
    }
}

/* In a symmetric map one side of a tear may run along a line and back. The two stretches only
 * touch, but the places on the tear itself share their images. So this looks just beyond the side.
 */
static void add_touching_loser(const tw_overlap_finder *finder, tw_rim_sample sample,
                               tw_places *faults)
{
    const tw_point place = sample.place;
    const tw_point inwards = {tw_wrap_longitude(place.x - sample.opposite.x),
                              place.y - sample.opposite.y};
    if (!(fabs(inwards.x) + fabs(inwards.y) < NEXT_SAMPLE))
        return;
    const tw_point image = image_of(finder, place);
    const tw_point inner = image_of(finder, (tw_point){place.x + inwards.x, place.y + inwards.y});
    const tw_point beyond = {2 * image.x - inner.x, 2 * image.y - inner.y};
    rival_search search;
    begin_search(finder, (tw_rim_sample){place, {NAN, NAN}}, beyond, &search);
    for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++) {
        if (!(tw_arc(search.own, vector_of(at->place)) > GUESS_ERROR &&
              lead_over(finder, &search, at->place) < GUESS_ERROR))
            continue;
        const tw_point rival = follow_guess(&search, at);
        const tw_vector side = tw_combine(1, search.own, -1, vector_of(sample.opposite));
        if (tw_dot(vector_of(rival), side) > 0 &&
            lead_over(finder, &search, rival) < SAME_DISTANCE) {
            tw_places_add(faults, place);
            return;
        }
    }
}

/* Samples stop short of the poles, and a fold may be nearer. It then covers part of the pole's
 * line.
 */
static void add_covered_pole(const tw_overlap_finder *finder, double pole, tw_places *faults)
{
    const tw_box box = finder->domain->box;
    for (int i = 0; i < POLE_SAMPLES; i++) {
        const tw_point place = {
            box.min_x + (i + TW_SAMPLE_PHASE) / POLE_SAMPLES * (box.max_x - box.min_x), pole};
        rival_search search;
        begin_search(finder, (tw_rim_sample){place, {NAN, NAN}}, image_of(finder, place), &search);
        for (const tw_guess *at = search.guesses; at < search.guesses + search.guess_count; at++) {
            const double arc = tw_arc(search.own, vector_of(follow_guess(&search, at)));
            if (arc > CLEAR_OF_POLE && arc < GUESS_ERROR) {
                tw_places_add(faults, place);
                return;
            }
        }
    }
}

/* Where the map enlarges a rim, as round an antipode, an overlap could pass between two samples. */
static void fill_long_gaps(const tw_overlap_finder *finder, tw_rim_samples *samples)
{
    const size_t count = samples->count;
    tw_point last = {NAN, NAN}, last_image = last;
    for (size_t i = 0; i < count; i++) {
        const tw_point place = samples->items[i].place;
        const tw_point image = image_of(finder, place);
        const tw_point run = {place.x - last.x, place.y - last.y};
        const double gaps = hypot(image.x - last_image.x, image.y - last_image.y) /
                            (SAMPLE_GAP * fmax(finder->kernel->scale, hypot(image.x, image.y) / 2));
        const bool follows = fabs(run.x) <= NEXT_SAMPLE && fabs(run.y) <= NEXT_SAMPLE;
        const int extra = follows && gaps > 1 ? (int)fmin(gaps, MOST_BETWEEN_SAMPLES) : 0;
        for (int k = 1; k <= extra; k++) {
            const double share = (double)k / (extra + 1);
            tw_rim_samples_add(samples, finder->domain,
                               (tw_point){last.x + share * run.x, last.y + share * run.y},
                               (tw_point){NAN, NAN});
        }
        last = place;
        last_image = image;
    }
}

static int compare_places(const void *left, const void *right)
{
    const tw_point *a = left, *b = right;
    return a->x != b->x ? tw_order(a->x, b->x) : tw_order(a->y, b->y);
}

void tw_find_overlaps_at_rims(const tw_overlap_finder *finder, const tw_joins *joins,
                              tw_places *cleared, tw_places *faults)
{
    tw_rim_samples samples = {0};
    tw_sample_rims(&samples, finder->domain, OVERLAP_INSET);
    const size_t on_rims = samples.count;
    fill_long_gaps(finder, &samples);
    for (size_t i = 0; i < joins->count; i++)
        if (joins->items[i].may_tear)
            tw_sample_join(&samples, finder->domain, &joins->items[i], OVERLAP_INSET);
    const size_t sorted = cleared->count;
    if (sorted > 0)
        qsort(cleared->items, sorted, sizeof *cleared->items, compare_places);
    for (size_t i = 0; i < samples.count; i++) {
        const tw_rim_sample sample = samples.items[i];
        if (sorted > 0 &&
            bsearch(&sample.place, cleared->items, sorted, sizeof sample.place, compare_places))
            continue;
        const size_t before = faults->count;
        add_losers(finder, sample, faults);
        if (i < on_rims)
            add_touching_loser(finder, sample, faults);
        if (faults->count == before)
            tw_places_add(cleared, sample.place);
    }
    for (int pole = -90; finder->domain->cut && pole <= 90; pole += 180)
        add_covered_pole(finder, pole, faults);
    tw_rim_samples_free(&samples);
}
