/* Source rasters laid on the grid of a map, ready to be drawn. */
#ifndef TW_VIEW_RASTER_PLAN_H
#define TW_VIEW_RASTER_PLAN_H

#include "view/raster/input.h"
#include "view/raster/resample/resample.h"

typedef struct {
    const tw_job *job;
    tw_input *inputs;
    size_t input_count;
    const tw_resampler *resampler;
    tw_grid grid;
    tw_patch part;
    double repeat; /* the grid runs past the edge of a cylindrical map, which repeats after this */
    double repeat_middle; /* the x in the middle of that map */
    bool is_covered;      /* the grid is within one source, on the same plane, and is not cut */
    tw_mask outline, cutline;
    bool has_cutline;
    bool misses_data; /* the extent is beside every source */
} tw_warp_plan;

/* Uses the job's extent and raster options. Close the plan also after a failure. */
bool tw_warp_plan_open(tw_warp_plan *plan, const tw_job *job, tw_target *target,
                       const tw_source *sources, size_t count, tw_error *error);
void tw_warp_plan_close(tw_warp_plan *plan);

#endif
