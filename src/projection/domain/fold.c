#include "projection/domain/fold.h"

#include <string.h>

#include "base/array.h"
#include "projection/domain/jacobian.h"

enum {
    SECTORS = 360,
    STEPS = 180,
    HALVINGS = 32,
    BERTH = 8 /* sectors */
};

struct tw_fold {
    tw_fold_recipe recipe;
    tw_domain within;
    tw_frame centre;
    double handedness;
    /* In each sector the rim is between these distances. Only there is the Jacobian needed;
     * farther out its sign proves nothing, since the map may have turned over twice. */
    double inner[SECTORS], outer[SECTORS];
    double inner_cosine[SECTORS], outer_cosine[SECTORS], clear_cosine;
    bool has_ceiling;
    double ceiling[SECTORS]; /* the rim goes no farther, even where the map is open */
    double corner_turns[3];
    size_t corner_count;
};

typedef enum {
    OPEN,
    FOLDED,
    ABSENT
} place_state;

/* Uses up `lon` and `lat`. */
static void examine(const tw_fold *fold, size_t count, double *lon, double *lat, place_state *state)
{
    const tw_kernel *kernel = fold->recipe.kernel;
    tw_domain_filter(&fold->within, count, lon, lat);
    if (fold->recipe.kernel_stops_itself) {
        kernel->forward(kernel->state, count, lon, lat);
        for (size_t i = 0; i < count; i++)
            state[i] = isnan(lon[i]) ? ABSENT : OPEN;
        return;
    }
    /* At the pole of a world map the Jacobian is zero or infinite without any fold. */
    for (size_t i = 0; fold->within.cut && i < count; i++)
        lat[i] = tw_clamp(lat[i], -89.9, 89.9);
    tw_jacobian jacobians[TW_CHUNK];
    tw_kernel_jacobians(kernel, &fold->within, count, lon, lat, jacobians);
    for (size_t i = 0; i < count; i++) {
        const double determinant = fold->handedness * tw_jacobian_determinant(&jacobians[i]);
        state[i] = determinant > 0 ? OPEN : FOLDED;
        if (isnan(determinant))
            state[i] = ABSENT;
    }
}

static double step_distance(size_t step)
{
    return step < STEPS ? ((double)step + 0.5) * TW_PI / STEPS : TW_PI;
}

/* Returns the first step along a ray that is not open, or STEPS. */
static size_t march(const tw_fold *fold, double turn, place_state *reason)
{
    double lon[STEPS], lat[STEPS];
    place_state state[STEPS];
    for (size_t i = 0; i < STEPS; i++) {
        lon[i] = 2 * TW_PI * turn;
        lat[i] = step_distance(i);
    }
    fold->within.simd->walk(&fold->centre, STEPS, lon, lat);
    examine(fold, STEPS, lon, lat, state);
    size_t step = 0;
    while (step < STEPS && state[step] == OPEN)
        step++;
    *reason = step < STEPS ? state[step] : OPEN;
    return step;
}

static tw_fold *begin(const tw_fold_recipe *recipe, const tw_domain *domain)
{
    tw_fold *fold = CPLCalloc(1, sizeof *fold);
    fold->recipe = *recipe;
    fold->within = *domain;
    fold->centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    fold->handedness = tw_handedness(recipe->kernel, domain);
    return fold;
}

/* Rays keep just off the equator and the central meridian, where maps may have joins. */
static const double RAY_OFFSET = 1e-5;

/* The rays meet the ends of a world map's meridians all in one place. */
static bool folds_near_poles(const tw_fold *fold)
{
    enum {
        MERIDIANS = 120
    };
    static const double parallels[] = {-89.5, -88, -85, 85, 88, 89.5};
    bool folds = false;
    for (size_t row = 0; fold->within.cut && row < TW_COUNT(parallels); row++) {
        double lon[MERIDIANS], lat[MERIDIANS];
        place_state state[MERIDIANS];
        for (int i = 0; i < MERIDIANS; i++) {
            lon[i] = fold->within.meridian - 180 + 360 * (i + 0.5) / MERIDIANS;
            lat[i] = parallels[row];
        }
        examine(fold, MERIDIANS, lon, lat, state);
        for (int i = 0; i < MERIDIANS; i++)
            folds |= state[i] == FOLDED;
    }
    return folds;
}

bool tw_kernel_folds(const tw_kernel *kernel, const tw_domain *domain)
{
    enum {
        RAYS = 120
    };
    tw_fold *fold = begin(&(tw_fold_recipe){.kernel = kernel}, domain);
    place_state reason = folds_near_poles(fold) ? FOLDED : OPEN;
    for (int ray = 0; ray < RAYS && reason != FOLDED; ray++)
        march(fold, (double)ray / RAYS + RAY_OFFSET, &reason);
    tw_fold_destroy(fold);
    return reason == FOLDED;
}

static size_t sector_of(double turn)
{
    return (size_t)(turn * SECTORS) % SECTORS;
}

/* Notes that the rim passes near `distance` in this sector and those beside it. */
static void bracket(tw_fold *fold, double turn, double distance)
{
    const double margin = 1.5 * TW_PI / STEPS;
    for (size_t i = SECTORS - 1; i <= SECTORS + 1; i++) {
        const size_t sector = (sector_of(turn) + i) % SECTORS;
        fold->inner[sector] = fmax(0, fmin(fold->inner[sector], distance - margin));
        fold->outer[sector] = fmin(TW_PI, fmax(fold->outer[sector], distance + margin / 2));
    }
}

static double ceiling_at(const tw_fold *fold, double turn)
{
    if (!fold->has_ceiling)
        return TW_PI;
    const size_t sector = sector_of(turn);
    const double share = turn * SECTORS - floor(turn * SECTORS);
    return fmin(TW_PI, (1 - share) * fold->ceiling[sector] +
                           share * fold->ceiling[(sector + 1) % SECTORS]);
}

/* A fold in the midst of a mix casts a shadow. Beside it the rim would jump, and the map may lie
 * over itself; so the rim keeps clear of it, and then climbs away gradually. */
static void limit_climb(tw_fold *fold, double reach[SECTORS])
{
    const double climb = 5 * TW_PI / STEPS;
    fold->has_ceiling = true;
    double found[SECTORS];
    memcpy(found, reach, sizeof found);
    for (size_t i = SECTORS; i < 2 * (size_t)SECTORS; i++) {
        const double beside = fmax(found[(i - 1) % SECTORS], found[(i + 1) % SECTORS]);
        for (size_t near = i - BERTH; beside > found[i % SECTORS] + 2 * climb && near <= i + BERTH;
             near++)
            reach[near % SECTORS] = fmin(reach[near % SECTORS], found[i % SECTORS]);
    }
    for (size_t i = 1; i < 2 * (size_t)SECTORS; i++)
        reach[i % SECTORS] = fmin(reach[i % SECTORS], reach[(i - 1) % SECTORS] + climb);
    for (size_t i = 2 * (size_t)SECTORS - 1; i > 0; i--)
        reach[(i - 1) % SECTORS] = fmin(reach[(i - 1) % SECTORS], reach[i % SECTORS] + climb);
    for (size_t i = 0; i < SECTORS; i++)
        fold->ceiling[i] = reach[i] + 0.7 * TW_PI / STEPS;
}

tw_fold *tw_fold_create(const tw_fold_recipe *recipe, tw_domain *domain)
{
    tw_fold *fold = begin(recipe, domain);
    /* Closer to a pole, a ray would step over such a fold. */
    if (folds_near_poles(fold)) {
        fold->within.box.min_y = fmax(fold->within.box.min_y, -84);
        fold->within.box.max_y = fmin(fold->within.box.max_y, 84);
    }
    place_state reason;
    double reach[SECTORS];
    for (size_t i = 0; i < SECTORS; i++) {
        fold->inner[i] = TW_PI;
        reach[i] = step_distance(march(fold, (double)i / SECTORS + RAY_OFFSET, &reason));
    }
    if (!recipe->corners)
        limit_climb(fold, reach);
    for (size_t i = 0; i < SECTORS; i++)
        bracket(fold, (double)i / SECTORS + RAY_OFFSET, reach[i]);
    for (; recipe->corners && fold->corner_count < 3; fold->corner_count++) {
        const tw_vector corner = recipe->corners[fold->corner_count];
        const double turn = tw_frame_angle(&fold->centre, corner) / (2 * TW_PI);
        fold->corner_turns[fold->corner_count] = turn;
        bracket(fold, turn, tw_arc(fold->centre.up, corner));
        bracket(fold, turn, step_distance(march(fold, turn, &reason)));
    }
    fold->clear_cosine = -1;
    for (size_t i = 0; i < SECTORS; i++) {
        fold->inner_cosine[i] = cos(fold->inner[i]);
        fold->outer_cosine[i] = fold->outer[i] < TW_PI ? cos(fold->outer[i]) : -2;
        fold->clear_cosine = fmax(fold->clear_cosine, fold->inner_cosine[i]);
    }

    /* The walk stopped at every earlier rim but the slits, so it replaces them. */
    domain->rims[0] = (tw_rim){.kind = TW_RIM_FOLD,
                               .frame = fold->centre,
                               .fold = fold,
                               .implied = recipe->kernel_stops_itself};
    domain->rim_count = 1;
    for (size_t i = 0; i < fold->within.rim_count; i++)
        if (fold->within.rims[i].kind == TW_RIM_SLIT)
            tw_domain_add_rim(domain, fold->within.rims[i]);
    return fold;
}

void tw_fold_destroy(tw_fold *fold)
{
    CPLFree(fold);
}

void tw_fold_filter(const tw_fold *fold, size_t count, double *lon, double *lat)
{
    double cosine[TW_CHUNK], angle[TW_CHUNK], near_lon[TW_CHUNK], near_lat[TW_CHUNK];
    size_t near[TW_CHUNK];
    size_t near_count = 0;
    fold->within.simd->sight(&fold->centre, fold->clear_cosine, count, lon, lat, cosine, angle);
    for (size_t i = 0; i < count; i++) {
        if (!(cosine[i] < fold->clear_cosine))
            continue;
        const size_t sector = sector_of(angle[i] / (2 * TW_PI));
        if (cosine[i] < fold->outer_cosine[sector] ||
            (fold->has_ceiling && cosine[i] < cos(ceiling_at(fold, angle[i] / (2 * TW_PI))))) {
            lon[i] = lat[i] = NAN;
        } else if (cosine[i] < fold->inner_cosine[sector]) {
            near_lon[near_count] = lon[i];
            near_lat[near_count] = lat[i];
            near[near_count++] = i;
        }
    }
    if (near_count == 0)
        return;
    place_state state[TW_CHUNK];
    examine(fold, near_count, near_lon, near_lat, state);
    for (size_t i = 0; i < near_count; i++)
        if (state[i] != OPEN)
            lon[near[i]] = lat[near[i]] = NAN;
}

void tw_fold_distances(const tw_fold *fold, size_t count, const double *turn, double *distance)
{
    double beyond[TW_CHUNK], lon[TW_CHUNK], lat[TW_CHUNK];
    place_state state[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        distance[i] = fold->inner[sector_of(turn[i])];
        beyond[i] = fmin(fold->outer[sector_of(turn[i])], ceiling_at(fold, turn[i]));
    }
    for (int halving = 0; halving < HALVINGS; halving++) {
        for (size_t i = 0; i < count; i++) {
            lon[i] = 2 * TW_PI * turn[i];
            lat[i] = (distance[i] + beyond[i]) / 2;
        }
        fold->within.simd->walk(&fold->centre, count, lon, lat);
        examine(fold, count, lon, lat, state);
        for (size_t i = 0; i < count; i++)
            *(state[i] == OPEN ? &distance[i] : &beyond[i]) = (distance[i] + beyond[i]) / 2;
    }
}

size_t tw_fold_corners(const tw_fold *fold, double turns[3])
{
    memcpy(turns, fold->corner_turns, sizeof fold->corner_turns);
    return fold->corner_count;
}
