/* Painting a block of a tile from a window of a source. */
#ifndef TW_VIEW_RASTER_RESAMPLE_RESAMPLE_H
#define TW_VIEW_RASTER_RESAMPLE_RESAMPLE_H

#include <gdalwarper.h>

#include "view/raster/resample/lookup.h"
#include "view/raster/resample/validity.h"

typedef enum {
    TW_SAMPLES_POINT,  /* the one pixel under the centre */
    TW_SAMPLES_KERNEL, /* those round the centre */
    TW_SAMPLES_AREA    /* those between the corners */
} tw_sampling;

typedef struct {
    const char *name;
    GDALResampleAlg algorithm;
    tw_sampling sampling;
    int radius;  /* of a kernel */
    bool blends; /* it makes values that are not in the source */
} tw_resampler;

/* NULL for a name that GDAL does not have. */
const tw_resampler *tw_resampler_find(const char *name, tw_error *error);

/* One thread's memory for our own loops. Start from {0}. */
typedef struct {
    tw_validity validity;
    tw_buffer reals, weights, spare_weights;
} tw_block_scratch;

void tw_block_scratch_free(tw_block_scratch *scratch);

typedef struct {
    const tw_input *input;
    const tw_window *window;
    const tw_lookup *lookup;
    tw_patch patch;    /* within the tile */
    tw_point stretch;  /* how many source columns and rows a pixel spans, at least 1 */
    tw_point greatest; /* the same, where that is most */
    tw_planes *tile;
    uint16_t opaque;
    const tw_resampler *resampler;
    CSLConstList options; /* for GDAL's warper */
    tw_block_scratch *scratch;
    bool is_inside; /* the centres of all its pixels are known to be in the window */
} tw_block;

#endif
