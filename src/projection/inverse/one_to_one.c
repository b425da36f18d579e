#include "projection/inverse/one_to_one.h"

#include "projection/domain/jacobian.h"
#include "projection/inverse/folds.h"
#include "projection/inverse/overlaps.h"

enum {
    VOTERS = 200,
    OUTVOTED = 3, /* to one */
    PATIENT_ROUNDS = 2,
    MOST_MARGINS = 20,
    MOST_ROUNDS = 16 /* of removing faults; two are nearly always enough */
};

typedef struct {
    tw_projection *projection;
    tw_level_set *level_set;
    tw_mesh *mesh;
} checker;

/* Adds to `faults` whatever else fails the test, and takes them all out of the domain. */
static bool remove_faults(checker *check, tw_place_test test, tw_places *faults, tw_error *error)
{
    tw_domain *domain = &check->projection->domain;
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

static bool remove_folds(checker *check, const tw_fold_finder *finder, tw_error *error)
{
    tw_place_test test = tw_fold_test(finder);
    tw_places faults = {0};
    tw_find_narrow_folds(finder, check->mesh, &faults);
    bool ok = remove_faults(check, test, &faults, error);
    test.domain = finder->domain;
    for (int round = 0; ok && faults.count > 0 && round < MOST_ROUNDS; round++) {
        tw_places_free(&faults);
        tw_find_branching_folds(finder, check->level_set, &faults);
        ok = faults.count == 0 || remove_faults(check, test, &faults, error);
    }
    tw_places_free(&faults);
    return ok;
}

/* An overlap that lasts is where the map is too squeezed to follow it far. It is then removed in
 * wider and wider strides along the parallels, where the margin may be little on the ground. */
static void widen(tw_places *faults, int round)
{
    for (size_t i = 0, count = faults->count; round >= PATIENT_ROUNDS && i < count; i++) {
        const tw_point place = faults->items[i];
        const double margins = (round - PATIENT_ROUNDS + 1) / cos(place.y * TW_DEGREE);
        const int reach = (int)fmin(margins, MOST_MARGINS);
        for (int k = -reach; k <= reach; k++)
            tw_places_add(faults, (tw_point){place.x + k * (double)TW_EXCLUDED_MARGIN, place.y});
    }
}

static bool remove_overlaps(checker *check, const tw_overlap_finder *finder, const tw_joins *joins,
                            tw_error *error)
{
    tw_places cleared = {0};
    bool ok = true, found = true;
    for (int round = 0; ok && found && round < MOST_ROUNDS; round++) {
        tw_places faults = {0};
        tw_find_overlaps_at_rims(finder, joins, &cleared, &faults);
        found = faults.count > 0;
        widen(&faults, round);
        ok = !found || remove_faults(check, tw_overlap_test(finder), &faults, error);
        tw_places_free(&faults);
    }
    tw_places_free(&cleared);
    return ok &&
           (!found ||
            tw_fail(error, TW_ERROR_ARGUMENT,
                    "this map overlaps itself so intricately that no one-to-one part was found; "
                    "use parents that are more alike, or a gentler weight"));
}

/* That of the centre, unless the centre is in a fold: nearly all the rest is then the other way. */
static double find_handedness(const tw_kernel *kernel, const tw_domain *domain)
{
    double lon[VOTERS], lat[VOTERS];
    for (int i = 0; i < VOTERS; i++) {
        lon[i] = TW_GOLDEN_ANGLE * (i + 0.5);
        lat[i] = asin(1 - (2.0 * i + 1) / VOTERS) / TW_DEGREE;
    }
    tw_domain_filter(domain, VOTERS, lon, lat);
    tw_linear_form jacobians[VOTERS];
    tw_kernel_jacobians(kernel, domain, VOTERS, lon, lat, jacobians);
    const double at_centre = tw_handedness(kernel, domain);
    int like = 0, unlike = 0;
    for (int i = 0; i < VOTERS; i++) {
        like += at_centre * tw_jacobian_determinant(&jacobians[i]) > 0;
        unlike += at_centre * tw_jacobian_determinant(&jacobians[i]) < 0;
    }
    return unlike > OUTVOTED * like ? -at_centre : at_centre;
}

bool tw_keep_one_to_one(tw_projection *projection, tw_error *error)
{
    const tw_kernel *kernel = &projection->kernel;
    const tw_domain *domain = &projection->domain;
    const tw_joins *joins = domain->joins;
    checker check = {projection, tw_level_set_create(domain->meridian, domain->cut),
                     tw_mesh_create(kernel, domain)};
    const tw_fold_finder folds = {kernel, domain, joins, find_handedness(kernel, domain)};
    /* The centre is taken now, before removing a fold can move it. */
    const tw_overlap_finder overlaps = {kernel, domain, check.mesh,
                                        tw_vector_at(domain->centre_lon, domain->centre_lat)};
    const bool ok =
        remove_folds(&check, &folds, error) && remove_overlaps(&check, &overlaps, joins, error);
    tw_mesh_destroy(check.mesh);
    if (!projection->level_set)
        tw_level_set_destroy(check.level_set);
    return ok;
}
