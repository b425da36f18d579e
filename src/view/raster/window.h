/* A rectangle of a source in memory. In a source with a period it may run past either end, and
 * continues from the other, so that resampling sees no seam. */
#ifndef TW_VIEW_RASTER_WINDOW_H
#define TW_VIEW_RASTER_WINDOW_H

#include "view/raster/input.h"
#include "view/raster/resample/planes.h"

/* Start from {0}, and free `planes`. */
typedef struct {
    bool keeps_gaps; /* set by the caller: no pixel may take its neighbour's value */
    tw_patch patch;
    tw_planes planes;              /* coverage is set only if `has_coverage` */
    bool has_nodata, has_coverage; /* some pixel may lack a value in that way */
    const double *nodata;          /* for each band */
    const tw_pixel *nodata_pixels; /* the same in the planes' type, which is exact for 64 bits */
    bool unified;                  /* a pixel is nodata only if all its bands are */
} tw_window;

/* The values come signed, and in the mosaic's scale. A band's own mask comes as its nodata. */
bool tw_window_read(tw_window *window, tw_input *input, tw_patch patch, GDALDataType type,
                    tw_error *error);

#endif
