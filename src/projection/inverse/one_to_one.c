#include "projection/inverse/one_to_one.h"

#include "base/array.h"
#include "projection/domain/cut_back.h"
#include "projection/domain/fold.h"
#include "projection/domain/jacobian.h"
#include "projection/inverse/overlaps.h"

/* Radians inside a rim at which the Jacobian is tested. On a parent's own fold it is zero. */
static const double FOLD_INSET = 2e-4;

/* An area scale below this is a fold, since rounding could not tell it from none. */
static const double LEAST_AREA_SCALE = 1e-9;

/* In radii. Images of a pole that are farther apart than this differ by more than rounding. */
static const double POLE_SPREAD = 1e-7;

/* Degrees on the chart. Three samples that span more do not follow each other along a rim. */
static const double LONGEST_DIP = 1.5;

enum {
    DIP_STEPS = 32,
    MOST_ROUNDS = 8 /* of removing overlaps; two are nearly always enough */
};

typedef struct {
    tw_projection *projection;
    const tw_kernel *kernel;
    tw_domain *domain;
    tw_joins joins;
    double handedness;
    tw_vector centre; /* as it was before anything was removed */
    tw_level_set *level_set;
    tw_mesh *mesh;
    tw_places cleared; /* samples that share their images with no other place */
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

/* A small fold may lie between two suspects along a rim. The area scale then dips there. */
static void add_suspects_in_dips(const checker *check, tw_places *suspects)
{
    const size_t count = suspects->count;
    double scales[3] = {NAN, NAN, NAN}; /* of the last three */
    for (size_t i = 0; i < count; i++) {
        tw_linear_form at;
        tw_kernel_jacobians(check->kernel, check->domain, 1, &suspects->items[i].x,
                            &suspects->items[i].y, &at);
        scales[0] = scales[1];
        scales[1] = scales[2];
        scales[2] = check->handedness * tw_jacobian_determinant(&at);
        if (!(scales[1] > 0 && scales[1] <= scales[0] && scales[1] <= scales[2] &&
              2 * scales[1] < fmax(scales[0], scales[2])))
            continue;
        const tw_point from = suspects->items[i - 2], to = suspects->items[i];
        const bool is_short = fabs(to.x - from.x) + fabs(to.y - from.y) < LONGEST_DIP;
        for (int k = 1; is_short && k < DIP_STEPS; k++)
            tw_places_add(suspects, (tw_point){from.x + (to.x - from.x) * k / DIP_STEPS,
                                               from.y + (to.y - from.y) * k / DIP_STEPS});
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
    add_suspects_in_dips(check, &suspects);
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

/* A weight that goes by longitude gives a pole many images. If the map is not cut there, it folds,
 * though perhaps only within metres. */
static void find_spread_poles(const checker *check, tw_places *faults)
{
    enum {
        MERIDIANS = 12
    };
    for (int pole = -90; !check->domain->cut && pole <= 90; pole += 180) {
        double x[MERIDIANS], y[MERIDIANS];
        for (int i = 0; i < MERIDIANS; i++) {
            x[i] = 360 * (i + TW_SAMPLE_PHASE) / MERIDIANS - 180;
            y[i] = pole;
        }
        tw_domain_filter(check->domain, MERIDIANS, x, y);
        check->kernel->forward(check->kernel->state, MERIDIANS, x, y);
        bool spread = false;
        for (int i = 1; i < MERIDIANS; i++)
            spread |= hypot(x[i] - x[0], y[i] - y[0]) > POLE_SPREAD * check->kernel->scale;
        if (spread)
            tw_places_add(faults, (tw_point){0, pole});
    }
}

static bool remove_folds(checker *check, tw_error *error)
{
    tw_places faults = {0};
    find_narrow_folds(check, &faults);
    find_spread_poles(check, &faults);
    const bool ok =
        remove_faults(check, (tw_place_test){judge_folds, check, false}, &faults, error);
    tw_places_free(&faults);
    return ok;
}

static bool remove_overlaps(checker *check, tw_error *error)
{
    const tw_overlap_finder finder = {check->kernel, check->domain, check->mesh, check->centre};
    for (int round = 0; round < MOST_ROUNDS; round++) {
        tw_places faults = {0};
        tw_find_overlaps_at_rims(&finder, &check->joins, &check->cleared, &faults);
        if (faults.count == 0)
            return true;
        const bool ok =
            remove_faults(check, (tw_place_test){tw_judge_overlaps, &finder, true}, &faults, error);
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
    tw_places_free(&check.cleared);
    tw_mesh_destroy(check.mesh);
    if (!projection->level_set)
        tw_level_set_destroy(check.level_set);
    return ok;
}
