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
#define lanes_atan2 SLEEF(atan2)

LANE_INLINE void lanes_sincospi(lanes turns, lanes *sine, lanes *cosine)
{
    const __typeof__(SLEEF(sincospi)(turns)) both = SLEEF(sincospi)(turns);
    *sine = both.x;
    *cosine = both.y;
}
#else
#define lanes_sqrt(a) ((lanes){sqrt((a)[0])})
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

LANE_INLINE lane_mask lanes_index(void)
{
    lane_mask index;
    for (int i = 0; i < LANES; i++)
        index[i] = i;
    return index;
}

/* Loads up to LANES of the `left` values. Spare lanes repeat the first, so they cost no steps. */
LANE_INLINE lanes lanes_load(const double *from, size_t left)
{
    lanes values = lanes_all(from[0]);
    if (left >= LANES)
        memcpy(&values, from, sizeof values);
    else
        /* Setting single lanes would go through memory, and stall. */
        for (size_t i = 1; i < left; i++)
            values = lanes_choose(lanes_index() == (int64_t)i, lanes_all(from[i]), values);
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

/* For an even number of coefficients, lowest first. The even and odd terms are summed apart, which
 * halves the chain of dependent steps. */
LANE_INLINE lanes lanes_polynomial(lanes t, const double *coefficients, int count)
{
    const lanes square = t * t;
    lanes even = lanes_all(coefficients[count - 2]);
    lanes odd = lanes_all(coefficients[count - 1]);
#pragma GCC unroll 16
    for (int n = count - 4; n >= 0; n -= 2) {
        even = even * square + coefficients[n];
        odd = odd * square + coefficients[n + 1];
    }
    return even + t * odd;
}

/* The sine and arcsine below are written out because they are most of a trimetric kernel's work.
 * SLEEF's are calls, which cannot overlap, and reduce their arguments a second time. Both are
 * x + x³·P(x²), where P interpolates at the Chebyshev nodes, and are good to the last bit or two.
 */

/* For up to 90° either way. */
LANE_INLINE lanes lanes_sin_degrees(lanes degrees)
{
    static const double coefficients[8] = {-0.16666666666666666,    0.008333333333333316,
                                           -0.00019841269841254974, 2.7557319219163234e-06,
                                           -2.5052107616996182e-08, 1.6058977312464087e-10,
                                           -7.643970296798575e-13,  2.731444766986426e-15};
    const lanes x = degrees * TW_DEGREE;
    const lanes square = x * x;
    return x + x * square * lanes_polynomial(square, coefficients, 8);
}

/* For x up to 1/2, with its square. */
LANE_INLINE lanes lanes_asin_small(lanes x, lanes square)
{
    static const double coefficients[12] = {
        0.1666666666666665,   0.07500000000020764,  0.044642857103423646,  0.03038194736709848,
        0.022372047631744524, 0.017355259955786052, 0.013929652902330275,  0.011875494382605649,
        0.007802949477524304, 0.01603551434857211,  -0.010749050338604004, 0.028169218059988954};
    return x + x * square * lanes_polynomial(square, coefficients, 12);
}

/* NaN beyond the poles. */
LANE_INLINE lane_vector lanes_vector_at(lanes lon, lanes lat)
{
    /* Adding this rounds to a whole number, and leaves it in the lowest bits. */
    const double rounder = 0x1.8p52;
    const lanes half_turns = lon * (1.0 / 180) + rounder;
    const lanes reduced = lon - 180 * (half_turns - rounder);
    const lane_mask sign_if_odd = -((lane_mask)half_turns & 1) & INT64_MIN;
    const lanes cos_lat = lanes_keep(lanes_abs(lat) <= 90, lanes_sin_degrees(90 - lanes_abs(lat)));
    const lanes width = (lanes)((lane_mask)cos_lat ^ sign_if_odd);
    return (lane_vector){width * lanes_sin_degrees(90 - lanes_abs(reduced)),
                         width * lanes_sin_degrees(reduced), lanes_sin_degrees(lat)};
}

LANE_INLINE void lanes_store_place(double *lon, double *lat, size_t left, lane_vector v)
{
    lanes_store(lon, left, lanes_atan2(v.y, v.x) * (180 / TW_PI));
    lanes_store(lat, left, lanes_atan2(v.z, lanes_sqrt(v.x * v.x + v.y * v.y)) * (180 / TW_PI));
}

/* The arc from `v` to `to`. Within 60° of that or of its antipode, the cosine has too few digits,
 * and the chord is used. */
LANE_INLINE lanes lanes_arc(lane_vector v, tw_vector to)
{
    const lanes cosine = lanes_dot(v, to);
    const lanes side = (lanes)(((lane_mask)cosine & INT64_MIN) | (lane_mask)lanes_all(1));
    const lane_vector chord = {v.x - side * to.x, v.y - side * to.y, v.z - side * to.z};
    const lanes haversine = 0.25 * (chord.x * chord.x + chord.y * chord.y + chord.z * chord.z);
    const lane_mask by_cosine = haversine > 0.25;
    const lanes angle =
        lanes_asin_small(lanes_choose(by_cosine, lanes_abs(cosine), lanes_sqrt(haversine)),
                         lanes_choose(by_cosine, cosine * cosine, haversine));
    const lanes acute = lanes_choose(by_cosine, TW_PI / 2 - angle, angle + angle);
    return (TW_PI / 2 - TW_PI / 2 * side) + side * acute;
}

enum {
    LANES_FULL_SERIES = 14 /* terms, which give full precision for t up to π² */
};

/* Σ (-t)ⁿ / (2n + first)!, to an even number of terms. */
LANE_INLINE lanes lanes_factorial_series(lanes t, int first, int terms)
{
    double coefficients[LANES_FULL_SERIES] = {1};
#pragma GCC unroll 16
    for (int n = 1; n < terms; n++)
        coefficients[n] = -coefficients[n - 1] / ((2 * n + first) * (2 * n + first - 1));
    return lanes_polynomial(t, coefficients, terms);
}

/* cos √t and sin √t / √t, which are smooth through t = 0. */
LANE_INLINE lanes lanes_cos_root(lanes t)
{
    return lanes_factorial_series(t, 0, LANES_FULL_SERIES);
}

LANE_INLINE lanes lanes_sinc_root(lanes t)
{
    return lanes_factorial_series(t, 1, LANES_FULL_SERIES);
}

#endif
