#include "projection/fold.h"

#include <string.h>

#include "base/array.h"
#include "projection/slope.h"

enum {
    SECTORS = 360,
    STEPS = 180,
    HALVINGS = 32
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
    tw_slope slopes[TW_CHUNK];
    tw_slopes(kernel, &fold->within, count, lon, lat, slopes);
    for (size_t i = 0; i < count; i++) {
        const double determinant = fold->handedness * tw_slope_determinant(&slopes[i]);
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

bool tw_kernel_folds(const tw_kernel *kernel, const tw_domain *domain)
{
    enum {
        RAYS = 120
    };
    tw_fold *fold = begin(&(tw_fold_recipe){.kernel = kernel}, domain);
    place_state reason = OPEN;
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

tw_fold *tw_fold_create(const tw_fold_recipe *recipe, tw_domain *domain)
{
    tw_fold *fold = begin(recipe, domain);
    for (size_t i = 0; i < SECTORS; i++)
        fold->inner[i] = TW_PI;
    fold->corner_count = recipe->corners ? 3 : 0;
    for (size_t i = 0; i < SECTORS + fold->corner_count; i++) {
        double turn = (double)i / SECTORS + RAY_OFFSET;
        if (i >= SECTORS) {
            const tw_vector corner = recipe->corners[i - SECTORS];
            turn = tw_frame_angle(&fold->centre, corner) / (2 * TW_PI);
            fold->corner_turns[i - SECTORS] = turn;
            bracket(fold, turn, tw_arc(fold->centre.up, corner));
        }
        place_state reason;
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
        if (cosine[i] < fold->outer_cosine[sector]) {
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
        beyond[i] = fold->outer[sector_of(turn[i])];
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
