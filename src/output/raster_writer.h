/* Writing a raster a tile at a time, in any order. A tiled GeoTIFF is written directly; any other
 * format is copied from one at the end. */
#ifndef TW_OUTPUT_RASTER_WRITER_H
#define TW_OUTPUT_RASTER_WRITER_H

#include "output/raster_file.h"

/* Start from {0}, and do not move it while it is open. */
typedef struct {
    tw_raster_layout layout;
    tw_raster_file file;
    GDALDatasetH dataset; /* a tiled GeoTIFF, for the caller to describe and fill */
    GDALRasterBandH mask;
    bool direct;
} tw_writer;

/* Whether the layout asks for a GeoTIFF with our own tiles. */
bool tw_is_tiled_like_ours(const tw_raster_layout *layout);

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
