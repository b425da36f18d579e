/* Distortion as a raster. */
#ifndef TW_ANALYSIS_SURFACE_H
#define TW_ANALYSIS_SURFACE_H

#include "view/raster/grid.h"

typedef enum {
    TW_OMEGA,
    TW_AREAL_SCALE,
    TW_DISTANCE_DEVIATION,
    TW_SCALE_MAX,
    TW_SCALE_MIN,
    TW_MEASURES
} tw_measure_kind;

/* Fills a plane for each measure, whose rows are `stride` apart. NaN off the map. */
void tw_surface_fill(const tw_projection *projection, const tw_grid *grid, tw_patch patch,
                     size_t stride, float *const planes[TW_MEASURES]);

/* Writes the job's destination. Unless its options say otherwise, it covers `region`; or if that is
 * NULL, the control triangle or else the outline. */
bool tw_surface_write(const tw_job *job, tw_target *target, const tw_paths *region,
                      tw_error *error);

#endif
