/* Drawing a plan tile by tile, on all threads. The result does not depend on how many. */
#ifndef TW_VIEW_RASTER_RENDER_H
#define TW_VIEW_RASTER_RENDER_H

#include "view/raster/resample/tile.h"

bool tw_render(const tw_warp_plan *plan, const tw_canvas *canvas, tw_error *error);

/* A tile size at which memory stays small for any number of bands. */
int tw_tile_size(int band_count, GDALDataType type);

#endif
