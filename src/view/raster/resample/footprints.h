/* The source pixels under each pixel of a block. As in GDAL's warper, they are the box between its
 * top left and bottom right corners. */
#ifndef TW_VIEW_RASTER_RESAMPLE_FOOTPRINTS_H
#define TW_VIEW_RASTER_RESAMPLE_FOOTPRINTS_H

#include "view/raster/resample/resample.h"

/* The top left corner of a pixel of the tile, in the source; NaN at a rim or a tear. */
tw_point tw_block_corner(const tw_block *block, int column, int row);

/* Runs of the window's columns, or of its rows. Both of a pixel's are empty, or neither is. */
typedef struct {
    int32_t first[TW_TILE], end[TW_TILE];
    double head[TW_TILE],
        tail[TW_TILE]; /* the weights of the first and the last, if they are two */
    int longest;
} tw_spans;

typedef struct {
    double x[TW_TILE + 1], y[TW_TILE + 1];
} tw_corner_row;

typedef struct {
    tw_spans across, down;
    tw_corner_row bottom;
} tw_footprints;

/* Must be called for each row of the block in turn. A pixel that lacks a corner gets the one source
 * pixel under its centre. */
void tw_footprints_find(tw_footprints *footprints, const tw_block *block, int row);

#endif
