/* Chamberlin Trimetric. Each side of the control triangle places a point at its true distances
 * from both ends, and the image is the mean of the three. */
#include "projection/kernels/kernel.h"
#include "projection/kernels/lanes.h"
#include "projection/kernels/simd.h"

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
    const lane_mask near_line = (least < 2e-4) & (TW_PI - half > least + 1e-15);
    if (!lanes_any(near_line))
        return offset;
    const lanes sincs = lanes_sinc_root(half * half) * lanes_sinc_root(a * a) *
                        lanes_sinc_root(b * b) * lanes_sinc_root(c * c);
    return lanes_choose(near_line, volume / (side * lanes_sqrt(sincs)), offset);
}

LANE_INLINE lane_point project(const tw_triangle *triangle, lane_vector v)
{
    const lanes arc[3] = {lanes_arc(v, triangle->control[0]), lanes_arc(v, triangle->control[1]),
                          lanes_arc(v, triangle->control[2])};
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
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_point image =
            project(triangle, lanes_vector_at(lanes_load(x + i, left), lanes_load(y + i, left)));
        lanes_store(x + i, left, image.x);
        lanes_store(y + i, left, image.y);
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

/* The map is close to the azimuthal equidistant, so on that plane Broyden's method can start from
 * the identity and needs one projection a step. */
LANE_INLINE lane_vector locate(const tw_triangle *triangle, lane_point goal)
{
    enum {
        MOST_STEPS = 32
    };
    const double close_enough = 1e-15 + 1e-14 / triangle->least_height;
    lane_point at = {{0}, {0}};
    lane_point miss = {triangle->centre_image.x - goal.x, triangle->centre_image.y - goal.y};
    lane_point row_x = {lanes_all(1), {0}}; /* the inverse Jacobian */
    lane_point row_y = {{0}, lanes_all(1)};
    lane_point found = {lanes_all(NAN), lanes_all(NAN)};
    lane_mask open = miss.x * miss.x + miss.y * miss.y < 1.2 * TW_PI * TW_PI;

    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const lane_point step = {-(row_x.x * miss.x + row_x.y * miss.y),
                                 -(row_y.x * miss.x + row_y.y * miss.y)};
        const lanes error = lanes_abs(miss.x) + lanes_abs(miss.y);
        const lane_mask arrived = error <= close_enough;
        /* So short a step is sure to gain digits, and needs no check. */
        const lane_mask done =
            open & (arrived | (error + lanes_abs(step.x) + lanes_abs(step.y) <= 1e-10));
        const lane_point trial = {at.x + step.x, at.y + step.y};
        found = either(done, either(arrived, at, trial), found);
        open &= ~done & (error > 0);
        if (!lanes_any(open))
            break;

        const lane_point image = project(triangle, from_equidistant(&triangle->upright, trial));
        const lane_mask landed = lanes_abs(image.x) >= 0;
        at = either(landed, trial, at);
        miss = either(landed, (lane_point){image.x - goal.x, image.y - goal.y}, miss);

        const lane_point next = {row_x.x * miss.x + row_x.y * miss.y,
                                 row_y.x * miss.x + row_y.y * miss.y};
        const lanes scale = 1 / (step.x * (step.x + next.x) + step.y * (step.y + next.y));
        const lane_point change = {scale * (step.x * row_x.x + step.y * row_y.x),
                                   scale * (step.x * row_x.y + step.y * row_y.y)};
        /* After a step past the tear, the next is shorter. */
        row_x =
            either(landed, (lane_point){row_x.x - next.x * change.x, row_x.y - next.x * change.y},
                   (lane_point){0.7 * row_x.x, 0.7 * row_x.y});
        row_y =
            either(landed, (lane_point){row_y.x - next.y * change.x, row_y.y - next.y * change.y},
                   (lane_point){0.7 * row_y.x, 0.7 * row_y.y});
    }
    return from_equidistant(&triangle->upright, found);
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
    size_t order[TW_CHUNK] = {0};
    double u[TW_CHUNK], v[TW_CHUNK];
    order_by_reach(triangle, count, x, y, order);
    for (size_t i = 0; i < count; i++) {
        u[i] = x[order[i]];
        v[i] = y[order[i]];
    }
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_point goal = {lanes_load(u + i, left), lanes_load(v + i, left)};
        lanes_store_place(u + i, v + i, left, locate(triangle, goal));
    }
    for (size_t i = 0; i < count; i++) {
        x[order[i]] = u[i];
        y[order[i]] = v[i];
    }
}
