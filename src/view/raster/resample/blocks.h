/* Dividing a strip into blocks that each have one scale and a compact window in the source. A strip
 * that holds a pole would otherwise read the source's whole width, and be blurred by it. */
#ifndef TW_VIEW_RASTER_RESAMPLE_BLOCKS_H
#define TW_VIEW_RASTER_RESAMPLE_BLOCKS_H

#include "view/raster/resample/resample.h"

typedef struct {
    tw_input *input;
    tw_lookup *lookup;   /* filled */
    tw_window *window;   /* scratch */
    size_t window_bytes; /* the most that a window should take */
    tw_planes *tile;
    uint16_t opaque;
    const tw_resampler *resampler;
    CSLConstList options;
    tw_block_scratch *scratch;
} tw_painter;

/* Paints one source over what the tile holds. */
bool tw_paint_blocks(const tw_painter *painter, tw_error *error);

#endif
