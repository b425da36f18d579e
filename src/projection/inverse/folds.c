#include "projection/inverse/folds.h"

#include "base/array.h"
#include "base/plane.h"
#include "projection/domain/jacobian.h"

/* Radians inside a rim at which the Jacobian is tested. On a parent's own fold it is zero. */
static const double FOLD_INSET = 2e-4;

/* A fold may taper along a rim to less than that. So it is sought again this many radians inside,
 * 13 m on the Earth, where only an area scale below this negative one is sure. */
static const double THIN_FOLD_INSET = 2e-6;
static const double SURELY_FOLDED = -1e-7;

/* An area scale below this is a fold, since rounding could not tell it from none. */
static const double LEAST_AREA_SCALE = 1e-9;

/* In radii. Images of a pole that are farther apart than this differ by more than rounding. */
static const double POLE_SPREAD = 1e-7;

enum {
    DIP_STEPS = 32
};

static bool is_turned_over(const tw_fold_finder *finder, const tw_linear_form *jacobian)
{
    const double unit = finder->kernel->scale * finder->kernel->scale;
    return !(finder->handedness * tw_jacobian_determinant(jacobian) > LEAST_AREA_SCALE * unit);
}

/* A short step can be misled by a noisy formula, and a long one by a sharp bend. A true fold
 * shows with both. */
static bool confirms_fold(const tw_fold_finder *finder, tw_point place)
{
    static const double steps[] = {1e-6, 1e-4}; /* radians */
    for (size_t i = 0; i < TW_COUNT(steps); i++) {
        const tw_linear_form at =
            tw_central_jacobian(finder->kernel, finder->domain, place, steps[i]);
        if (!is_turned_over(finder, &at))
            return false;
    }
    return true;
}

static void judge_folds(const void *context, size_t count, const tw_point *places,
                        tw_verdict *verdicts)
{
    const tw_fold_finder *finder = context;
    double lon[TW_CHUNK] = {0}, lat[TW_CHUNK] = {0};
    for (size_t i = 0; i < count; i++) {
        lon[i] = places[i].x;
        lat[i] = places[i].y;
    }
    tw_domain_filter(finder->domain, count, lon, lat);
    tw_linear_form jacobians[TW_CHUNK];
    tw_kernel_jacobians(finder->kernel, finder->domain, count, lon, lat, jacobians);
    for (size_t i = 0; i < count; i++) {
        const tw_point place = {lon[i], lat[i]};
        const bool follows_fold = i > 0 && verdicts[i - 1] == TW_PLACE_FAULTY;
        if (isnan(place.x) ||
            (isnan(jacobians[i].image.x) && !tw_domain_holds(finder->domain, place)))
            verdicts[i] = TW_PLACE_OUTSIDE;
        else if (is_turned_over(finder, &jacobians[i]) &&
                 (follows_fold || confirms_fold(finder, place)))
            verdicts[i] = TW_PLACE_FAULTY;
        else
            verdicts[i] = TW_PLACE_SOUND;
    }
}

tw_place_test tw_fold_test(const tw_fold_finder *finder)
{
    return (tw_place_test){.judge = judge_folds, .context = finder};
}

/* A small fold may lie between two samples along an edge. The area scale then dips there. */
static void add_dip(const tw_rim_sample three[3], const double scales[3], tw_places *suspects)
{
    const bool dips = scales[1] > 0 && scales[1] <= scales[0] && scales[1] <= scales[2] &&
                      2 * scales[1] < fmax(scales[0], scales[2]);
    for (int k = 1; dips && three[1].follows && three[2].follows && k < DIP_STEPS; k++)
        tw_places_add(suspects,
                      tw_place_between(three[0].place, three[2].place, (double)k / DIP_STEPS));
}

/* Corners are passed over, as they may lie on a parent's own fold. */
static void add_suspects(const tw_fold_finder *finder, const tw_rim_samples *samples,
                         tw_places *suspects)
{
    double scales[3] = {NAN, NAN, NAN}; /* of the last three */
    for (size_t first = 0; first < samples->count; first += TW_CHUNK) {
        const tw_rim_sample *chunk = samples->items + first;
        const size_t count = tw_min_size(TW_CHUNK, samples->count - first);
        double lon[TW_CHUNK], lat[TW_CHUNK];
        for (size_t i = 0; i < count; i++) {
            lon[i] = chunk[i].at_corner ? NAN : chunk[i].place.x;
            lat[i] = chunk[i].at_corner ? NAN : chunk[i].place.y;
        }
        tw_linear_form jacobians[TW_CHUNK];
        tw_kernel_jacobians(finder->kernel, finder->domain, count, lon, lat, jacobians);
        for (size_t i = 0; i < count; i++) {
            scales[0] = scales[1];
            scales[1] = scales[2];
            scales[2] = finder->handedness * tw_jacobian_determinant(&jacobians[i]);
            if (!chunk[i].at_corner && is_turned_over(finder, &jacobians[i]))
                tw_places_add(suspects, chunk[i].place);
            if (first + i >= 2)
                add_dip(chunk + i - 2, scales, suspects);
        }
    }
}

static tw_rim_samples sample_edges(const tw_fold_finder *finder, double inset)
{
    tw_rim_samples samples = {0};
    tw_sample_rims(&samples, finder->domain, inset);
    for (size_t i = 0; i < finder->joins->count; i++)
        tw_sample_join(&samples, finder->domain, &finder->joins->items[i], inset);
    return samples;
}

static void find_sure_folds(const tw_fold_finder *finder, const tw_rim_samples *samples,
                            tw_places *faults)
{
    tw_places suspects = {0};
    add_suspects(finder, samples, &suspects);
    const double unit = finder->kernel->scale * finder->kernel->scale;
    for (size_t i = 0; i < suspects.count; i++) {
        const tw_linear_form at = tw_central_jacobian(finder->kernel, finder->domain,
                                                      suspects.items[i], THIN_FOLD_INSET / 4);
        if (finder->handedness * tw_jacobian_determinant(&at) < SURELY_FOLDED * unit &&
            tw_domain_holds(finder->domain, suspects.items[i]))
            tw_places_add(faults, suspects.items[i]);
    }
    tw_places_free(&suspects);
}

/* A weight that goes by longitude gives a pole many images. If the map is not cut there, it folds,
 * though perhaps only within metres. */
static void find_spread_poles(const tw_fold_finder *finder, tw_places *faults)
{
    enum {
        MERIDIANS = 12
    };
    for (int pole = -90; !finder->domain->cut && pole <= 90; pole += 180) {
        double x[MERIDIANS], y[MERIDIANS];
        for (int i = 0; i < MERIDIANS; i++) {
            x[i] = 360 * (i + TW_SAMPLE_PHASE) / MERIDIANS - 180;
            y[i] = pole;
        }
        tw_domain_filter(finder->domain, MERIDIANS, x, y);
        finder->kernel->forward(finder->kernel->state, MERIDIANS, x, y);
        bool spread = false;
        for (int i = 1; i < MERIDIANS; i++)
            spread |= hypot(x[i] - x[0], y[i] - y[0]) > POLE_SPREAD * finder->kernel->scale;
        if (spread)
            tw_places_add(faults, (tw_point){0, pole});
    }
}

void tw_find_narrow_folds(const tw_fold_finder *finder, const tw_mesh *mesh, tw_places *faults)
{
    tw_rim_samples samples = sample_edges(finder, FOLD_INSET);
    for (size_t i = 0; i < finder->joins->count; i++)
        tw_sample_across_join(&samples, finder->domain, &finder->joins->items[i]);
    tw_places suspects = {0};
    add_suspects(finder, &samples, &suspects);
    tw_mesh_list_irregular(mesh, &suspects);
    for (size_t first = 0; first < suspects.count; first += TW_CHUNK) {
        const size_t count = tw_min_size(TW_CHUNK, suspects.count - first);
        tw_verdict verdicts[TW_CHUNK];
        judge_folds(finder, count, suspects.items + first, verdicts);
        for (size_t i = 0; i < count; i++)
            if (verdicts[i] == TW_PLACE_FAULTY)
                tw_places_add(faults, suspects.items[first + i]);
    }
    tw_places_free(&suspects);
    tw_rim_samples_free(&samples);
    samples = sample_edges(finder, THIN_FOLD_INSET);
    find_sure_folds(finder, &samples, faults);
    tw_rim_samples_free(&samples);
    find_spread_poles(finder, faults);
}

void tw_find_branching_folds(const tw_fold_finder *finder, const tw_level_set *set,
                             tw_places *faults)
{
    /* The rim has a vertex on each round parallel and meridian. The samples are on both sides. */
    tw_rim_samples vertices = {0}, samples = {0};
    tw_sample_level_set(&vertices, finder->domain, set, 2 * THIN_FOLD_INSET);
    const double spacing = 1.0 / TW_NODES_PER_DEGREE, aside = THIN_FOLD_INSET / TW_DEGREE;
    for (size_t i = 0; i < vertices.count; i++) {
        const tw_point place = vertices.items[i].place;
        const tw_point step = {remainder(place.x - set->meridian, 1) == 0 ? aside : 0,
                               remainder(place.y, spacing) == 0 ? aside : 0};
        for (int side = -1; step.x + step.y > 0 && side <= 1; side += 2)
            tw_rim_samples_add(&samples, (tw_rim_sample){.place = tw_plus(place, side, step)});
    }
    find_sure_folds(finder, &samples, faults);
    tw_rim_samples_free(&samples);
    tw_rim_samples_free(&vertices);
}
