/* Nearest neighbour, which copies pixels of any type. */
#include "view/raster/resample/loops.h"
#include "view/raster/resample/pixel_lanes.h"

/* A constant size lets the compiler turn each copy into one move. */
PIXEL_INLINE void copy_pixels(const int32_t *centres, size_t count, bool all, const uint8_t *valid,
                              const uint8_t *from, uint8_t *restrict to, size_t size)
{
    if (all && !valid) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * size, from + (size_t)centres[i] * size, size);
        return;
    }
    for (size_t i = 0; i < count; i++)
        if (centres[i] >= 0 && (!valid || valid[centres[i]]))
            memcpy(to + i * size, from + (size_t)centres[i] * size, size);
}

static void paint_row(const tw_block *block, int row)
{
    int32_t centres[TW_TILE];
    const size_t count = (size_t)block->patch.width;
    const size_t found = (size_t)tw_find_centres(block, row, centres);
    if (found == 0)
        return;
    const tw_validity *validity = &block->scratch->validity;
    const size_t start = tw_block_row_start(block, row);
    const size_t size = block->tile->pixel_bytes;
    for (int band = 0; band < block->tile->band_count; band++) {
        const uint8_t *valid = validity->bands ? tw_validity_of(validity, band) : NULL;
        const uint8_t *from = tw_plane(&block->window->planes, band);
        uint8_t *to = tw_plane(block->tile, band) + start * size;
        if (size == 1)
            copy_pixels(centres, count, found == count, valid, from, to, 1);
        else if (size == 2)
            copy_pixels(centres, count, found == count, valid, from, to, 2);
        else if (size == 4)
            copy_pixels(centres, count, found == count, valid, from, to, 4);
        else if (size == 8)
            copy_pixels(centres, count, found == count, valid, from, to, 8);
        else
            copy_pixels(centres, count, found == count, valid, from, to, size);
    }
    uint16_t *coverage = block->tile->coverage + start;
    const uint16_t opaque = block->opaque;
    for (size_t i = 0; i < count; i++)
        coverage[i] = centres[i] >= 0 ? opaque : coverage[i];
}

tw_loop_result TW_ON_PATH(tw_nearest)(const tw_block *block, tw_error *error)
{
    (void)error;
    for (int row = block->patch.y; row < block->patch.y + block->patch.height; row++)
        paint_row(block, row);
    return TW_LOOP_PAINTED;
}
