/* Converting a raster's values as heights. */
#ifndef TW_VIEW_RASTER_ELEVATION_H
#define TW_VIEW_RASTER_ELEVATION_H

#include "view/raster/grid.h"
#include "view/raster/input.h"

/* Pixels in memory, and which of them have values. */
typedef struct {
    const tw_planes *planes;
    tw_patch patch;           /* where they are; the planes may be larger */
    const uint16_t *coverage; /* or NULL */
    const tw_pixel *nodata;   /* for each band, or NULL */
    tw_mapping *to_plane;     /* from the patch's columns and rows to the source's plane */
    const void *context;
} tw_elevations;

/* By the input's `heights`, at the centre of each pixel. */
bool tw_elevations_convert(const tw_elevations *pixels, const tw_input *input, tw_error *error);

#endif
