/* Matrix Trimetric, after B. R. S. Recht, "A variation on the Chamberlin trimetric map
 * projection". A point's image is linear in the squares of its arcs to the control points. */
#include "projection/kernels/lanes.h"
#include "projection/kernels/simd.h"

void TW_ON_PATH(tw_mattri_forward)(const tw_triangle *triangle, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_vector v = lanes_vector_at(lanes_load(x + i, left), lanes_load(y + i, left));
        lanes east = lanes_all(triangle->circumcentre.x);
        lanes north = lanes_all(triangle->circumcentre.y);
        lanes facing = {0};
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            const lanes arc = lanes_arc(v, triangle->control[k]);
            const lanes square = arc * arc;
            east += square * triangle->matrix[k].x;
            north += square * triangle->matrix[k].y;
            facing += lanes_dot(v, triangle->dual[k]) * lanes_sinc_root(square);
        }
        lanes_store(x + i, left, lanes_keep(facing > 0, east));
        lanes_store(y + i, left, lanes_keep(facing > 0, north));
    }
}

/* The squared arcs are offset[k] + h for one unknown h. Each h gives a vector with those cosines
 * to the control points, and the place is where that has unit length. The lower of the two roots
 * is the map, so Newton's method starts below it; passing the minimum means there is no root. */
LANE_INLINE lane_vector locate(const tw_triangle *triangle, const lanes offset[3])
{
    enum {
        MOST_STEPS = 60
    }; /* at the rim each step only halves the error */
    const tw_vector *dual = triangle->dual;
    const lanes highest = TW_PI * TW_PI - lanes_max(offset[0], lanes_max(offset[1], offset[2]));
    lanes h = -lanes_min(offset[0], lanes_min(offset[1], offset[2]));
    lane_vector found = {lanes_all(NAN), lanes_all(NAN), lanes_all(NAN)};
    lane_mask open = h <= highest;

    for (int steps = 0; steps < MOST_STEPS && lanes_any(open); steps++) {
        const lanes t[3] = {offset[0] + h, offset[1] + h, offset[2] + h};
        const lane_vector v = lanes_combine(lanes_cos_root(t[0]), dual[0], lanes_cos_root(t[1]),
                                            dual[1], lanes_cos_root(t[2]), dual[2]);
        /* -2 dv/dh */
        const lane_vector w = lanes_combine(lanes_sinc_root(t[0]), dual[0], lanes_sinc_root(t[1]),
                                            dual[1], lanes_sinc_root(t[2]), dual[2]);
        const lanes excess = v.x * v.x + v.y * v.y + v.z * v.z - 1;
        const lanes facing = v.x * w.x + v.y * w.y + v.z * w.z;
        const lanes step = excess / facing;
        open &= facing > 0;

        /* The last step is taken along the tangent, which leaves an error of about its square. */
        const lane_mask small = lanes_abs(step) < 1e-7;
        const lane_mask on_rim = lanes_abs(excess) < 1e-14;
        const lane_mask done = open & (small | on_rim);
        const lanes last = lanes_choose(small, 0.5 * step, (lanes){0});
        found.x = lanes_choose(done, v.x - last * w.x, found.x);
        found.y = lanes_choose(done, v.y - last * w.y, found.y);
        found.z = lanes_choose(done, v.z - last * w.z, found.z);
        h += step;
        open &= ~done & (h <= highest);
    }
    return found;
}

void TW_ON_PATH(tw_mattri_inverse)(const tw_triangle *triangle, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lanes east = lanes_load(x + i, left) - triangle->circumcentre.x;
        const lanes north = lanes_load(y + i, left) - triangle->circumcentre.y;
        lanes offset[3];
        for (int k = 0; k < 3; k++)
            offset[k] = -2 * (east * (triangle->corner[k].x - triangle->circumcentre.x) +
                              north * (triangle->corner[k].y - triangle->circumcentre.y));
        lanes_store_place(x + i, y + i, left, locate(triangle, offset));
    }
}
