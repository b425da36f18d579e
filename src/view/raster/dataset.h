/* A warped raster whose tiles are drawn when they are read. This is the logic of the raster view;
 * view/shim/raster.cpp makes a GDAL dataset of it, so C++ must be able to read this header.
 *
 * Level 0 is the raster, and each further level an overview of half the size, warped afresh. Like
 * any dataset, a view is for one thread at a time. */
#ifndef TW_VIEW_RASTER_DATASET_H
#define TW_VIEW_RASTER_DATASET_H

#include <stdbool.h>

#include <gdal.h>

#include <triwarp/status.h>

#include "view/release.h"

struct tw_warped_raster;
typedef struct tw_raster_view tw_raster_view;

typedef struct {
    bool has_overviews;
    bool (*drew_tile)(void *owner, tw_error *error); /* false stops the read; may be NULL */
    tw_view_release release;                         /* called last, in closing */
} tw_raster_view_options;

/* The raster must outlive the view, or be released by it. Nothing is released after a failure. */
tw_raster_view *tw_raster_view_create(const struct tw_warped_raster *raster,
                                      const tw_raster_view_options *options, tw_error *error);
void tw_raster_view_destroy(tw_raster_view *view);

/* A dataset of one pixel that has the view's bands, metadata and CRS. */
GDALDatasetH tw_raster_view_header(const tw_raster_view *view);

/* The files that the view reads. */
CSLConstList tw_raster_view_files(const tw_raster_view *view);

typedef struct {
    int width, height, tile_size;
    bool has_mask;
    double geotransform[6];
} tw_level_shape;

int tw_raster_view_level_count(const tw_raster_view *view);
tw_level_shape tw_raster_view_shape(const tw_raster_view *view, int level);

/* These go round each request for a window of pixels, so that its tiles can be drawn together. Of
 * nested requests the outermost counts. */
void tw_raster_view_begin_request(tw_raster_view *view, int level, int x, int y, int width,
                                  int height);
void tw_raster_view_end_request(tw_raster_view *view);

typedef struct {
    int level, column, row;
    /* Whether the reader still has a tile of that level, which then need not be drawn again. */
    bool (*has_tile)(void *reader, int column, int row);
    void *reader;
} tw_tile_query;

/* Makes a tile the current one. False, after reporting the cause to GDAL, if it cannot be drawn. */
bool tw_raster_view_seek(tw_raster_view *view, const tw_tile_query *query);

/* Copies a whole block of the current tile. Bands count from 0, and the mask follows the last. */
void tw_raster_view_copy_block(const tw_raster_view *view, int band, void *block);

/* The first failure to draw a tile, or NULL. Some drivers carry on after one. */
const tw_error *tw_raster_view_failure(const tw_raster_view *view);

#endif
