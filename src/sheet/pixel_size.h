/* How fine the pixels of a raster layer are on the page. */
#ifndef TW_SHEET_PIXEL_SIZE_H
#define TW_SHEET_PIXEL_SIZE_H

#include "sheet/page.h"

/* In points. A backdrop is the bottom layer of a PDF or SVG. */
double tw_pixel_size(const tw_page *page, const tw_layer *layer, bool is_backdrop);

#endif
