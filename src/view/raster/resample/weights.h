/* The weights that a row of pixels gives to the source's columns and rows. Part of convolve.h.
 * Every loop here runs along the row, so that the compiler puts it on vectors. */
#ifndef TW_VIEW_RASTER_RESAMPLE_WEIGHTS_H
#define TW_VIEW_RASTER_RESAMPLE_WEIGHTS_H

#include "view/raster/resample/footprints.h"
#include "view/raster/resample/loops.h"
#include "view/raster/resample/pixel_lanes.h"

/* A tap is one of the neighbouring columns, or rows, that a pixel draws on. Taps never leave the
 * window: near its edge they are moved inwards, and those out of reach have no weight. */
typedef struct {
    int taps;
    int32_t first[TW_TILE];
    tw_real *weights;     /* a row of `stride` for each tap */
    tw_real sum[TW_TILE]; /* of a pixel's weights */
} axis_weights;

typedef struct {
    int count;     /* pixels, rounded up to whole vectors */
    size_t stride; /* a little more, so that the taps do not compete for one set of the cache */
    axis_weights across, down;
    int32_t offsets[TW_TILE]; /* in the window, of the first tap of both */
    tw_real sum[TW_TILE];     /* of all a pixel's weights; NaN if they will not serve */
    tw_real reciprocal[TW_TILE];
} row_weights;

/* One axis of a kernel over one window. */
typedef struct {
    GDALResampleAlg algorithm;
    double radius, stretch;
    int origin, size;
    bool whole_only; /* a kernel that the window's edge would cut does not serve */
    bool all_inside; /* every lane of every vector has a position in the window */
} kernel_axis;

/* In source pixels. */
static inline double kernel_reach(kernel_axis kernel)
{
    const double reach = kernel.radius * kernel.stretch;
    return kernel.algorithm == GRA_CubicSpline ? ceil(reach) : reach;
}

static inline int kernel_taps(kernel_axis kernel)
{
    return (int)ceil(2 * kernel_reach(kernel));
}

PIXEL_INLINE tw_real magnitude(tw_real value)
{
    return _Generic(value, float : fabsf, double : fabs)(value);
}

PIXEL_INLINE tw_real at_least_zero(tw_real value)
{
    return value > 0 ? value : 0;
}

PIXEL_INLINE tw_real triangle(tw_real distance)
{
    return at_least_zero(1 - distance);
}

/* Keys (1981), "Cubic convolution interpolation for digital image processing", with a = -1/2. */
PIXEL_INLINE tw_real keys_cubic(tw_real distance)
{
    const tw_real inner = ((tw_real)1.5 * distance - (tw_real)2.5) * distance * distance + 1;
    const tw_real rest = at_least_zero(2 - distance);
    return distance < 1 ? inner : (tw_real)0.5 * rest * rest * (1 - distance);
}

/* Six times the cubic B-spline. */
PIXEL_INLINE tw_real cubic_spline(tw_real distance)
{
    const tw_real outer = at_least_zero(2 - distance);
    const tw_real inner = at_least_zero(1 - distance);
    return outer * outer * outer - 4 * inner * inner * inner;
}

/* sinc(d) sinc(d/3). With u = πd/3 and s = sin(u)/u, the sine of a triple angle makes that
 * s²(1 - 4u²s²/3), and Taylor's series gives s with no division. */
PIXEL_INLINE tw_real lanczos(tw_real distance)
{
    /* Enough for the precision of the type, as far as u = π. */
    const int terms = sizeof(tw_real) == sizeof(float) ? 9 : 14;
    /* Marks a tap that is within reach, even at a zero of the kernel. */
    const tw_real trace = (tw_real)1e-15;
    const tw_real square = distance * distance * (tw_real)(M_PI * M_PI / 9);
    tw_real s = 1;
#pragma GCC unroll 14
    for (int n = terms; n > 0; n--)
        s = 1 - s * (square * (tw_real)(1.0 / (2 * n * (2 * n + 1))));
    const tw_real weight = s * s * (1 - (tw_real)(4.0 / 3) * square * s * s);
    return distance <= 3 ? weight + trace : 0;
}

/* `start` is how far each pixel's first tap is from its position. */
PIXEL_INLINE void weigh_taps(axis_weights *axis, const row_weights *row, const tw_real *start,
                             tw_real scale, tw_real (*kernel)(tw_real distance))
{
    const int count = row->count;
    tw_real *restrict sum = axis->sum;
    for (int tap = 0; tap < axis->taps; tap++) {
        tw_real *restrict weights = axis->weights + (size_t)tap * row->stride;
        for (int i = 0; i < count; i++) {
            weights[i] = kernel(magnitude((start[i] + (tw_real)tap) * scale));
            sum[i] += weights[i];
        }
    }
}

/* The same in one pass, for a kernel that is not stretched. */
PIXEL_INLINE void weigh_few_taps(axis_weights *axis, const row_weights *row, const tw_real *start,
                                 int taps, tw_real (*kernel)(tw_real distance))
{
    const int count = row->count;
    const size_t stride = row->stride;
    tw_real *restrict weights = axis->weights;
    tw_real *restrict sum = axis->sum;
    for (int i = 0; i < count; i++) {
        tw_real total = sum[i];
#pragma GCC unroll 4
        for (int tap = 0; tap < taps; tap++) {
            const tw_real weight = kernel(magnitude(start[i] + (tw_real)tap));
            weights[(size_t)tap * stride + (size_t)i] = weight;
            total += weight;
        }
        sum[i] = total;
    }
}

/* In GDAL 3.6, the last cubic of a stretched spline runs on below zero to the last whole tap. */
static void add_spline_tail(axis_weights *axis, const row_weights *row, const tw_real *start,
                            tw_real scale, tw_real reach)
{
    const int count = row->count;
    for (int tap = 0; tap < axis->taps; tap++) {
        tw_real *restrict weights = axis->weights + (size_t)tap * row->stride;
        for (int i = 0; i < count; i++) {
            const tw_real offset = start[i] + (tw_real)tap;
            const tw_real beyond = offset <= reach ? at_least_zero(offset * scale - 2) : 0;
            weights[i] -= beyond * beyond * beyond;
            axis->sum[i] -= beyond * beyond * beyond;
        }
    }
}

/* `positions` are in the source, and count only where `centres` is not negative. */
static void weigh_by_kernel(axis_weights *axis, const row_weights *row, kernel_axis kernel,
                            const double *positions, const int32_t *centres)
{
    const int count = row->count;
    const int taps = axis->taps;
    const int last = kernel.size - taps;
    /* Adding `taps` keeps the number positive, so that truncating it rounds down. */
    const double shift = 0.5 - kernel_reach(kernel) + taps;
    const tw_real when_cut = kernel.whole_only ? NAN : 0;
    /* GDAL 3.6 centres a stretched Lanczos kernel on the pixel before the position. */
    const bool snaps = kernel.algorithm == GRA_Lanczos && kernel.stretch > 1;
    const bool all_inside = kernel.all_inside && !snaps;
    double own_places[TW_TILE];
    tw_real start[TW_TILE];
    for (int i = 0; !all_inside && i < count; i++) {
        const double place = positions[i];
        own_places[i] = centres[i] >= 0 ? place : kernel.origin;
    }
    for (int i = 0; snaps && i < count; i++)
        own_places[i] = floor(own_places[i] - 0.5) + 0.5;
    const double *places = all_inside ? positions : own_places;
    for (int i = 0; i < count; i++) {
        const double place = places[i] - kernel.origin;
        const int32_t wanted = (int32_t)(place + shift) - taps;
        const int32_t inside = wanted > 0 ? wanted : 0;
        const int32_t first = inside < last ? inside : last;
        axis->first[i] = first;
        axis->sum[i] = first == wanted ? 0 : when_cut;
        start[i] = (tw_real)(first - place + 0.5);
    }
    const tw_real scale = (tw_real)(1 / kernel.stretch);
    if (kernel.algorithm == GRA_Bilinear && taps == 2)
        weigh_few_taps(axis, row, start, 2, triangle);
    else if (kernel.algorithm == GRA_Cubic && taps == 4)
        weigh_few_taps(axis, row, start, 4, keys_cubic);
    else if (kernel.algorithm == GRA_Bilinear)
        weigh_taps(axis, row, start, scale, triangle);
    else if (kernel.algorithm == GRA_Cubic)
        weigh_taps(axis, row, start, scale, keys_cubic);
    else if (kernel.algorithm == GRA_CubicSpline)
        weigh_taps(axis, row, start, scale, cubic_spline);
    else
        weigh_taps(axis, row, start, scale, lanczos);
    if (kernel.algorithm == GRA_CubicSpline && kernel.stretch > 1)
        add_spline_tail(axis, row, start, scale, (tw_real)kernel_reach(kernel));
}

static void weigh_by_area(axis_weights *axis, const row_weights *row, const tw_spans *spans,
                          int size)
{
    const int count = row->count;
    const int last = size - axis->taps;
    for (int i = 0; i < count; i++) {
        axis->first[i] = spans->first[i] < last ? spans->first[i] : last;
        axis->sum[i] = 0;
    }
    for (int tap = 0; tap < axis->taps; tap++) {
        tw_real *restrict weights = axis->weights + (size_t)tap * row->stride;
        for (int i = 0; i < count; i++) {
            const int32_t at = axis->first[i] + tap;
            const tw_real part = (tw_real)spans->head[i];
            const tw_real head = at + 1 == spans->end[i] ? 1 : part;
            const tw_real tail = (tw_real)spans->tail[i];
            const tw_real later = at + 1 == spans->end[i] ? tail : 1;
            const tw_real weight = at == spans->first[i] ? head : later;
            weights[i] = ((at >= spans->first[i]) & (at < spans->end[i])) ? weight : 0;
            axis->sum[i] += weights[i];
        }
    }
}

/* Each pixel of the window takes `step` reals. */
static void join_axes(row_weights *restrict row, int width, int step, const int32_t *centres)
{
    const int count = row->count;
    for (int i = 0; i < count; i++) {
        const tw_real sum = row->across.sum[i] * row->down.sum[i];
        row->offsets[i] = (row->down.first[i] * width + row->across.first[i]) * step;
        row->sum[i] = centres[i] >= 0 ? sum : NAN;
        row->reciprocal[i] = 1 / row->sum[i];
    }
}

/* Sets the number of taps, and finds room for their weights. */
static bool shape_weights(row_weights *row, int count, int columns, int rows, tw_buffer *storage,
                          tw_error *error)
{
    row->count = (count + PIXEL_LANES - 1) / PIXEL_LANES * PIXEL_LANES;
    row->stride = (size_t)row->count + PIXEL_LANES;
    row->across.taps = columns;
    row->down.taps = rows;
    if (!tw_buffer_reserve(storage,
                           (size_t)(columns + rows) * row->stride * sizeof(tw_real) + VECTOR_BYTES,
                           error))
        return false;
    const size_t skip = VECTOR_BYTES - (uintptr_t)storage->bytes % VECTOR_BYTES;
    row->across.weights = (tw_real *)((uint8_t *)storage->bytes + skip);
    row->down.weights = row->across.weights + (size_t)columns * row->stride;
    return true;
}

#endif
