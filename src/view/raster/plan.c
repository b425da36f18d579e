#include "view/raster/plan.h"

#include <cpl_string.h>

#include "view/extent.h"

enum {
    FEW_SOURCES = 8
};

static bool check_options(tw_warp_plan *plan, tw_error *error)
{
    const tw_raster_options *options = &plan->job->raster;
    plan->resampler = tw_resampler_find(options->resampler ? options->resampler : "near", error);
    for (char **option = options->warp_options; option && *option; option++)
        if (STARTS_WITH_CI(*option, "CUTLINE=") || STARTS_WITH_CI(*option, "CUTLINE_BLEND_DIST="))
            return tw_fail(error, TW_ERROR_ARGUMENT, "-wo %.40s is not supported; use -cutline",
                           *option);
    return plan->resampler && tw_grid_check(options, error);
}

/* `*resolution` becomes the finest of the sources'. */
static bool open_inputs(tw_warp_plan *plan, const tw_projection *target, const tw_source *sources,
                        double *resolution, tw_error *error)
{
    for (size_t i = 0; i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        if (!tw_input_open(input, &sources[i], target, plan->job->raster_source.nodata, error))
            return false;
        if (input->band_count != plan->inputs->band_count)
            return tw_fail(error, TW_ERROR_INPUT,
                           "%s has %d bands but %s has %d, so they make no mosaic", sources[i].name,
                           input->band_count, sources->name, plan->inputs->band_count);
        if (input->resolution > 0)
            *resolution = fmin(*resolution, input->resolution);
    }
    return true;
}

static bool choose_grid(tw_warp_plan *plan, const tw_extent *extent, const tw_projector *whole,
                        double resolution, tw_error *error)
{
    const tw_job *job = plan->job;
    tw_box data = TW_EMPTY_BOX;
    double detail = 0;
    for (tw_input *input = plan->inputs; input < plan->inputs + plan->input_count; input++) {
        if (!tw_raster_footprint(&input->mapping, whole, &input->footprint, error)) {
            tw_error_prefix(error, "%s", input->source->name);
            return false;
        }
        if (tw_box_is_empty(input->footprint) &&
            (plan->input_count > 1 || !tw_box_is_empty(extent->box)))
            tw_warn(&job->feedback, "%s is wholly outside the projection's domain",
                    input->source->name);
        data = tw_box_union(data, input->footprint);
        detail = fmax(detail, fmax(input->mapping.width, input->mapping.height));
    }
    const tw_box box =
        tw_box_is_empty(extent->box) ? tw_add_margin(data, &job->extent) : extent->box;
    if (tw_box_is_empty(data) && tw_box_is_empty(extent->box))
        return tw_fail(error, TW_ERROR_INPUT,
                       "%s is wholly outside the projection's domain, so there is nothing to draw; "
                       "check -s_srs and -t_srs",
                       plan->inputs->source->name);
    plan->misses_data = !tw_box_is_empty(data) && !tw_boxes_meet(data, box);
    if (isinf(resolution))
        resolution = fmax(box.max_x - box.min_x, box.max_y - box.min_y) / detail;
    return tw_grid_choose(&plan->grid, &job->raster, box, extent->box_is_exact, resolution,
                          error) &&
           tw_grid_part(&plan->grid, &job->raster, &plan->part, error);
}

static bool make_mask(const tw_warp_plan *plan, const tw_projector *projector, double slack,
                      tw_mask *mask, tw_error *error)
{
    tw_paths outline = {0};
    tw_paths rings = {0};
    const bool ok = tw_project_outline(projector, &outline, error);
    const int turns = plan->repeat > 0;
    for (int turn = -turns; turn <= turns; turn++)
        tw_paths_copy_all(&rings, &outline, turn * plan->repeat);
    tw_paths_map(&rings, tw_grid_locate, &plan->grid);
    tw_mask_init(mask, &rings, slack);
    tw_paths_free(&outline);
    return ok && tw_paths_check(&mask->rings, error);
}

static bool make_masks(tw_warp_plan *plan, const tw_extent *extent, const tw_projector *whole,
                       tw_error *error)
{
    const tw_projection *target = whole->projection;
    const tw_box box = extent->box;
    if (tw_is_plain_geographic(target) && plan->job->extent.box.given &&
        tw_projection_centre(target).x == 0 &&
        box.max_x - box.min_x <= tw_projection_period(target) * (1 + 1e-9))
        plan->repeat = fmax(-box.min_x, box.max_x) > tw_projection_period(target) / 2
                           ? tw_projection_period(target)
                           : 0;
    plan->has_cutline = extent->projector.has_cutline;
    const bool all_touched =
        CSLFetchBoolean(plan->job->raster.warp_options, "CUTLINE_ALL_TOUCHED", FALSE);
    /* The outline is only so accurate. Near it, the inverse decides. */
    const double slack = 2 * whole->tolerance / fmin(plan->grid.step.x, plan->grid.step.y);
    return make_mask(plan, whole, slack, &plan->outline, error) &&
           (!plan->has_cutline ||
            make_mask(plan, &extent->projector, all_touched ? 0.5 : 0, &plan->cutline, error));
}

bool tw_warp_plan_open(tw_warp_plan *plan, const tw_job *job, tw_target *target,
                       const tw_source *sources, size_t count, tw_error *error)
{
    *plan = (tw_warp_plan){
        .job = job, .inputs = CPLCalloc(count, sizeof *plan->inputs), .input_count = count};
    double resolution = INFINITY;
    if (!check_options(plan, error) ||
        !open_inputs(plan, target->projection, sources, &resolution, error))
        return false;
    const double usual = tw_default_tolerance(target->projection);
    const double pixel =
        job->raster.resolution.given ? job->raster.resolution.values[0] : resolution;
    tw_extent extent;
    bool ok = tw_extent_open(&extent, &job->extent, target,
                             tw_clamp(pixel / 32, usual / 200, usual), &job->feedback, error) &&
              choose_grid(plan, &extent, &target->projector, resolution, error) &&
              make_masks(plan, &extent, &target->projector, error);
    tw_extent_close(&extent);
    const double step = fmin(plan->grid.step.x, plan->grid.step.y);
    for (size_t i = 0; ok && i < count; i++)
        ok = tw_input_prepare(&plan->inputs[i], job->raster_source.overview, step,
                              count > FEW_SOURCES, error);
    return ok;
}

void tw_warp_plan_close(tw_warp_plan *plan)
{
    for (size_t i = 0; i < plan->input_count; i++)
        tw_input_close(&plan->inputs[i]);
    CPLFree(plan->inputs);
    tw_mask_free(&plan->outline);
    tw_mask_free(&plan->cutline);
    *plan = (tw_warp_plan){0};
}
