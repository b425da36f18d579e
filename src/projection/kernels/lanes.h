/* Several doubles at once, on whichever instruction set this file is compiled for. */
#ifndef TW_PROJECTION_KERNELS_LANES_H
#define TW_PROJECTION_KERNELS_LANES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include <sleef.h>

#include "base/sphere.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 8
#define SLEEF(name) Sleef_##name##d8_u35avx512f
#define lanes_sqrt _mm512_sqrt_pd
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 4
#define SLEEF(name) Sleef_##name##d4_u35avx2
#define lanes_sqrt _mm256_sqrt_pd
#elif defined(__SSE2__)
#include <emmintrin.h>
#define LANES 2
#define SLEEF(name) Sleef_##name##d2_u35sse2
#define lanes_sqrt _mm_sqrt_pd
#elif defined(__aarch64__)
#include <arm_neon.h>
#define LANES 2
#define SLEEF(name) Sleef_##name##d2_u35
#define lanes_sqrt vsqrtq_f64
#else
#define LANES 1
#endif

typedef double lanes __attribute__((vector_size(8 * LANES)));
typedef int64_t lane_mask __attribute__((vector_size(8 * LANES)));

typedef struct {
    lanes x, y, z;
} lane_vector;

#define LANE_INLINE static inline __attribute__((always_inline))

/* lanes_sincospi gives the sine and cosine of π·turns. */
#if LANES > 1
#define lanes_asin SLEEF(asin)
#define lanes_atan2 SLEEF(atan2)

LANE_INLINE void lanes_sincospi(lanes turns, lanes *sine, lanes *cosine)
{
    const __typeof__(SLEEF(sincospi)(turns)) both = SLEEF(sincospi)(turns);
    *sine = both.x;
    *cosine = both.y;
}
#else
#define lanes_sqrt(a) ((lanes){sqrt((a)[0])})
#define lanes_asin(a) ((lanes){Sleef_asin_u35((a)[0])})
#define lanes_atan2(a, b) ((lanes){Sleef_atan2_u35((a)[0], (b)[0])})

LANE_INLINE void lanes_sincospi(lanes turns, lanes *sine, lanes *cosine)
{
    const Sleef_double2 both = Sleef_sincospi_u35(turns[0]);
    *sine = (lanes){both.x};
    *cosine = (lanes){both.y};
}
#endif

LANE_INLINE lanes lanes_all(double value)
{
    return value - (lanes){0};
}

LANE_INLINE lanes lanes_choose(lane_mask where, lanes yes, lanes no)
{
    return (lanes)((where & (lane_mask)yes) | (~where & (lane_mask)no));
}

LANE_INLINE lanes lanes_keep(lane_mask where, lanes values)
{
    return lanes_choose(where, values, lanes_all(NAN));
}

LANE_INLINE lanes lanes_abs(lanes a)
{
    return (lanes)((lane_mask)a & INT64_MAX);
}

LANE_INLINE lanes lanes_min(lanes a, lanes b)
{
    return lanes_choose(a < b, a, b);
}

LANE_INLINE lanes lanes_max(lanes a, lanes b)
{
    return lanes_choose(a > b, a, b);
}

LANE_INLINE bool lanes_any(lane_mask mask)
{
#if defined(__AVX512F__)
    return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(__AVX2__)
    return _mm256_movemask_pd((__m256d)mask) != 0;
#else
    return (mask[0] | mask[LANES - 1]) != 0;
#endif
}

/* Loads up to LANES of the `left` values. Spare lanes repeat the first, so they cost no steps. */
LANE_INLINE lanes lanes_load(const double *from, size_t left)
{
    lanes values = lanes_all(from[0]);
    if (left >= LANES)
        memcpy(&values, from, sizeof values);
    else
        for (size_t i = 1; i < LANES; i++)
            values[i] = from[i < left ? i : 0];
    return values;
}

LANE_INLINE void lanes_store(double *to, size_t left, lanes values)
{
    if (left >= LANES)
        memcpy(to, &values, sizeof values);
    else
        for (size_t i = LANES; i-- > 0;)
            to[i < left ? i : 0] = values[i];
}

LANE_INLINE lanes lanes_dot(lane_vector a, tw_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* p·a + q·b + r·c */
LANE_INLINE lane_vector lanes_combine(lanes p, tw_vector a, lanes q, tw_vector b, lanes r,
                                      tw_vector c)
{
    return (lane_vector){p * a.x + q * b.x + r * c.x, p * a.y + q * b.y + r * c.y,
                         p * a.z + q * b.z + r * c.z};
}

/* NaN beyond the poles. */
LANE_INLINE lane_vector lanes_vector_at(lanes lon, lanes lat)
{
    lanes sin_lon, cos_lon, sin_lat, cos_lat;
    lanes_sincospi(lon * (1.0 / 180), &sin_lon, &cos_lon);
    lanes_sincospi(lat * (1.0 / 180), &sin_lat, &cos_lat);
    cos_lat = lanes_keep(lanes_abs(lat) <= 90, cos_lat);
    return (lane_vector){cos_lat * cos_lon, cos_lat * sin_lon, sin_lat};
}

LANE_INLINE void lanes_store_place(double *lon, double *lat, size_t left, lane_vector v)
{
    lanes_store(lon, left, lanes_atan2(v.y, v.x) / TW_DEGREE);
    lanes_store(lat, left, lanes_atan2(v.z, lanes_sqrt(v.x * v.x + v.y * v.y)) / TW_DEGREE);
}

/* The arc from `v` to `to`, from the shorter of the chords to `to` and to its antipode. */
LANE_INLINE lanes lanes_arc(lane_vector v, tw_vector to)
{
    const lane_mask near = lanes_dot(v, to) >= 0;
    const lanes side = lanes_choose(near, lanes_all(1), lanes_all(-1));
    const lane_vector chord = {v.x - side * to.x, v.y - side * to.y, v.z - side * to.z};
    const lanes length = lanes_sqrt(chord.x * chord.x + chord.y * chord.y + chord.z * chord.z);
    const lanes arc = 2 * lanes_asin(0.5 * length);
    return lanes_choose(near, arc, TW_PI - arc);
}

/* Σ (-t)ⁿ / (2n + first)!, to full precision for t up to π². The even and odd terms are summed
 * apart, which halves the chain of dependent steps. */
LANE_INLINE lanes lanes_factorial_series(lanes t, int first)
{
    enum {
        TERMS = 14
    };
    double coefficient[TERMS] = {1};
#pragma GCC unroll 16
    for (int n = 1; n < TERMS; n++)
        coefficient[n] = coefficient[n - 1] / ((2 * n + first) * (2 * n + first - 1));
    const lanes square = t * t;
    lanes even = lanes_all(coefficient[TERMS - 2]);
    lanes odd = lanes_all(coefficient[TERMS - 1]);
#pragma GCC unroll 16
    for (int n = TERMS - 4; n >= 0; n -= 2) {
        even = even * square + coefficient[n];
        odd = odd * square + coefficient[n + 1];
    }
    return even - t * odd;
}

/* cos √t and sin √t / √t, which are smooth through t = 0. */
LANE_INLINE lanes lanes_cos_root(lanes t)
{
    return lanes_factorial_series(t, 0);
}

LANE_INLINE lanes lanes_sinc_root(lanes t)
{
    return lanes_factorial_series(t, 1);
}

#endif
