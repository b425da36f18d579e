#include "projection/domain/fold.h"

#include <assert.h>
#include <string.h>

#include <cpl_conv.h>

#include "projection/domain/jacobian.h"

enum {
    SECTORS = 360,
    STEPS = 180,   /* along each ray, from the centre to its antipode */
    HALVINGS = 32, /* of a sector's bracket, which leaves under a millimetre on the Earth */
    CORNERS = 3
};

/* Radians by which a bracket extends inside and outside the first step that is past the rim. The
 * rim is within one step inside; the rest allows for its slope between two rays. */
static const double INNER_MARGIN = 1.5 * TW_PI / STEPS;
static const double OUTER_MARGIN = 0.75 * TW_PI / STEPS;

/* Turns. Rays keep just off the axes of a symmetric triangle, on which the rim has its corners. */
static const double RAY_OFFSET = 1e-5;

struct tw_fold {
    tw_fold_recipe recipe;
    tw_domain globe;
    tw_frame centre;
    double handedness;
    /* In each sector the rim is between these distances. Only there is the Jacobian needed;
     * farther out its sign proves nothing, since the map may have turned over twice. */
    double inner[SECTORS], outer[SECTORS];
    double inner_cosine[SECTORS], outer_cosine[SECTORS];
    double clear_cosine; /* of the distance within which every place is inside */
    double corner_turns[CORNERS];
};

/* Whether the map is the right way up at each place. Uses up `lon` and `lat`. */
static void find_upright(const tw_fold *fold, size_t count, double *lon, double *lat, bool *upright)
{
    const tw_kernel *kernel = fold->recipe.kernel;
    if (fold->recipe.kernel_stops_itself) {
        kernel->forward(kernel->state, count, lon, lat);
        for (size_t i = 0; i < count; i++)
            upright[i] = !isnan(lon[i]);
        return;
    }
    tw_linear_form jacobians[TW_CHUNK];
    tw_kernel_jacobians(kernel, &fold->globe, count, lon, lat, jacobians);
    for (size_t i = 0; i < count; i++)
        upright[i] = fold->handedness * tw_jacobian_determinant(&jacobians[i]) > 0;
}

static double step_distance(size_t step)
{
    return step < STEPS ? ((double)step + 0.5) * TW_PI / STEPS : TW_PI;
}

/* The distance of the first step along a ray that is past the rim. */
static double walk_to_rim(const tw_fold *fold, double turn)
{
    _Static_assert(STEPS <= (int)TW_CHUNK, "a ray goes to the kernel in one call");
    double lon[STEPS], lat[STEPS];
    bool upright[STEPS];
    for (size_t i = 0; i < STEPS; i++) {
        lon[i] = 2 * TW_PI * turn;
        lat[i] = step_distance(i);
    }
    fold->globe.simd->walk(&fold->centre, STEPS, lon, lat);
    find_upright(fold, STEPS, lon, lat, upright);
    size_t step = 0;
    while (step < STEPS && upright[step])
        step++;
    return step_distance(step);
}

static size_t sector_of(double turn)
{
    return (size_t)(turn * SECTORS) % SECTORS;
}

/* Notes that the rim passes near `distance` in this sector and those beside it. */
static void bracket(tw_fold *fold, double turn, double distance)
{
    for (size_t i = SECTORS - 1; i <= SECTORS + 1; i++) {
        const size_t sector = (sector_of(turn) + i) % SECTORS;
        fold->inner[sector] = fmax(0, fmin(fold->inner[sector], distance - INNER_MARGIN));
        fold->outer[sector] = fmin(TW_PI, fmax(fold->outer[sector], distance + OUTER_MARGIN));
    }
}

tw_fold *tw_fold_create(const tw_fold_recipe *recipe, tw_domain *domain)
{
    assert(!domain->cut && domain->rim_count == 0);
    tw_fold *fold = CPLCalloc(1, sizeof *fold);
    fold->recipe = *recipe;
    fold->globe = *domain;
    fold->centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    fold->handedness = tw_handedness(recipe->kernel, domain);
    for (size_t i = 0; i < SECTORS; i++)
        fold->inner[i] = TW_PI;
    for (size_t i = 0; i < SECTORS; i++) {
        const double turn = (double)i / SECTORS + RAY_OFFSET;
        bracket(fold, turn, walk_to_rim(fold, turn));
    }
    for (size_t i = 0; i < CORNERS; i++) {
        const double turn = tw_frame_angle(&fold->centre, recipe->corners[i]) / (2 * TW_PI);
        fold->corner_turns[i] = turn;
        bracket(fold, turn, tw_arc(fold->centre.up, recipe->corners[i]));
        bracket(fold, turn, walk_to_rim(fold, turn));
    }
    fold->clear_cosine = -1;
    for (size_t i = 0; i < SECTORS; i++) {
        fold->inner_cosine[i] = cos(fold->inner[i]);
        fold->outer_cosine[i] = fold->outer[i] < TW_PI ? cos(fold->outer[i]) : -INFINITY;
        fold->clear_cosine = fmax(fold->clear_cosine, fold->inner_cosine[i]);
    }
    domain->rims[0] = (tw_rim){.kind = TW_RIM_FOLD,
                               .frame = fold->centre,
                               .fold = fold,
                               .implied = recipe->kernel_stops_itself};
    domain->rim_count = 1;
    return fold;
}

void tw_fold_destroy(tw_fold *fold)
{
    CPLFree(fold);
}

void tw_fold_filter(const tw_fold *fold, size_t count, double *lon, double *lat)
{
    assert(count <= TW_CHUNK);
    double cosine[TW_CHUNK], angle[TW_CHUNK], near_lon[TW_CHUNK], near_lat[TW_CHUNK];
    size_t near[TW_CHUNK];
    size_t near_count = 0;
    fold->globe.simd->sight(&fold->centre, fold->clear_cosine, count, lon, lat, cosine, angle);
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
    bool upright[TW_CHUNK];
    find_upright(fold, near_count, near_lon, near_lat, upright);
    for (size_t i = 0; i < near_count; i++)
        if (!upright[i])
            lon[near[i]] = lat[near[i]] = NAN;
}

void tw_fold_distances(const tw_fold *fold, size_t count, const double *turn, double *distance)
{
    assert(count <= TW_CHUNK);
    double beyond[TW_CHUNK], lon[TW_CHUNK], lat[TW_CHUNK];
    bool upright[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        distance[i] = fold->inner[sector_of(turn[i])];
        beyond[i] = fold->outer[sector_of(turn[i])];
    }
    for (int halving = 0; halving < HALVINGS; halving++) {
        for (size_t i = 0; i < count; i++) {
            lon[i] = 2 * TW_PI * turn[i];
            lat[i] = (distance[i] + beyond[i]) / 2;
        }
        fold->globe.simd->walk(&fold->centre, count, lon, lat);
        find_upright(fold, count, lon, lat, upright);
        for (size_t i = 0; i < count; i++) {
            const double middle = (distance[i] + beyond[i]) / 2;
            if (upright[i])
                distance[i] = middle;
            else
                beyond[i] = middle;
        }
    }
}

size_t tw_fold_corners(const tw_fold *fold, double turns[3])
{
    memcpy(turns, fold->corner_turns, sizeof fold->corner_turns);
    return CORNERS;
}
