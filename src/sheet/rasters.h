/* Drawing a raster layer, warped to the pixels of the page. */
#ifndef TW_SHEET_RASTERS_H
#define TW_SHEET_RASTERS_H

#include "sheet/page.h"

/* If the page embeds its bottom layer as a picture, makes that. It does not touch the pen. */
bool tw_prepare_backdrop(tw_page *page, tw_error *error);

/* Draws layer number `index`. */
bool tw_draw_raster(tw_page *page, size_t index, tw_error *error);

#endif
