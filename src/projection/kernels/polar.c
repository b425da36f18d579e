/* Between longitude and latitude, and direction and distance from a place. */
#include "projection/kernels/lanes.h"
#include "projection/kernels/simd.h"

void TW_ON_PATH(tw_sight)(const tw_frame *frame, double angle_below, size_t count,
                          const double *lon, const double *lat, double *cosine, double *angle)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_vector v = lanes_vector_at(lanes_load(lon + i, left), lanes_load(lat + i, left));
        const lanes up = lanes_dot(v, frame->up);
        lanes_store(cosine + i, left, up);
        if (!lanes_any(up < angle_below))
            continue;
        const lanes turn = lanes_atan2(lanes_dot(v, frame->north), lanes_dot(v, frame->east));
        lanes_store(angle + i, left, lanes_choose(turn < 0, turn + 2 * TW_PI, turn));
    }
}

void TW_ON_PATH(tw_locate)(const tw_frame *frame, size_t count, const double *lon,
                           const double *lat, tw_vector *vectors, double *arcs)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        const lane_vector v = lanes_vector_at(lanes_load(lon + i, left), lanes_load(lat + i, left));
        const lanes east = lanes_dot(v, frame->east), north = lanes_dot(v, frame->north);
        const lanes up = lanes_dot(v, frame->up);
        for (size_t k = 0; k < LANES && k < left; k++)
            vectors[i + k] = (tw_vector){east[k], north[k], up[k]};
        if (arcs)
            lanes_store(arcs + i, left, lanes_atan2(lanes_sqrt(east * east + north * north), up));
    }
}

void TW_ON_PATH(tw_walk)(const tw_frame *frame, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const size_t left = count - i;
        lanes north, east, out, up;
        lanes_sincospi(lanes_load(x + i, left) / TW_PI, &north, &east);
        lanes_sincospi(lanes_load(y + i, left) / TW_PI, &out, &up);
        lanes_store_place(
            x + i, y + i, left,
            lanes_combine(out * east, frame->east, out * north, frame->north, up, frame->up));
    }
}
