/* Which pixels have their centres inside some polygons. */
#ifndef TW_VIEW_RASTER_MASK_H
#define TW_VIEW_RASTER_MASK_H

#include <stdint.h>

#include "geometry/edges.h"
#include "view/raster/grid.h"

/* Threads may share one. */
typedef struct {
    tw_paths rings;
    tw_edges edges;
    double slack; /* a centre this near an edge, in x and in y, is inside too */
} tw_mask;

typedef enum {
    TW_NO_PIXELS,
    TW_SOME_PIXELS,
    TW_ALL_PIXELS
} tw_share;

/* Takes over `rings`, which are in pixels. */
void tw_mask_init(tw_mask *mask, tw_paths *rings, double slack);
void tw_mask_free(tw_mask *mask);

/* `inside` gets a 0 or 1 for each pixel, but only if the answer is TW_SOME_PIXELS. */
tw_share tw_mask_draw(const tw_mask *mask, tw_patch patch, uint8_t *inside);

#endif
