/* Our own resampling loops. Each paints a block as GDAL's warper would, to within rounding. */
#ifndef TW_VIEW_RASTER_RESAMPLE_LOOPS_H
#define TW_VIEW_RASTER_RESAMPLE_LOOPS_H

#include "projection/kernels/simd.h"
#include "view/raster/resample/resample.h"

typedef enum {
    TW_LOOP_PAINTED,
    TW_LOOP_DECLINED, /* nothing was done, and GDAL's warper must do it */
    TW_LOOP_FAILED
} tw_loop_result;

/* The block's scratch holds the validity of its window. */
typedef tw_loop_result tw_pixel_loop(const tw_block *block, tw_error *error);

/* The loops that are compiled once for each instruction set. */
typedef struct {
    const char *name;
    tw_biquadratic_loop *fill_biquadratic;
    tw_validity_loop *find_validity;
    tw_pixel_loop *nearest, *convolve_floats, *convolve_doubles;
} tw_pixel_loops;

/* Those of the instruction set that tw_simd_select chooses. */
const tw_pixel_loops *tw_pixel_loops_select(void);

#define TW_DECLARE_PIXEL_LOOPS(path)                \
    tw_biquadratic_loop tw_biquadratic_fill_##path; \
    tw_validity_loop tw_validity_find_##path;       \
    tw_pixel_loop tw_nearest_##path, tw_convolve_floats_##path, tw_convolve_doubles_##path

TW_DECLARE_PIXEL_LOOPS(baseline);
TW_DECLARE_PIXEL_LOOPS(avx2);
TW_DECLARE_PIXEL_LOOPS(avx512);

/* Mode, minimum, maximum and the quartiles. */
tw_pixel_loop tw_rank;

/* Source pixels. GDAL adds this to a position, so that one on an edge goes to the later pixel. */
#define TW_EDGE_NUDGE 1e-10

/* The index in the window of the pixel under each centre of a row of the block; -1 if there is
 * none, or it has no value. Returns how many have one. */
static inline int tw_find_centres(const tw_block *block, int row, int32_t *restrict centres)
{
    const tw_patch window = block->window->patch;
    const size_t start = tw_lookup_index(block->lookup, block->patch.x, row);
    const double *xs = block->lookup->x + start;
    const double *ys = block->lookup->y + start;
    const int count = block->patch.width;
    const uint8_t *valid = block->scratch->validity.any;
    for (int i = 0; block->is_inside && i < count; i++)
        centres[i] = (int32_t)(ys[i] - window.y + TW_EDGE_NUDGE) * window.width +
                     (int32_t)(xs[i] - window.x + TW_EDGE_NUDGE);
    if (block->is_inside && !valid)
        return count;
    for (int i = 0; !block->is_inside && i < count; i++) {
        const double x = xs[i] - window.x + TW_EDGE_NUDGE;
        const double y = ys[i] - window.y + TW_EDGE_NUDGE;
        const bool inside =
            (x >= TW_EDGE_NUDGE) & (x < window.width) & (y >= TW_EDGE_NUDGE) & (y < window.height);
        centres[i] = (int32_t)(inside ? y : 0) * window.width + (int32_t)(inside ? x : -1);
    }
#pragma GCC unroll 4
    for (int i = 0; valid && i < count; i++) {
        const int32_t lacks = valid[centres[i] > 0 ? centres[i] : 0] - 1; /* 0, or all ones */
        centres[i] |= lacks;
    }
    int found = 0;
    for (int i = 0; i < count; i++)
        found += centres[i] >= 0;
    return found;
}

/* The index in the tile of the first pixel of a row of the block. */
static inline size_t tw_block_row_start(const tw_block *block, int row)
{
    return (size_t)row * (size_t)block->tile->width + (size_t)block->patch.x;
}

#endif
