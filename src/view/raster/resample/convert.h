/* Between the types of pixels and the reals that are convolved, in which NaN means no value.
 * Part of convolve.h. */
#ifndef TW_VIEW_RASTER_RESAMPLE_CONVERT_H
#define TW_VIEW_RASTER_RESAMPLE_CONVERT_H

#include <math.h>

#include <gdal.h>

#include "view/raster/resample/pixel_lanes.h"

/* The integers that a real holds exactly, and the floating-point types likewise. */
#define SHORT_TYPES(X)                     \
    X(GDT_Byte, uint8_t, 0, UINT8_MAX)     \
    X(GDT_UInt16, uint16_t, 0, UINT16_MAX) \
    X(GDT_Int16, int16_t, INT16_MIN, INT16_MAX)

#ifdef TW_DOUBLE_PIXELS
#define INTEGER_TYPES(X)                   \
    SHORT_TYPES(X)                         \
    X(GDT_UInt32, uint32_t, 0, UINT32_MAX) \
    X(GDT_Int32, int32_t, INT32_MIN, INT32_MAX)
#define FLOATING_TYPES(X) X(GDT_Float32, float) X(GDT_Float64, double)
static const tw_real LARGEST_SAFE = 1e150; /* sums of squares of these do not overflow */
#else
#define INTEGER_TYPES(X) SHORT_TYPES(X)
#define FLOATING_TYPES(X) X(GDT_Float32, float)
static const tw_real LARGEST_SAFE = 1e30F; /* sums of these do not overflow */
#endif

#define LOAD_CASE(name, type)                                       \
    case name:                                                      \
        for (size_t i = 0; !valid && i < count; i++)                \
            to[i] = (tw_real)((const type *)from)[i];               \
        for (size_t i = 0; valid && i < count; i++) {               \
            const tw_real value = (tw_real)((const type *)from)[i]; \
            to[i] = valid[i] ? value : NAN;                         \
        }                                                           \
        break;
#define LOAD_INTEGER_CASE(name, type, least, greatest) LOAD_CASE(name, type)

/* `valid` may be NULL. */
static void load_reals(GDALDataType type, const void *from, const uint8_t *valid, size_t count,
                       tw_real *restrict to)
{
    switch (type) {
        INTEGER_TYPES(LOAD_INTEGER_CASE)
        FLOATING_TYPES(LOAD_CASE)
    default:
        break;
    }
}

/* Whether no pixel with a value is NaN, infinite or nearly so. */
static bool are_safe(const tw_real *values, const uint8_t *valid, size_t count)
{
    tw_whole unsafe = 0;
    for (size_t i = 0; !valid && i < count; i++)
        unsafe |= !((values[i] < LARGEST_SAFE) & (values[i] > -LARGEST_SAFE));
    for (size_t i = 0; valid && i < count; i++)
        unsafe |= (valid[i] != 0) & !((values[i] < LARGEST_SAFE) & (values[i] > -LARGEST_SAFE));
    return !unsafe;
}

/* Halves go up, as in GDAL. NaN gives `least`. */
PIXEL_INLINE tw_whole round_within(tw_real value, tw_whole least, tw_whole greatest)
{
    const tw_real above = value > (tw_real)least ? value : (tw_real)least;
    const tw_real within = above < (tw_real)greatest ? above : (tw_real)greatest;
    return (tw_whole)(within + ((tw_real)0.5 - (tw_real)least)) + least;
}

#define STORE_INTEGER_CASE(name, type, least, greatest)                    \
    case name:                                                             \
        for (size_t i = 0; i < count; i++) {                               \
            const tw_whole value = round_within(from[i], least, greatest); \
            const tw_whole old = ((const type *)to)[i];                    \
            ((type *)to)[i] = (type)(isnan(from[i]) ? old : value);        \
        }                                                                  \
        break;
#define STORE_FLOATING_CASE(name, type)                             \
    case name:                                                      \
        for (size_t i = 0; i < count; i++) {                        \
            const type old = ((const type *)to)[i];                 \
            ((type *)to)[i] = isnan(from[i]) ? old : (type)from[i]; \
        }                                                           \
        break;

#define STORE_ALL_INTEGERS_CASE(name, type, least, greatest)                       \
    case name:                                                                     \
        for (size_t i = 0; i < count; i++) {                                       \
            const tw_whole above = (tw_whole)(from[i] + ((tw_real)0.5 - (least))); \
            const tw_whole range = (tw_whole)(greatest) - (least);                 \
            const tw_whole within = above > 0 ? above : 0;                         \
            ((type *)to)[i] = (type)((within < range ? within : range) + (least)); \
        }                                                                          \
        break;
#define STORE_ALL_FLOATING_CASE(name, type)  \
    case name:                               \
        for (size_t i = 0; i < count; i++)   \
            ((type *)to)[i] = (type)from[i]; \
        break;

/* For means of whole kernels, which are never NaN, nor far outside the type's range. */
static void store_all_reals(GDALDataType type, const tw_real *from, size_t count, void *restrict to)
{
    switch (type) {
        INTEGER_TYPES(STORE_ALL_INTEGERS_CASE)
        FLOATING_TYPES(STORE_ALL_FLOATING_CASE)
    default:
        break;
    }
}

/* Leaves alone the pixels that get no value. */
static void store_reals(GDALDataType type, const tw_real *from, size_t count, void *restrict to)
{
    switch (type) {
        INTEGER_TYPES(STORE_INTEGER_CASE)
        FLOATING_TYPES(STORE_FLOATING_CASE)
    default:
        break;
    }
}

#endif
