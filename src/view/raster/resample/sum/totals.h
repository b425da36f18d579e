/* The sums in the pixels of one tile, as they are added up. */
#ifndef TW_VIEW_RASTER_RESAMPLE_SUM_TOTALS_H
#define TW_VIEW_RASTER_RESAMPLE_SUM_TOTALS_H

#include "view/raster/grid.h"
#include "view/raster/resample/planes.h"

/* Start from {0}, and free `storage`. A pixel's numbers lie together: one for each band, or two if
 * they are complex. */
typedef struct {
    tw_buffer storage;
    int width, height;
    size_t numbers; /* in a pixel */
    double *sums;
    double *covered; /* how much of each pixel is under cells that have values */
    uint8_t *found;  /* for each number, whether anything was added */
} tw_totals;

/* Empty totals, for the part `patch` of a tile like `planes`. */
bool tw_totals_clear(tw_totals *totals, const tw_planes *planes, tw_patch patch, tw_error *error);

/* Adds the next source of a mosaic. Where it lies beside the others in a pixel the sums add up,
 * and where it lies over them it takes their place. */
void tw_totals_overlay(tw_totals *totals, const tw_totals *later);

/* Leaves alone the pixels to which nothing was added. */
void tw_totals_write(const tw_totals *totals, tw_planes *planes, uint16_t opaque);

#endif
