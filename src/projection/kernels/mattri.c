/* Matrix Trimetric, after B. R. S. Recht, "A variation on the Chamberlin trimetric map
 * projection". A point's image is linear in the squares of its arcs to the control points.
 * docs/projections/mattri.md has the equations.
 *
 * Each stage runs over all the points before the next begins. One vector's stages would only wait
 * for each other, whereas the processor overlaps different vectors. */
#include <assert.h>

#include "projection/kernels/kernel.h"
#include "projection/kernels/lanes.h"
#include "projection/kernels/simd.h"

enum {
    MOST_VECTORS = TW_CHUNK / LANES,
    MOST_STEPS = 60 /* at the rim each step only halves the error */
};

/* In square radians. A step this short is taken along the tangent, and leaves about its square. */
static const double LAST_STEP = 1e-7;

/* At the rim, steps never get that short; but a squared length this near 1 is a unit vector's. */
static const double UNIT_LENGTH = 1e-14;

/* The first guess at the squared arc to the nearest control point, as a share of the squared
 * distance on the map. It errs low, since a guess beyond the fold means a second search. */
static const double GUESS_SHARE = 0.65;

/* A number with the sign of the Jacobian, from a place and its squared arcs. A short series for
 * sin r / r settles that sign everywhere but close to the fold. */
LANE_INLINE lanes facing_of(const tw_triangle *triangle, lane_vector v, const lanes squares[3])
{
    enum {
        TERMS = 8
    };
    const double series_error = 3e-7; /* the first term left out, at r = π */
    lanes weights[3], facing = {0}, size = {0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        weights[k] = lanes_dot(v, triangle->dual[k]);
        facing += weights[k] * lanes_factorial_series(squares[k], 1, TERMS);
        size += lanes_abs(weights[k]);
    }
    if (!lanes_any(lanes_abs(facing) < series_error * size))
        return facing;
    return weights[0] * lanes_sinc_root(squares[0]) + weights[1] * lanes_sinc_root(squares[1]) +
           weights[2] * lanes_sinc_root(squares[2]);
}

void TW_ON_PATH(tw_mattri_forward)(const tw_triangle *triangle, size_t count, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    lane_vector places[MOST_VECTORS];
    for (size_t i = 0; i < count; i += LANES)
        places[i / LANES] =
            lanes_vector_at(lanes_load(x + i, count - i), lanes_load(y + i, count - i));
    for (size_t i = 0; i < count; i += LANES) {
        const lane_vector v = places[i / LANES];
        lanes east = lanes_all(triangle->circumcentre.x);
        lanes north = lanes_all(triangle->circumcentre.y);
        lanes squares[3];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            const lanes arc = lanes_arc(v, triangle->control[k]);
            squares[k] = arc * arc;
            east += squares[k] * triangle->matrix[k].x;
            north += squares[k] * triangle->matrix[k].y;
        }
        const lanes facing = facing_of(triangle, v, squares);
        lanes_store(x + i, count - i, lanes_keep(facing > 0, east));
        lanes_store(y + i, count - i, lanes_keep(facing > 0, north));
    }
}

/* The squared arcs are offset[k] + h for one unknown h. Each h gives a vector with those cosines
 * to the control points, and the place is where that has unit length. The lower of the two roots
 * is the map. Newton's method starts from a guess, and if that fails, again from the lowest h:
 * passing the minimum then means that there is no root. */
typedef struct {
    lanes offset[3];
    lanes h, lowest, highest;
    lane_mask open;
    lane_vector found;
} search;

LANE_INLINE void begin_search(const tw_triangle *triangle, lanes x, lanes y, search *state)
{
    const tw_point centre = triangle->circumcentre;
    lanes *offset = state->offset;
    for (int k = 0; k < 3; k++)
        offset[k] = -2 * ((x - centre.x) * (triangle->corner[k].x - centre.x) +
                          (y - centre.y) * (triangle->corner[k].y - centre.y));
    state->highest = TW_PI * TW_PI - lanes_max(offset[0], lanes_max(offset[1], offset[2]));
    state->lowest = -lanes_min(offset[0], lanes_min(offset[1], offset[2]));
    const tw_point radius = {triangle->corner[0].x - centre.x, triangle->corner[0].y - centre.y};
    const lanes h_on_plane = (x - centre.x) * (x - centre.x) + (y - centre.y) * (y - centre.y) +
                             (radius.x * radius.x + radius.y * radius.y);
    state->h = state->lowest + GUESS_SHARE * (h_on_plane - state->lowest);
    state->open = state->h <= state->highest;
    state->found = (lane_vector){lanes_all(NAN), lanes_all(NAN), lanes_all(NAN)};
}

LANE_INLINE void restart_if_failed(search *state)
{
    state->h = state->lowest;
    state->open = ~(lanes_abs(state->found.x) >= 0) & (state->h <= state->highest);
}

LANE_INLINE void take_step(const tw_vector dual[3], search *state)
{
    const lanes t[3] = {state->offset[0] + state->h, state->offset[1] + state->h,
                        state->offset[2] + state->h};
    const lane_vector v = lanes_combine(lanes_cos_root(t[0]), dual[0], lanes_cos_root(t[1]),
                                        dual[1], lanes_cos_root(t[2]), dual[2]);
    /* -2 dv/dh */
    const lane_vector w = lanes_combine(lanes_sinc_root(t[0]), dual[0], lanes_sinc_root(t[1]),
                                        dual[1], lanes_sinc_root(t[2]), dual[2]);
    const lanes excess = v.x * v.x + v.y * v.y + v.z * v.z - 1;
    const lanes facing = v.x * w.x + v.y * w.y + v.z * w.z;
    const lanes step = excess / facing;
    const lane_mask open = state->open & (facing > 0);

    const lane_mask small = lanes_abs(step) < LAST_STEP;
    const lane_mask done = open & (small | (lanes_abs(excess) < UNIT_LENGTH));
    const lanes last = lanes_choose(small, 0.5 * step, (lanes){0});
    state->found.x = lanes_choose(done, v.x - last * w.x, state->found.x);
    state->found.y = lanes_choose(done, v.y - last * w.y, state->found.y);
    state->found.z = lanes_choose(done, v.z - last * w.z, state->found.z);
    state->h = lanes_max(state->h + step, state->lowest);
    state->open = open & ~done & (state->h <= state->highest);
}

static void run_searches(const tw_triangle *triangle, search *searches, size_t count)
{
    search *open[MOST_VECTORS];
    for (size_t i = 0; i < count; i++)
        open[i] = &searches[i];
    for (int steps = 0; steps < MOST_STEPS && count > 0; steps++) {
        size_t still_open = 0;
        for (size_t i = 0; i < count; i++) {
            open[still_open] = open[i];
            still_open += lanes_any(open[i]->open);
        }
        count = still_open;
        for (size_t i = 0; i < count; i++)
            take_step(triangle->dual, open[i]);
    }
}

void TW_ON_PATH(tw_mattri_inverse)(const tw_triangle *triangle, size_t count, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    search searches[MOST_VECTORS];
    const size_t vector_count = (count + LANES - 1) / LANES;
    for (size_t i = 0; i < count; i += LANES)
        begin_search(triangle, lanes_load(x + i, count - i), lanes_load(y + i, count - i),
                     &searches[i / LANES]);
    run_searches(triangle, searches, vector_count);
    for (size_t i = 0; i < vector_count; i++)
        restart_if_failed(&searches[i]);
    run_searches(triangle, searches, vector_count);
    for (size_t i = 0; i < count; i += LANES)
        lanes_store_place(x + i, y + i, count - i, searches[i / LANES].found);
}
