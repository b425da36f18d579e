/* Drawing a raster layer, warped to the pixels of the page. */
#ifndef TW_SHEET_RASTERS_H
#define TW_SHEET_RASTERS_H

#include "sheet/page.h"

/* A PDF or SVG reads `*image`, if set, until the page is done; then destroy it. */
bool tw_draw_raster(tw_page *page, const tw_layer *layer, cairo_surface_t **image, tw_error *error);

#endif
