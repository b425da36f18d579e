#include "view/raster/plan_grid.h"

#include <cpl_string.h>

#include "view/raster/same_plane.h"

enum {
    MOST_TURNS = 100 /* of the globe in one extent; each needs a copy of the outline */
};

/* An extent may pass the edge of the map by this share of its width, through rounding. */
static const double EDGE_ROUNDING = 1e-9;

bool tw_plan_takes_all_touched(const tw_warp_plan *plan)
{
    return CSLFetchBoolean(plan->job->raster.warp_options, "CUTLINE_ALL_TOUCHED", FALSE);
}

bool tw_plan_is_on_plane(const tw_warp_plan *plan, const tw_input *input,
                         const tw_projection *target)
{
    const tw_crs_options *crs = &plan->job->crs;
    return !crs->operation && !crs->target_epoch.given &&
           tw_raster_mapping_is_affine(&input->mapping) &&
           tw_same_plane(input->mapping.projection, target);
}

double tw_plan_finest_resolution(const tw_warp_plan *plan)
{
    double finest = INFINITY;
    for (size_t i = 0; i < plan->input_count; i++)
        if (plan->inputs[i].resolution > 0)
            finest = fmin(finest, plan->inputs[i].resolution);
    return finest;
}

static bool find_footprints(tw_warp_plan *plan, const tw_projector *whole, bool has_box,
                            tw_error *error)
{
    for (tw_input *input = plan->inputs; input < plan->inputs + plan->input_count; input++) {
        if (!tw_raster_footprint(&input->mapping, whole, &input->footprint, error)) {
            tw_error_prefix(error, "%s", input->source->name);
            return false;
        }
        if (!tw_box_is_empty(input->footprint))
            continue;
        if (plan->input_count > 1 || has_box)
            tw_warn(&plan->job->feedback, "%s is wholly outside the projection's domain",
                    input->source->name);
    }
    return true;
}

static tw_box data_bounds(const tw_warp_plan *plan)
{
    tw_box bounds = TW_EMPTY_BOX;
    for (size_t i = 0; i < plan->input_count; i++)
        bounds = tw_box_union(bounds, plan->inputs[i].footprint);
    return bounds;
}

static bool choose_projected_grid(tw_warp_plan *plan, const tw_extent *extent, tw_error *error)
{
    const tw_job *job = plan->job;
    const tw_box data = data_bounds(plan);
    if (tw_box_is_empty(data) && tw_box_is_empty(extent->box))
        return tw_fail(error, TW_ERROR_INPUT,
                       "%s is wholly outside the projection's domain, so there is nothing to draw; "
                       "check -s_srs and -t_srs",
                       plan->inputs->source->name);
    const tw_box box =
        tw_box_is_empty(extent->box) ? tw_add_margin(data, &job->extent) : extent->box;
    double resolution = tw_plan_finest_resolution(plan);
    if (isinf(resolution)) {
        const tw_raster_mapping *first = &plan->inputs->mapping;
        resolution =
            fmax(box.max_x - box.min_x, box.max_y - box.min_y) / fmax(first->width, first->height);
    }
    return tw_grid_choose(&plan->grid, &job->raster, box, extent->box_is_exact, resolution, error);
}

static bool choose_plane_grid(tw_warp_plan *plan, const tw_extent *extent, tw_error *error)
{
    const tw_raster_options *options = &plan->job->raster;
    tw_box box;
    double resolution;
    tw_plane_suggest(plan->inputs, plan->input_count, &box, &resolution);
    if (!tw_box_is_empty(extent->box)) {
        const double within =
            tw_plane_resolution_within(plan->inputs, plan->input_count, extent->box);
        return tw_grid_choose(&plan->grid, options, extent->box, true,
                              isinf(within) ? resolution : within, error);
    }
    box = tw_add_margin(box, &plan->job->extent);
    if (options->size.given)
        return tw_grid_choose(&plan->grid, options, box, true, resolution, error);
    /* The box is first rounded to whole pixels of the suggested size, even if -tr gives another. */
    tw_raster_options suggested = {.resolution = {true, {resolution, resolution}}};
    return tw_grid_choose(&plan->grid, &suggested, box, true, resolution, error) &&
           (!options->resolution.given ||
            tw_grid_choose(&plan->grid, options, tw_grid_bounds(&plan->grid), true, 0, error));
}

/* As in gdalwarp, a crop that reprojects nothing takes whole pixels of the source. */
static void snap_crop(const tw_warp_plan *plan, tw_extent *extent)
{
    const tw_numbers *step = &plan->job->raster.resolution;
    if (step->given && tw_plan_takes_all_touched(plan))
        extent->box = tw_align_box(extent->box, (tw_point){step->values[0], fabs(step->values[1])});
    else if (!step->given && tw_plan_is_on_plane(plan, plan->inputs, extent->projector.projection))
        extent->box = tw_plane_snap(plan->inputs, extent->box, tw_plan_takes_all_touched(plan));
}

static bool choose_pixels(tw_warp_plan *plan, tw_extent *extent, const tw_projector *whole,
                          tw_error *error)
{
    const tw_job *job = plan->job;
    const bool crops = job->extent.crop_to_cutline;
    if (crops)
        snap_crop(plan, extent);
    if (!plan->keeps_plane && !find_footprints(plan, whole, !tw_box_is_empty(extent->box), error))
        return false;
    const bool as_gdalwarp =
        plan->keeps_plane || (crops && plan->input_count == 1 &&
                              tw_plan_is_on_plane(plan, plan->inputs, whole->projection));
    return (as_gdalwarp ? choose_plane_grid : choose_projected_grid)(plan, extent, error) &&
           tw_grid_part(&plan->grid, &job->raster, &plan->part, error);
}

tw_turns tw_plan_turns(const tw_warp_plan *plan, tw_box bounds, double period)
{
    const tw_box grid = tw_grid_bounds(&plan->grid);
    if (period == 0 || tw_box_is_empty(bounds))
        return (tw_turns){0};
    const double first = ceil((grid.min_x - bounds.max_x) / period);
    const double last = floor((grid.max_x - bounds.min_x) / period);
    return (tw_turns){(int)tw_clamp(first, -MOST_TURNS, MOST_TURNS),
                      (int)tw_clamp(last, -MOST_TURNS, MOST_TURNS)};
}

static bool choose_repeat(tw_warp_plan *plan, const tw_projection *target, tw_error *error)
{
    const double period = tw_projection_period(target);
    if (period == 0 || !plan->job->extent.box.given || plan->job->raster.no_repeat)
        return true;
    const tw_box grid = tw_grid_bounds(&plan->grid);
    const double middle = tw_projection_centre(target).x;
    const double turns = fmax(middle - grid.min_x, grid.max_x - middle) / period;
    if (turns > MOST_TURNS)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-te runs more than %d times round the globe; it is in the units of -t_srs "
                       "unless -te_srs is given",
                       MOST_TURNS);
    if (!plan->keeps_plane && turns > 0.5 + EDGE_ROUNDING) {
        plan->repeat = period;
        plan->repeat_middle = middle;
    }
    return true;
}

/* A source on a cylindrical plane also shows a whole turn of the globe away from itself. */
static void repeat_footprints(tw_warp_plan *plan, double period)
{
    for (tw_input *input = plan->inputs; input < plan->inputs + plan->input_count; input++) {
        const tw_turns turns = tw_plan_turns(plan, input->footprint, period);
        if (turns.first > turns.last)
            continue;
        input->footprint.min_x += turns.first * period;
        input->footprint.max_x += turns.last * period;
    }
}

bool tw_plan_choose_grid(tw_warp_plan *plan, tw_extent *extent, const tw_projector *whole,
                         tw_error *error)
{
    if (!choose_pixels(plan, extent, whole, error) ||
        !choose_repeat(plan, whole->projection, error))
        return false;
    if (plan->keeps_plane)
        repeat_footprints(plan, tw_projection_period(whole->projection));
    const tw_box data = data_bounds(plan);
    plan->misses_data = plan->repeat == 0 && !tw_box_is_empty(data) &&
                        !tw_boxes_meet(data, tw_grid_bounds(&plan->grid));
    return true;
}
