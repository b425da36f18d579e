/* Shaded relief with height tints, by GDAL's DEM processing. */
#ifndef TW_SHEET_RELIEF_H
#define TW_SHEET_RELIEF_H

#include "sheet/page.h"

/* Stands for a pixel that has no height. */
#define TW_NO_HEIGHT (-1e30F)

/* Colours an image from as many heights, in metres. `pixel` is their size in points. */
bool tw_shade_relief(const tw_page *page, const tw_layer *layer, float *heights, double pixel,
                     cairo_surface_t *image, tw_error *error);

void tw_add_relief_keys(tw_sheet *sheet);

#endif
