/* A rectangle of a source in memory. In a source with a period it may run past either end, and
 * continues from the other, so that resampling sees no seam. */
#ifndef TW_VIEW_RASTER_WINDOW_H
#define TW_VIEW_RASTER_WINDOW_H

#include "view/raster/input.h"
#include "view/raster/resample/planes.h"

/* Start from {0}, and free `planes`. */
typedef struct {
    tw_patch patch;
    tw_planes planes;              /* coverage is set only if the source has alpha or a mask */
    bool has_nodata, has_coverage; /* some pixel may lack a value in that way */
} tw_window;

bool tw_window_read(tw_window *window, tw_input *input, tw_patch patch, GDALDataType type,
                    tw_error *error);

#endif
