/* Several pixels at once, on whichever instruction set this file is compiled for. They are floats,
 * or doubles if TW_DOUBLE_PIXELS is defined. */
#ifndef TW_VIEW_RASTER_RESAMPLE_PIXEL_LANES_H
#define TW_VIEW_RASTER_RESAMPLE_PIXEL_LANES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

#ifdef TW_DOUBLE_PIXELS
typedef double tw_real;
typedef int64_t tw_whole;
#else
typedef float tw_real;
typedef int32_t tw_whole;
#endif

typedef tw_real reals __attribute__((vector_size(VECTOR_BYTES)));
typedef tw_whole reals_mask __attribute__((vector_size(VECTOR_BYTES)));

enum {
    PIXEL_LANES = VECTOR_BYTES / sizeof(tw_real),
    QUAD = 4
};

#define PIXEL_INLINE static inline __attribute__((always_inline))

PIXEL_INLINE reals reals_load(const tw_real *from)
{
    reals values;
    memcpy(&values, from, sizeof values);
    return values;
}

PIXEL_INLINE void reals_store(tw_real *to, reals values)
{
    memcpy(to, &values, sizeof values);
}

/* Zero in the other lanes. */
PIXEL_INLINE reals reals_keep(reals_mask where, reals values)
{
    return (reals)(where & (reals_mask)values);
}

PIXEL_INLINE reals reals_choose(reals_mask where, reals yes, reals no)
{
    return (reals)((where & (reals_mask)yes) | (~where & (reals_mask)no));
}

PIXEL_INLINE reals_mask reals_are_numbers(reals values)
{
    const reals same = values;
    return values == same;
}

PIXEL_INLINE bool reals_any(reals_mask mask)
{
#if defined(__AVX512F__)
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(__AVX2__)
    return !_mm256_testz_si256((__m256i)mask, (__m256i)mask);
#else
    tw_whole any = 0;
    for (int lane = 0; lane < PIXEL_LANES; lane++)
        any |= mask[lane];
    return any != 0;
#endif
}

#if defined(__SSE2__) && !defined(TW_DOUBLE_PIXELS)

#if defined(__AVX512F__)
#define INTRINSIC(name) _mm512_##name
#elif defined(__AVX2__)
#define INTRINSIC(name) _mm256_##name
#else
#define INTRINSIC(name) _mm_##name
#endif

/* Four neighbours from every fourth offset. */
PIXEL_INLINE reals load_quads(const tw_real *from, const int32_t *offsets)
{
    const __m128 first = _mm_loadu_ps(from + offsets[0]);
#if defined(__AVX512F__)
    __m512 quads = _mm512_castps128_ps512(first);
    quads = _mm512_insertf32x4(quads, _mm_loadu_ps(from + offsets[4]), 1);
    quads = _mm512_insertf32x4(quads, _mm_loadu_ps(from + offsets[8]), 2);
    return _mm512_insertf32x4(quads, _mm_loadu_ps(from + offsets[12]), 3);
#elif defined(__AVX2__)
    return _mm256_insertf128_ps(_mm256_castps128_ps256(first), _mm_loadu_ps(from + offsets[4]), 1);
#else
    return first;
#endif
}

/* Lane `i` of `taps[k]` becomes `from[offsets[i] + k]`. Loading neighbours together and
 * transposing them takes a quarter of the loads of a gather instruction. */
PIXEL_INLINE void gather_quads(const tw_real *from, const int32_t *offsets, reals taps[QUAD])
{
    const reals a = load_quads(from, offsets), b = load_quads(from, offsets + 1);
    const reals c = load_quads(from, offsets + 2), d = load_quads(from, offsets + 3);
    const reals low_ab = INTRINSIC(unpacklo_ps)(a, b), low_cd = INTRINSIC(unpacklo_ps)(c, d);
    const reals high_ab = INTRINSIC(unpackhi_ps)(a, b), high_cd = INTRINSIC(unpackhi_ps)(c, d);
    taps[0] = INTRINSIC(shuffle_ps)(low_ab, low_cd, _MM_SHUFFLE(1, 0, 1, 0));
    taps[1] = INTRINSIC(shuffle_ps)(low_ab, low_cd, _MM_SHUFFLE(3, 2, 3, 2));
    taps[2] = INTRINSIC(shuffle_ps)(high_ab, high_cd, _MM_SHUFFLE(1, 0, 1, 0));
    taps[3] = INTRINSIC(shuffle_ps)(high_ab, high_cd, _MM_SHUFFLE(3, 2, 3, 2));
}

#else

PIXEL_INLINE void gather_quads(const tw_real *from, const int32_t *offsets, reals taps[QUAD])
{
    for (int k = 0; k < QUAD; k++) {
        reals tap = {0};
#pragma GCC unroll 8
        for (int lane = 0; lane < PIXEL_LANES; lane++)
            tap[lane] = from[offsets[lane] + k];
        taps[k] = tap;
    }
}

#endif

#endif
