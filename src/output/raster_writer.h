/* Writing a raster in any format, a tile at a time. A tiled GeoTIFF is written directly; any other
 * format is copied from one at the end. */
#ifndef TW_OUTPUT_RASTER_WRITER_H
#define TW_OUTPUT_RASTER_WRITER_H

#include <gdal.h>

#include "output/staging.h"
#include "view/raster/grid.h"

typedef struct {
    const char *destination;
    GDALDriverH driver;
    bool overwrite;
    CSLConstList creation_options;
    size_t threads;
    const tw_feedback *feedback;

    tw_grid grid;
    int band_count; /* with alpha */
    GDALDataType type;
    bool has_mask, is_rgb;
    int tile_size;
    const tw_output_crs *record;
    const char *definition;
} tw_raster_layout;

typedef struct {
    tw_raster_layout layout;
    tw_output output;
    GDALDatasetH dataset; /* a tiled GeoTIFF, for the caller to describe and fill */
    GDALRasterBandH mask;
    bool direct;
} tw_writer;

/* Close the writer also after a failure. */
bool tw_writer_open(tw_writer *writer, const tw_raster_layout *layout, tw_error *error);

/* `planes` holds a whole tile for each band, and then bytes for any mask. */
bool tw_writer_put(tw_writer *writer, tw_patch tile, void *planes, tw_error *error);

/* The share of the job's progress that filling the dataset stands for. */
static inline double tw_writer_share(const tw_writer *writer)
{
    return writer->direct ? 1 : 0.6;
}

bool tw_writer_commit(tw_writer *writer, tw_error *error);
void tw_writer_close(tw_writer *writer);

#endif
