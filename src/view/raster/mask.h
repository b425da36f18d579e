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
} tw_stencil;

typedef enum {
    TW_NO_PIXELS,
    TW_SOME_PIXELS,
    TW_ALL_PIXELS
} tw_share;

/* Takes over `rings`, which are in pixels. */
void tw_stencil_init(tw_stencil *stencil, tw_paths *rings, double slack);
void tw_stencil_free(tw_stencil *stencil);

/* `inside` gets a 0 or 1 for each pixel, but only if the answer is TW_SOME_PIXELS. */
tw_share tw_stencil_draw(const tw_stencil *stencil, tw_patch patch, uint8_t *inside);

#endif
