/* Painting one tile of a plan from its sources. */
#ifndef TW_VIEW_RASTER_RESAMPLE_TILE_H
#define TW_VIEW_RASTER_RESAMPLE_TILE_H

#include "base/pool.h"
#include "view/raster/plan.h"

/* Its planes are always a whole tile, even at the edge of the map. */
typedef struct {
    tw_patch patch; /* the part of it that is in the plan's part, counted from there */
    bool blank;     /* it was passed over, and `planes` is not set */
    tw_planes planes, scratch;
} tw_tile;

typedef struct {
    int tile_size; /* a divisor of TW_TILE */
    GDALDataType type;
    const double *background;          /* for each band */
    const tw_pixel *background_pixels; /* the same, exact for 64 bits; used if it is not NULL */
    uint16_t opaque;
    bool wants_blank;      /* tiles with nothing in them are not passed over */
    double progress_share; /* of the whole job */
    void *user;
    bool (*finish)(void *user, tw_tile *tile, tw_error *error); /* in parallel */
    bool (*write)(void *user, tw_tile *tile, tw_error *error);  /* one at a time; may be NULL */
} tw_canvas;

/* Scratch memory for the threads that paint. The caller destroys the pool. */
tw_pool *tw_tile_scratches(void);

/* Sets `blank` and `planes` for the tile's patch. The result depends on nothing painted before. */
bool tw_tile_paint(const tw_warp_plan *plan, const tw_canvas *canvas, tw_pool *scratches,
                   tw_tile *tile, tw_error *error);

#endif
