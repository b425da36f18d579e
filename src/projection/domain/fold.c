#include "projection/domain/fold.h"

#include <assert.h>
#include <string.h>

#include <cpl_conv.h>

#include "projection/domain/jacobian.h"

enum {
    SECTORS = 360,
    STEPS = 180,     /* along each ray, from the centre to its antipode */
    STRIDE = 16,     /* steps that are tried together */
    HEAD_START = 12, /* steps */
    FULL_WALK = 10,  /* one ray in so many starts from the centre all the same */
    FALSE_POSITIONS = 14,
    HALVINGS = 32,
    CORNERS = 3
};

/* A place is on the rim if its area scale is below the first, which is near the rounding of the
 * differences, or if it is within the second, in radians, of one beyond: 0.1 mm on the Earth. */
static const double RIM_SCALE = 1e-8;
static const double RIM_PRECISION = 2e-11;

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

/* The area scale at each place, which is positive where the map is the right way up and NaN where
 * it has no answer. Infinite if only its sign is known. Uses up `lon` and `lat`. */
static void find_scales(const tw_fold *fold, size_t count, double *lon, double *lat, double *scale)
{
    const tw_kernel *kernel = fold->recipe.kernel;
    if (fold->recipe.kernel_stops_itself) {
        kernel->forward(kernel->state, count, lon, lat);
        for (size_t i = 0; i < count; i++)
            scale[i] = isnan(lon[i]) ? NAN : INFINITY;
        return;
    }
    tw_linear_form jacobians[TW_CHUNK];
    tw_kernel_jacobians(kernel, &fold->globe, count, lon, lat, jacobians);
    for (size_t i = 0; i < count; i++)
        scale[i] = fold->handedness * tw_jacobian_determinant(&jacobians[i]);
}

static double step_distance(size_t step)
{
    return step < STEPS ? ((double)step + 0.5) * TW_PI / STEPS : TW_PI;
}

/* The first step along a ray, from `first` on, that is past the rim; or STEPS. */
static size_t walk_to_rim(const tw_fold *fold, double turn, size_t first)
{
    for (; first < STEPS; first += STRIDE) {
        double lon[STRIDE], lat[STRIDE], scale[STRIDE];
        for (size_t i = 0; i < STRIDE; i++) {
            lon[i] = 2 * TW_PI * turn;
            lat[i] = step_distance(first + i);
        }
        fold->globe.simd->walk(&fold->centre, STRIDE, lon, lat);
        find_scales(fold, STRIDE, lon, lat, scale);
        for (size_t i = 0; i < STRIDE && first + i < STEPS; i++)
            if (!(scale[i] > 0))
                return first + i;
    }
    return STEPS;
}

/* The rim is continuous, so a walk may start a little short of where the one beside it ended. */
static size_t walk_beside(const tw_fold *fold, double turn, size_t last)
{
    const size_t first = last > HEAD_START ? last - HEAD_START : 0;
    const size_t step = walk_to_rim(fold, turn, first);
    return step < first + HEAD_START / 2 ? walk_to_rim(fold, turn, 0) : step;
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
    size_t step = 0;
    for (size_t i = 0; i < SECTORS; i++) {
        const double turn = (double)i / SECTORS + RAY_OFFSET;
        step = i % FULL_WALK == 0 ? walk_to_rim(fold, turn, 0) : walk_beside(fold, turn, step);
        bracket(fold, turn, step_distance(step));
    }
    for (size_t i = 0; i < CORNERS; i++) {
        const double turn = tw_frame_angle(&fold->centre, recipe->corners[i]) / (2 * TW_PI);
        fold->corner_turns[i] = turn;
        bracket(fold, turn, tw_arc(fold->centre.up, recipe->corners[i]));
        bracket(fold, turn, step_distance(walk_to_rim(fold, turn, 0)));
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
    double scale[TW_CHUNK];
    find_scales(fold, near_count, near_lon, near_lat, scale);
    for (size_t i = 0; i < near_count; i++)
        if (!(scale[i] > 0))
            lon[near[i]] = lat[near[i]] = NAN;
}

/* Two distances along a ray with the rim between them, and the area scale at each, less the goal.
 */
typedef struct {
    double inside, beyond;
    double inside_excess, beyond_excess; /* not finite if unknown */
    int last_side;
} ray_bracket;

/* False position where the map folds, and halving where it tears or that is slow to end. */
static double next_trial(const ray_bracket *range, int steps)
{
    const bool smooth =
        steps < FALSE_POSITIONS && isfinite(range->inside_excess + range->beyond_excess);
    const double share =
        smooth ? range->inside_excess / (range->inside_excess - range->beyond_excess) : 0.5;
    return range->inside + share * (range->beyond - range->inside);
}

/* Returns whether the rim is found. An end that stays twice has its excess halved, which is the
 * Illinois method (Dowell and Jarratt, 1971). */
static bool narrow(ray_bracket *range, double trial, double scale)
{
    const int side = scale > 0 ? 1 : -1;
    const double weight = side == range->last_side ? 0.5 : 1;
    if (side > 0)
        *range = (ray_bracket){trial, range->beyond, scale - RIM_SCALE / 2,
                               weight * range->beyond_excess, side};
    else
        *range = (ray_bracket){range->inside, trial, weight * range->inside_excess,
                               scale - RIM_SCALE / 2, side};
    return (scale > 0 && scale < RIM_SCALE) || range->beyond - range->inside < RIM_PRECISION;
}

void tw_fold_distances(const tw_fold *fold, size_t count, const double *turn, double *distance)
{
    assert(count <= TW_CHUNK);
    ray_bracket ranges[TW_CHUNK];
    size_t open[TW_CHUNK];
    for (size_t i = 0; i < count; i++) {
        const size_t sector = sector_of(turn[i]);
        ranges[i] = (ray_bracket){fold->inner[sector], fold->outer[sector], NAN, NAN, 0};
        open[i] = i;
    }
    size_t open_count = count;
    for (int steps = 0; steps < FALSE_POSITIONS + HALVINGS && open_count > 0; steps++) {
        double trial[TW_CHUNK], lon[TW_CHUNK], lat[TW_CHUNK], scale[TW_CHUNK];
        for (size_t k = 0; k < open_count; k++) {
            lon[k] = 2 * TW_PI * turn[open[k]];
            lat[k] = trial[k] = next_trial(&ranges[open[k]], steps);
        }
        fold->globe.simd->walk(&fold->centre, open_count, lon, lat);
        find_scales(fold, open_count, lon, lat, scale);
        const size_t tried = open_count;
        open_count = 0;
        for (size_t k = 0; k < tried; k++)
            if (!narrow(&ranges[open[k]], trial[k], scale[k]))
                open[open_count++] = open[k];
    }
    for (size_t i = 0; i < count; i++)
        distance[i] = ranges[i].inside;
}

size_t tw_fold_corners(const tw_fold *fold, double turns[3])
{
    memcpy(turns, fold->corner_turns, sizeof fold->corner_turns);
    return CORNERS;
}
