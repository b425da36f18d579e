/* Choosing the grid of a plan whose inputs are open. */
#ifndef TW_VIEW_RASTER_PLAN_GRID_H
#define TW_VIEW_RASTER_PLAN_GRID_H

#include "view/extent.h"
#include "view/raster/plan.h"

/* Sets the grid, the part, how the map repeats, and the footprints of the inputs. `whole` has the
 * target's domain, whatever the cutline. */
bool tw_plan_choose_grid(tw_warp_plan *plan, tw_extent *extent, const tw_projector *whole,
                         tw_error *error);

/* Whether the input's pixels reach the target's plane by their geotransform alone. */
bool tw_plan_is_on_plane(const tw_warp_plan *plan, const tw_input *input,
                         const tw_projection *target);

/* Of the inputs, in map units. Infinite if none is on the map. */
double tw_plan_finest_resolution(const tw_warp_plan *plan);

/* Whether the cutline takes every pixel that it touches. */
bool tw_plan_takes_all_touched(const tw_warp_plan *plan);

/* Whole turns of the globe, to the east. There are none if `first` is above `last`. */
typedef struct {
    int first, last;
} tw_turns;

/* Those by which `bounds` can be moved to meet the grid. With no period, it stays where it is. */
tw_turns tw_plan_turns(const tw_warp_plan *plan, tw_box bounds, double period);

#endif
