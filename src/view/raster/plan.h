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
    tw_mask outline, cutline;
    bool has_cutline;
    bool keeps_plane; /* there was no -t_srs and nothing is reprojected, so no domain applies */
    bool is_covered;  /* the grid is also within one source, and is not cut */
    bool misses_data; /* the extent is beside every source */
} tw_warp_plan;

/* Finds the faults in a job's raster options that show without opening a file. */
bool tw_warp_plan_check(const tw_job *job, tw_error *error);

/* Uses the job's extent and raster options. Close the plan also after a failure. */
bool tw_warp_plan_open(tw_warp_plan *plan, const tw_job *job, tw_target *target,
                       const tw_source *sources, size_t count, tw_error *error);

/* Plans the same ground as the part of `original`, in another number of pixels. Close the plan
 * before the original, also after a failure. */
bool tw_warp_plan_resize(tw_warp_plan *plan, const tw_warp_plan *original, int width, int height,
                         tw_error *error);

void tw_warp_plan_close(tw_warp_plan *plan);

#endif
