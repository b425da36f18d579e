/* Laying the map's outline and the cutline on the grid of a plan. */
#ifndef TW_VIEW_RASTER_PLAN_MASKS_H
#define TW_VIEW_RASTER_PLAN_MASKS_H

#include "view/extent.h"
#include "view/raster/plan.h"

/* `whole` has the target's domain, whatever the cutline. */
bool tw_plan_make_masks(tw_warp_plan *plan, tw_extent *extent, const tw_projector *whole,
                        tw_error *error);

/* Takes them from a plan of the same ground on another grid. */
bool tw_plan_copy_masks(tw_warp_plan *plan, const tw_warp_plan *original, tw_error *error);

#endif
