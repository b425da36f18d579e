/* Drawing a plan tile by tile, on all threads. The result does not depend on how many. */
#ifndef TW_VIEW_RASTER_RENDER_H
#define TW_VIEW_RASTER_RENDER_H

#include "view/raster/resample/tile.h"

/* Draws every tile, and reports progress to the job. */
bool tw_render(const tw_warp_plan *plan, const tw_canvas *canvas, tw_error *error);

/* Draws some tiles, in any order, and reports no progress. `threads` is 0 for all cores. */
bool tw_render_tiles(const tw_warp_plan *plan, const tw_canvas *canvas, const tw_patch *tiles,
                     size_t count, size_t threads, tw_error *error);

/* Whether tiles are best drawn in the order of the source's strips, and not row by row. */
bool tw_render_follows_strips(const tw_warp_plan *plan);

/* The pixels of the tile at this column and row, counted from the corner of the plan's part. */
tw_patch tw_tile_patch(const tw_warp_plan *plan, int tile_size, int column, int row);

/* A tile size at which memory stays small for any number of bands. */
int tw_tile_size(int band_count, GDALDataType type);

#endif
