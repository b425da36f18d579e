#include "projection/domain/walk.h"

#include <string.h>

#include <cpl_conv.h>

#include "projection/domain/jacobian.h"

enum {
    SECTORS = 360,
    STEPS = 180,        /* from the centre to the antipode */
    TRIAL_RAYS = 120,   /* that look for a fold at all */
    CLEARED_SECTORS = 8 /* on each side of one that ends much sooner than its neighbour */
};

static const double STEP = TW_PI / STEPS; /* radians */

/* In steps: how much farther a sector may reach than its neighbour; how far the ceiling is above
 * that reach; and how far from a reach the sign of the Jacobian decides. */
static const double MOST_CLIMB = 5, HEADROOM = 0.7, UNDECIDED = 1.5;

/* Turns. Rays keep just off the equator and the central meridian, where maps may have joins. */
static const double RAY_OFFSET = 1e-5;

/* Degrees of latitude. At the pole of a world map the Jacobian is zero or infinite without any
 * fold, and a ray would step over a fold that is near one. */
static const double NEAREST_POLE = 89.9, LIMIT_IF_POLE_FOLDS = 84;

typedef struct {
    tw_kernel kernel;
    tw_domain within;
    tw_frame centre;
    double handedness;
    double inner[SECTORS], outer[SECTORS], ceiling[SECTORS]; /* radians from the centre */
} walk;

typedef enum {
    OPEN,
    FOLDED,
    ABSENT
} place_state;

/* Overwrites `lon` and `lat`. */
static void examine(const walk *self, size_t count, double *lon, double *lat, place_state *state)
{
    tw_domain_filter(&self->within, count, lon, lat);
    for (size_t i = 0; self->within.cut && i < count; i++)
        lat[i] = tw_clamp(lat[i], -NEAREST_POLE, NEAREST_POLE);
    tw_linear_form jacobians[TW_CHUNK];
    tw_kernel_jacobians(&self->kernel, &self->within, count, lon, lat, jacobians);
    for (size_t i = 0; i < count; i++) {
        const double determinant = self->handedness * tw_jacobian_determinant(&jacobians[i]);
        state[i] = determinant > 0 ? OPEN : FOLDED;
        if (isnan(determinant))
            state[i] = ABSENT;
    }
}

/* Returns the distance of the first step along a ray that is not open. */
static double march(const walk *self, double turn, place_state *reason)
{
    double lon[STEPS], lat[STEPS];
    place_state state[STEPS];
    for (size_t i = 0; i < STEPS; i++) {
        lon[i] = 2 * TW_PI * (turn + RAY_OFFSET);
        lat[i] = ((double)i + 0.5) * STEP;
    }
    self->within.simd->walk(&self->centre, STEPS, lon, lat);
    examine(self, STEPS, lon, lat, state);
    size_t step = 0;
    while (step < STEPS && state[step] == OPEN)
        step++;
    *reason = step < STEPS ? state[step] : OPEN;
    return step < STEPS ? ((double)step + 0.5) * STEP : TW_PI;
}

static bool folds_near_poles(const walk *self)
{
    static const double parallels[] = {-89.5, -88, -85, 85, 88, 89.5};
    bool folds = false;
    for (size_t row = 0; self->within.cut && row < sizeof parallels / sizeof *parallels; row++) {
        double lon[TRIAL_RAYS], lat[TRIAL_RAYS];
        place_state state[TRIAL_RAYS];
        for (int i = 0; i < TRIAL_RAYS; i++) {
            lon[i] = self->within.meridian - 180 + 360 * (i + 0.5) / TRIAL_RAYS;
            lat[i] = parallels[row];
        }
        examine(self, TRIAL_RAYS, lon, lat, state);
        for (int i = 0; i < TRIAL_RAYS; i++)
            folds |= state[i] == FOLDED;
    }
    return folds;
}

static bool folds_along_rays(const walk *self)
{
    place_state reason = OPEN;
    for (int ray = 0; ray < TRIAL_RAYS && reason != FOLDED; ray++)
        march(self, (double)ray / TRIAL_RAYS, &reason);
    return reason == FOLDED;
}

/* Takes the jumps out of the reaches, so that the rim is a continuous curve. */
static void limit_climb(double reach[SECTORS])
{
    const size_t twice_round = 2 * (size_t)SECTORS;
    const double climb = MOST_CLIMB * STEP;
    double found[SECTORS];
    memcpy(found, reach, sizeof found);
    for (size_t i = SECTORS; i < twice_round; i++) {
        const double beside = fmax(found[(i - 1) % SECTORS], found[(i + 1) % SECTORS]);
        if (beside <= found[i % SECTORS] + 2 * climb)
            continue;
        for (size_t near = i - CLEARED_SECTORS; near <= i + CLEARED_SECTORS; near++)
            reach[near % SECTORS] = fmin(reach[near % SECTORS], found[i % SECTORS]);
    }
    for (size_t i = 1; i < twice_round; i++)
        reach[i % SECTORS] = fmin(reach[i % SECTORS], reach[(i - 1) % SECTORS] + climb);
    for (size_t i = twice_round - 1; i > 0; i--)
        reach[(i - 1) % SECTORS] = fmin(reach[(i - 1) % SECTORS], reach[i % SECTORS] + climb);
}

static void find_reaches(walk *self)
{
    double reach[SECTORS];
    place_state reason;
    for (size_t i = 0; i < SECTORS; i++)
        reach[i] = march(self, (double)i / SECTORS, &reason);
    limit_climb(reach);
    for (size_t i = 0; i < SECTORS; i++) {
        const double before = reach[(i + SECTORS - 1) % SECTORS], after = reach[(i + 1) % SECTORS];
        self->ceiling[i] = reach[i] + HEADROOM * STEP;
        self->inner[i] = fmax(0, fmin(reach[i], fmin(before, after)) - UNDECIDED * STEP);
        self->outer[i] = fmax(reach[i], fmax(before, after)) + UNDECIDED * STEP / 2;
    }
}

/* By a place's direction and the cosine of its distance. FOLDED is for its Jacobian to confirm. */
static place_state judge_by_reach(const walk *self, double angle, double cosine)
{
    if (isnan(cosine))
        return ABSENT;
    const double position = angle / (2 * TW_PI) * SECTORS;
    const size_t sector = (size_t)position % SECTORS;
    const double share = position - floor(position);
    const double ceiling =
        (1 - share) * self->ceiling[sector] + share * self->ceiling[(sector + 1) % SECTORS];
    const double farthest = fmin(ceiling, self->outer[sector]);
    if (farthest < TW_PI && cosine < cos(farthest))
        return ABSENT;
    return cosine >= cos(self->inner[sector]) ? OPEN : FOLDED;
}

static void forward(const void *state, size_t count, double *x, double *y)
{
    const walk *self = state;
    const double see_all = 2; /* above any cosine */
    double cosine[TW_CHUNK], angle[TW_CHUNK], lon[TW_CHUNK] = {0}, lat[TW_CHUNK] = {0};
    self->within.simd->sight(&self->centre, see_all, count, x, y, cosine, angle);
    place_state by_reach[TW_CHUNK], by_jacobian[TW_CHUNK];
    size_t doubtful = 0;
    for (size_t i = 0; i < count; i++) {
        by_reach[i] = judge_by_reach(self, angle[i], cosine[i]);
        lon[doubtful] = x[i];
        lat[doubtful] = y[i];
        doubtful += by_reach[i] == FOLDED;
    }
    examine(self, doubtful, lon, lat, by_jacobian);
    for (size_t i = 0, k = 0; i < count; i++)
        if ((by_reach[i] == FOLDED ? by_jacobian[k++] : by_reach[i]) != OPEN)
            x[i] = y[i] = NAN;
    self->kernel.forward(self->kernel.state, count, x, y);
}

bool tw_limit_to_walk(tw_kernel *kernel, tw_domain *domain)
{
    walk *self = CPLMalloc(sizeof *self);
    *self = (walk){.kernel = *kernel,
                   .within = *domain,
                   .centre = tw_frame_at(domain->centre_lon, domain->centre_lat),
                   .handedness = tw_handedness(kernel, domain)};
    if (folds_near_poles(self)) {
        self->within.box.min_y = fmax(self->within.box.min_y, -LIMIT_IF_POLE_FOLDS);
        self->within.box.max_y = fmin(self->within.box.max_y, LIMIT_IF_POLE_FOLDS);
    } else if (!folds_along_rays(self)) {
        CPLFree(self);
        return false;
    }
    find_reaches(self);
    *kernel =
        (tw_kernel){.state = self, .destroy = VSIFree, .forward = forward, .scale = kernel->scale};
    /* The walk stops at every rim but the slits. */
    domain->rim_count = 0;
    for (size_t i = 0; i < self->within.rim_count; i++)
        if (self->within.rims[i].kind == TW_RIM_SLIT)
            tw_domain_add_rim(domain, self->within.rims[i]);
    return true;
}
