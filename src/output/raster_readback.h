/* Opening a raster that has just been written, as any program would, to learn what its format has
 * lost. Drivers seldom say. */
#ifndef TW_OUTPUT_RASTER_READBACK_H
#define TW_OUTPUT_RASTER_READBACK_H

#include "view/raster/grid.h"

/* A staged file, and what it should hold. */
typedef struct {
    const char *path;
    const char *table;       /* in a GeoPackage; or NULL */
    const char *destination; /* for messages */
    GDALDriverH driver;
    bool is_alone;          /* its sidecars will not go with it */
    bool has_tiling_scheme; /* the driver was asked to warp it to a grid of tiles */

    tw_grid grid;
    const tw_output_crs *crs; /* or NULL */
    int band_count;
    GDALDataType type;
    bool marks_pixels; /* it has nodata, alpha or a mask */
} tw_readback;

/* Puts a CRS that was lost into a sidecar, where GDAL will read one, and warns of what is still
 * lost. */
void tw_read_back(const tw_readback *expected, const tw_feedback *feedback);

#endif
