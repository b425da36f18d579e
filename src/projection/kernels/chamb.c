/* Chamberlin Trimetric. Each side of the control triangle places a point at its true distances
 * from both ends, and the image is the mean of the three. docs/projections/chamb.md has the
 * equations.
 *
 * Each stage runs over all the points before the next begins. One vector's stages would only wait
 * for each other, whereas the processor overlaps different vectors. */
#include "projection/kernels/chamb.h"

#include <assert.h>

#include "projection/kernels/kernel.h"
#include "projection/kernels/lanes.h"
#include "projection/kernels/simd.h"

enum {
    MOST_VECTORS = TW_CHUNK / LANES,
    MOST_STEPS = 32
};

/* Radians. Heron's formula has lost too many digits when one of its factors is below this. */
static const double NEAR_LINE = 2e-4;

/* Radians, or radii on the map: a few rounding errors. */
static const double ROUNDING = 1e-15;

/* In radii. So short a step is sure to gain digits, and needs no check. */
static const double LAST_STEP = 1e-10;

/* The squared distance from the centre's image, in radii, that no map reaches. */
static const double BEYOND_MAP = 1.2 * TW_PI * TW_PI;

/* After a step that lands past the tear, the next is this much as long. */
static const double BACK_OFF = 0.7;

typedef struct {
    lanes x, y;
} lane_point;

/* How far to the left of a side the point goes, by Heron's formula. That loses its digits near the
 * side's own line. There it is divided by its twin on the sphere, which gives a slower form that is
 * exact on the line, but 0/0 at the tear opposite. */
LANE_INLINE lanes offset_from_side(lanes volume, lanes from, lanes to, double side)
{
    const lanes half = 0.5 * (from + to + side);
    const lanes a = half - from;
    const lanes b = half - to;
    const lanes c = half - side;
    const lanes height = lanes_sqrt(lanes_abs(half * a * b * c)) * (2 / side);
    const lanes offset = lanes_choose(volume < 0, -height, height);

    const lanes least = lanes_min(lanes_min(a, b), c);
    const lane_mask near_line = (least < NEAR_LINE) & (TW_PI - half > least + ROUNDING);
    if (!lanes_any(near_line))
        return offset;
    const lanes sincs = lanes_sinc_root(half * half) * lanes_sinc_root(a * a) *
                        lanes_sinc_root(b * b) * lanes_sinc_root(c * c);
    return lanes_choose(near_line, volume / (side * lanes_sqrt(sincs)), offset);
}

/* A place, and its arcs to the control points. */
typedef struct {
    lane_vector v;
    lanes arc[3];
} measured;

LANE_INLINE void measure(const tw_triangle *triangle, measured *place)
{
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        place->arc[k] = lanes_arc(place->v, triangle->control[k]);
}

LANE_INLINE lane_point project(const tw_triangle *triangle, const measured *place)
{
    const lane_vector v = place->v;
    const lanes *arc = place->arc;
    lane_point sum = {{0}, {0}};
    lane_mask antipodal = ~(lane_mask){0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        const int from = (k + 1) % 3;
        const int to = (k + 2) % 3;
        const double side = triangle->side[k];
        const tw_point heading = triangle->heading[k];
        const lanes weight = lanes_dot(v, triangle->dual[k]);
        const lanes along = (arc[from] - arc[to]) * (arc[from] + arc[to]) * (0.5 / side) + side / 2;
        const lanes left = offset_from_side(weight * triangle->volume, arc[from], arc[to], side);
        sum.x += triangle->corner[from].x + along * heading.x - left * heading.y;
        sum.y += triangle->corner[from].y + along * heading.y + left * heading.x;
        antipodal &= weight <= 0;
    }
    return (lane_point){lanes_keep(~antipodal, sum.x * (1.0 / 3)),
                        lanes_keep(~antipodal, sum.y * (1.0 / 3))};
}

void TW_ON_PATH(tw_chamb_forward)(const tw_triangle *triangle, size_t count, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    measured places[MOST_VECTORS];
    for (size_t i = 0; i < count; i += LANES)
        places[i / LANES].v =
            lanes_vector_at(lanes_load(x + i, count - i), lanes_load(y + i, count - i));
    for (size_t i = 0; i < count; i += LANES)
        measure(triangle, &places[i / LANES]);
    for (size_t i = 0; i < count; i += LANES) {
        const lane_point image = project(triangle, &places[i / LANES]);
        lanes_store(x + i, count - i, image.x);
        lanes_store(y + i, count - i, image.y);
    }
}

/* The place that an azimuthal equidistant map, turned to match, shows at `at`. */
LANE_INLINE lane_vector from_equidistant(const tw_frame *frame, lane_point at)
{
    const lanes square = at.x * at.x + at.y * at.y;
    const lanes sinc = lanes_keep(square < TW_PI * TW_PI, lanes_sinc_root(square));
    return lanes_combine(sinc * at.x, frame->east, sinc * at.y, frame->north,
                         lanes_cos_root(square), frame->up);
}

LANE_INLINE lane_point either(lane_mask first, lane_point a, lane_point b)
{
    return (lane_point){lanes_choose(first, a.x, b.x), lanes_choose(first, a.y, b.y)};
}

/* The map is close to the azimuthal equidistant, so the inverse is sought on that plane, by the
 * method of C. G. Broyden (1965), which needs one projection a step. */
typedef struct {
    lane_point goal;
    lane_point at, miss;     /* the last point that had an image, and that less the goal */
    lane_point step;         /* from there to the point that is being tried */
    lane_point row_x, row_y; /* the inverse Jacobian */
    lane_point found;
    lane_mask open;
    measured trial;
    lane_point image;
} search;

/* Starts at the centre, with a step to the first guess and the Jacobian there. */
LANE_INLINE void begin_search(const tw_chamberlin *map, lane_point goal, search *state)
{
    const tw_triangle *triangle = &map->triangle;
    const lane_point away = {goal.x - triangle->centre_image.x, goal.y - triangle->centre_image.y};
    state->goal = goal;
    state->at = (lane_point){{0}, {0}};
    state->miss = (lane_point){-away.x, -away.y};
    state->found = (lane_point){lanes_all(NAN), lanes_all(NAN)};
    state->open = away.x * away.x + away.y * away.y < BEYOND_MAP;

    /* Horner's rule in both variables, with the derivatives. */
    lane_point value = {{0}, {0}}, by_x = {{0}, {0}}, by_y = {{0}, {0}};
#pragma GCC unroll 16
    for (int i = TW_GUESS_DEGREE; i >= 0; i--) {
        lane_point inner = {{0}, {0}}, slope = {{0}, {0}};
#pragma GCC unroll 16
        for (int j = TW_GUESS_DEGREE - i; j >= 0; j--) {
            slope = (lane_point){slope.x * away.y + inner.x, slope.y * away.y + inner.y};
            inner = (lane_point){inner.x * away.y + map->guess[i][j].x,
                                 inner.y * away.y + map->guess[i][j].y};
        }
        by_x = (lane_point){by_x.x * away.x + value.x, by_x.y * away.x + value.y};
        by_y = (lane_point){by_y.x * away.x + slope.x, by_y.y * away.x + slope.y};
        value = (lane_point){value.x * away.x + inner.x, value.y * away.x + inner.y};
    }
    state->step = value;
    state->row_x = (lane_point){by_x.x, by_y.x};
    state->row_y = (lane_point){by_x.y, by_y.y};
}

LANE_INLINE lane_point trial_point(const search *state)
{
    return (lane_point){state->at.x + state->step.x, state->at.y + state->step.y};
}

LANE_INLINE lane_point times_rows(const search *state, lane_point v)
{
    return (lane_point){state->row_x.x * v.x + state->row_x.y * v.y,
                        state->row_y.x * v.x + state->row_y.y * v.y};
}

/* Learns from the image of the point that was tried, and chooses the next. */
LANE_INLINE void take_step(search *state, bool first, double close_enough)
{
    const lane_mask landed = lanes_abs(state->image.x) >= 0;
    const lane_point miss = {state->image.x - state->goal.x, state->image.y - state->goal.y};
    state->at = either(landed, trial_point(state), state->at);
    state->miss = either(landed, miss, state->miss);

    const lane_point row_x = state->row_x;
    const lane_point row_y = state->row_y;
    if (first) {
        state->row_x = either(landed, row_x, (lane_point){lanes_all(BACK_OFF), {0}});
        state->row_y = either(landed, row_y, (lane_point){{0}, lanes_all(BACK_OFF)});
    } else {
        const lane_point step = state->step;
        const lane_point next = times_rows(state, miss);
        const lanes scale = 1 / (step.x * (step.x + next.x) + step.y * (step.y + next.y));
        const lane_point change = {scale * (step.x * row_x.x + step.y * row_y.x),
                                   scale * (step.x * row_x.y + step.y * row_y.y)};
        state->row_x =
            either(landed, (lane_point){row_x.x - next.x * change.x, row_x.y - next.x * change.y},
                   (lane_point){BACK_OFF * row_x.x, BACK_OFF * row_x.y});
        state->row_y =
            either(landed, (lane_point){row_y.x - next.y * change.x, row_y.y - next.y * change.y},
                   (lane_point){BACK_OFF * row_y.x, BACK_OFF * row_y.y});
    }
    const lane_point back = times_rows(state, state->miss);
    state->step = (lane_point){-back.x, -back.y};

    const lanes error = lanes_abs(state->miss.x) + lanes_abs(state->miss.y);
    const lane_mask arrived = error <= close_enough;
    const lane_mask done =
        state->open & (arrived | (error + lanes_abs(back.x) + lanes_abs(back.y) <= LAST_STEP));
    state->found = either(done, either(arrived, state->at, trial_point(state)), state->found);
    state->open &= ~done & (error > 0);
}

/* `open` lists the searches that have not ended, and is used up. */
static void run_searches(const tw_triangle *triangle, size_t count, search **open)
{
    /* The narrower the triangle, the more it magnifies the rounding of the arcs. */
    const double close_enough = ROUNDING + 10 * ROUNDING / triangle->least_height;
    for (int steps = 0; steps < MOST_STEPS && count > 0; steps++) {
        for (size_t i = 0; i < count; i++)
            open[i]->trial.v = from_equidistant(&triangle->upright, trial_point(open[i]));
        for (size_t i = 0; i < count; i++)
            measure(triangle, &open[i]->trial);
        for (size_t i = 0; i < count; i++)
            open[i]->image = project(triangle, &open[i]->trial);
        size_t still_open = 0;
        for (size_t i = 0; i < count; i++) {
            take_step(open[i], steps == 0, close_enough);
            open[still_open] = open[i];
            still_open += lanes_any(open[i]->open);
        }
        count = still_open;
    }
}

/* Points farther out take more steps, and a vector waits for its slowest lane. So this finds an
 * order in which neighbours are about equally far. */
static void order_by_reach(const tw_triangle *triangle, size_t count, const double *x,
                           const double *y, size_t *order)
{
    enum {
        BANDS = 32
    };
    size_t band[TW_CHUNK], starts[BANDS + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        const tw_point away = {x[i] - triangle->centre_image.x, y[i] - triangle->centre_image.y};
        const double share = (away.x * away.x + away.y * away.y) / (TW_PI * TW_PI);
        band[i] = share < 1 ? (size_t)(share * BANDS) : BANDS - 1;
        starts[band[i] + 1]++;
    }
    for (size_t i = 1; i < BANDS; i++)
        starts[i] += starts[i - 1];
    for (size_t i = 0; i < count; i++)
        order[starts[band[i]]++] = i;
}

void TW_ON_PATH(tw_chamb_inverse)(const tw_triangle *triangle, size_t count, double *x, double *y)
{
    assert(count <= TW_CHUNK);
    size_t order[TW_CHUNK] = {0};
    double u[TW_CHUNK], v[TW_CHUNK];
    order_by_reach(triangle, count, x, y, order);
    for (size_t i = 0; i < count; i++) {
        u[i] = x[order[i]];
        v[i] = y[order[i]];
    }
    search searches[MOST_VECTORS];
    search *open[MOST_VECTORS];
    size_t open_count = 0;
    for (size_t i = 0; i < count; i += LANES) {
        const lane_point goal = {lanes_load(u + i, count - i), lanes_load(v + i, count - i)};
        open[open_count] = &searches[i / LANES];
        begin_search((const tw_chamberlin *)triangle, goal, open[open_count]);
        open_count += lanes_any(open[open_count]->open);
    }
    run_searches(triangle, open_count, open);
    for (size_t i = 0; i < count; i += LANES)
        lanes_store_place(u + i, v + i, count - i,
                          from_equidistant(&triangle->upright, searches[i / LANES].found));
    for (size_t i = 0; i < count; i++) {
        x[order[i]] = u[i];
        y[order[i]] = v[i];
    }
}
