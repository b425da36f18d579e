/* Nearest neighbour for any type, and bilinear for bytes, where every source pixel has a value.
 * GDAL's warper spends most of such a job on masks and copies that are not needed. */
#include <string.h>

#include <cpl_string.h>

#include "view/raster/resample/resample.h"

enum {
    WEIGHT_BITS = 11,
    ONE = 1 << WEIGHT_BITS
};

/* The pixels of one row that fall in the window, and the source pixel for each. */
typedef struct {
    size_t start, count;
    const double *x, *y;
    int32_t offset[TW_TILE];
    int32_t right[TW_TILE], down[TW_TILE]; /* weights out of ONE */
} run;

/* Finds the next run at or after `*column`, and moves that past it. */
static bool next_run(const tw_block *block, int row, int *column, run *found)
{
    const tw_patch window = block->window->patch;
    const tw_box box = {window.x, window.y, window.x + window.width - 1e-10,
                        window.y + window.height - 1e-10};
    const double *x = block->lookup->x + tw_lookup_index(block->lookup, 0, row);
    const double *y = block->lookup->y + tw_lookup_index(block->lookup, 0, row);
    const int end = block->patch.x + block->patch.width;
    int at = *column;
    while (at < end &&
           !(x[at] >= box.min_x && x[at] < box.max_x && y[at] >= box.min_y && y[at] < box.max_y))
        at++;
    const int start = at;
    while (at < end && x[at] >= box.min_x && x[at] < box.max_x && y[at] >= box.min_y &&
           y[at] < box.max_y)
        at++;
    found->start = (size_t)row * (size_t)block->tile->width + (size_t)start;
    found->count = (size_t)(at - start);
    found->x = x + start;
    found->y = y + start;
    *column = at;
    return at > start;
}

/* A constant size lets the compiler turn each copy into one move. */
static inline void gather(const run *pixels, const uint8_t *from, uint8_t *to, size_t size)
{
    for (size_t i = 0; i < pixels->count; i++)
        memcpy(to + i * size, from + (size_t)pixels->offset[i] * size, size);
}

static void paint_nearest(const tw_block *block, run *pixels)
{
    const tw_patch window = block->window->patch;
    /* The nudge is GDAL's, so that a centre on a boundary goes the same way. */
    for (size_t i = 0; i < pixels->count; i++)
        pixels->offset[i] = (int32_t)(pixels->y[i] - window.y + 1e-10) * window.width +
                            (int32_t)(pixels->x[i] - window.x + 1e-10);
    const size_t size = block->tile->pixel_bytes;
    for (int band = 0; band < block->tile->band_count; band++) {
        const uint8_t *from = tw_plane(&block->window->planes, band);
        uint8_t *to = tw_plane(block->tile, band) + pixels->start * size;
        if (size == 1)
            gather(pixels, from, to, 1);
        else if (size == 2)
            gather(pixels, from, to, 2);
        else if (size == 4)
            gather(pixels, from, to, 4);
        else
            gather(pixels, from, to, size);
    }
}

/* Splits a position into the pixel before it and the weight of the pixel after. */
static inline int32_t split(double position, int size, int32_t *weight)
{
    const int32_t last = (size - 1) * ONE;
    int32_t fixed = (int32_t)((position - 0.5) * ONE + 0.5);
    fixed = fixed < 0 ? 0 : fixed;
    fixed = fixed < last ? fixed : last - 1;
    *weight = fixed & (ONE - 1);
    return fixed >> WEIGHT_BITS;
}

static void paint_bilinear(const tw_block *block, run *pixels)
{
    const tw_patch window = block->window->patch;
    const size_t count = pixels->count;
    for (size_t i = 0; i < count; i++)
        pixels->offset[i] =
            split(pixels->y[i] - window.y, window.height, &pixels->down[i]) * window.width +
            split(pixels->x[i] - window.x, window.width, &pixels->right[i]);
    for (int band = 0; band < block->tile->band_count; band++) {
        const uint8_t *restrict from = tw_plane(&block->window->planes, band);
        uint8_t *restrict to = tw_plane(block->tile, band) + pixels->start;
        /* Fetching is kept apart from the arithmetic, which then runs on vectors. */
        uint8_t above[TW_TILE][2], below[TW_TILE][2];
        for (size_t i = 0; i < count; i++) {
            memcpy(above[i], from + pixels->offset[i], 2);
            memcpy(below[i], from + pixels->offset[i] + window.width, 2);
        }
        for (size_t i = 0; i < count; i++) {
            const float right = (float)pixels->right[i] * (1.0F / ONE);
            const float upper = (float)above[i][0] + right * (float)(above[i][1] - above[i][0]);
            const float lower = (float)below[i][0] + right * (float)(below[i][1] - below[i][0]);
            to[i] =
                (uint8_t)(int32_t)(upper + (float)pixels->down[i] * (1.0F / ONE) * (lower - upper) +
                                   0.5F);
        }
    }
}

bool tw_resample_fast(const tw_block *block)
{
    const tw_window *window = block->window;
    const bool nearest = block->resampler->algorithm == GRA_NearestNeighbour;
    const bool bilinear =
        block->resampler->algorithm == GRA_Bilinear && block->tile->type == GDT_Byte &&
        block->stretch.x == 1 && block->stretch.y == 1 && window->patch.width > 1 &&
        window->patch.height > 1 && window->patch.width + window->patch.height < INT32_MAX / ONE &&
        !CSLFetchNameValue(block->options, "XSCALE") &&
        !CSLFetchNameValue(block->options, "YSCALE");
    if (!(nearest || bilinear) || window->has_nodata || window->has_coverage ||
        CSLFetchBoolean(block->options, "USE_GENERAL_CASE", FALSE))
        return false;
    run pixels;
    for (int row = block->patch.y; row < block->patch.y + block->patch.height; row++)
        for (int column = block->patch.x; next_run(block, row, &column, &pixels);) {
            (nearest ? paint_nearest : paint_bilinear)(block, &pixels);
            uint16_t *coverage = block->tile->coverage + pixels.start;
            const uint16_t opaque = block->opaque;
            for (size_t i = 0; i < pixels.count; i++)
                coverage[i] = opaque;
        }
    return true;
}
