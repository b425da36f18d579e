#include "view/raster/plan_masks.h"

#include "view/raster/plan_grid.h"

enum {
    BORDER = 4 /* pixels round the grid: more than any tile looks beyond itself */
};

/* `polygons` are in map units, and repeat after `period` unless that is 0. */
static bool make_mask(const tw_warp_plan *plan, const tw_paths *polygons, double period,
                      double slack, tw_mask *mask, tw_error *error)
{
    const tw_turns turns = tw_plan_turns(plan, tw_paths_bounds(polygons), period);
    tw_paths rings = {0};
    for (int turn = turns.first; turn <= turns.last; turn++)
        tw_paths_copy_all(&rings, polygons, turn * period);
    tw_paths_map(&rings, tw_grid_locate, &plan->grid);
    tw_mask_init(mask, &rings, slack);
    return tw_paths_check(&mask->rings, error);
}

static void make_full_mask(tw_warp_plan *plan)
{
    tw_paths ring = {0};
    tw_paths_add_box(
        &ring, tw_box_grown((tw_box){0, 0, plan->grid.width, plan->grid.height}, BORDER, BORDER));
    tw_mask_init(&plan->outline, &ring, 0);
}

static bool make_outline_mask(tw_warp_plan *plan, const tw_projector *whole, tw_error *error)
{
    if (plan->keeps_plane) {
        make_full_mask(plan);
        return true;
    }
    /* The outline is only so accurate. Near it, the inverse decides. */
    const double slack = 2 * whole->tolerance / fmin(plan->grid.step.x, plan->grid.step.y);
    tw_paths outline = {0};
    const bool ok = tw_project_outline(whole, &outline, error) &&
                    make_mask(plan, &outline, plan->repeat, slack, &plan->outline, error);
    tw_paths_free(&outline);
    return ok;
}

static bool make_cutline_mask(tw_warp_plan *plan, tw_extent *extent, tw_error *error)
{
    plan->has_cutline = plan->job->extent.cutline != NULL;
    if (!plan->has_cutline)
        return true;
    const double period =
        plan->keeps_plane ? tw_projection_period(extent->projector.projection) : plan->repeat;
    return (extent->planar_cutline.count > 0 ||
            tw_project_outline(&extent->projector, &extent->planar_cutline, error)) &&
           make_mask(plan, &extent->planar_cutline, period,
                     tw_plan_takes_all_touched(plan) ? 0.5 : 0, &plan->cutline, error);
}

bool tw_plan_make_masks(tw_warp_plan *plan, tw_extent *extent, const tw_projector *whole,
                        tw_error *error)
{
    return make_outline_mask(plan, whole, error) && make_cutline_mask(plan, extent, error);
}

/* A tw_mapping from the pixels of a tw_grid to map units. */
static void place_pixels(const void *grid, size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const tw_point place = tw_grid_place(grid, x[i], y[i]);
        x[i] = place.x;
        y[i] = place.y;
    }
}

static bool copy_mask(const tw_warp_plan *plan, const tw_warp_plan *original, const tw_mask *from,
                      tw_mask *to, tw_error *error)
{
    tw_paths polygons = {0};
    tw_paths_copy_all(&polygons, &from->rings, 0);
    tw_paths_map(&polygons, place_pixels, &original->grid);
    const bool ok =
        tw_paths_check(&polygons, error) && make_mask(plan, &polygons, 0, from->slack, to, error);
    tw_paths_free(&polygons);
    return ok;
}

bool tw_plan_copy_masks(tw_warp_plan *plan, const tw_warp_plan *original, tw_error *error)
{
    if (plan->keeps_plane)
        make_full_mask(plan);
    else if (!copy_mask(plan, original, &original->outline, &plan->outline, error))
        return false;
    return !plan->has_cutline ||
           copy_mask(plan, original, &original->cutline, &plan->cutline, error);
}
