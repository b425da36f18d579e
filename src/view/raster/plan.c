#include "view/raster/plan.h"

#include <cpl_string.h>

#include "view/raster/plan_grid.h"
#include "view/raster/plan_masks.h"
#include "view/raster/same_plane.h"

enum {
    FEW_SOURCES = 8 /* with more, each is opened only once, lest files run out */
};

/* Outlines and cutlines are followed to this share of a pixel. */
static const double OUTLINE_PIXEL_SHARE = 1.0 / 32;
/* In multiples of the usual tolerance. Finer needs too many vertices, and coarser saves no time. */
static const double FINEST_OUTLINE = 1.0 / 200;
static const double COARSEST_OUTLINE = 100;

static const tw_resampler *find_resampler(const tw_raster_options *options, tw_error *error)
{
    return tw_resampler_find(options->resampler ? options->resampler : "near", error);
}

bool tw_warp_plan_check(const tw_job *job, tw_error *error)
{
    const tw_raster_options *options = &job->raster;
    if (options->resolution.given && options->size.given && !job->extent.box.given)
        return tw_fail(error, TW_ERROR_ARGUMENT, "-tr and -ts each set the resolution; give one");
    for (char **option = options->warp_options; option && *option; option++)
        if (STARTS_WITH_CI(*option, "CUTLINE=") || STARTS_WITH_CI(*option, "CUTLINE_BLEND_DIST="))
            return tw_fail(error, TW_ERROR_ARGUMENT, "-wo %.40s is not supported; use -cutline",
                           *option);
    return find_resampler(options, error) && tw_grid_check(options, error);
}

static bool open_inputs(tw_warp_plan *plan, const tw_target *target, const tw_source *sources,
                        tw_error *error)
{
    plan->keeps_plane = target->from_source && !plan->job->radius.given;
    for (size_t i = 0; i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        if (!tw_input_create(input, &sources[i], plan->job, target->projection, error))
            return false;
        plan->keeps_plane =
            plan->keeps_plane && tw_plan_is_on_plane(plan, input, target->projection);
    }
    for (size_t i = 0; plan->keeps_plane && i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        input->mapping.same_plane = true;
        input->footprint = tw_plane_footprint(input);
        input->resolution = tw_plane_resolution_within(input, 1, input->footprint);
    }
    return tw_inputs_unify(plan->inputs, plan->input_count, plan->job, error);
}

/* Where pixels are only moved, gdalwarp copies them whatever -r says. */
static void compare_with_sources(tw_warp_plan *plan)
{
    bool all_aligned = true;
    for (const tw_input *input = plan->inputs; input < plan->inputs + plan->input_count; input++) {
        all_aligned = all_aligned && tw_plane_is_aligned(input, &plan->grid);
        plan->is_covered |= !plan->has_cutline && tw_plane_covers(input, &plan->grid);
    }
    if (all_aligned && plan->resampler->algorithm != GRA_Sum)
        plan->resampler = tw_resampler_find("near", NULL);
}

static bool choose_levels(tw_warp_plan *plan, tw_error *error)
{
    const double step = fmin(plan->grid.step.x, plan->grid.step.y);
    for (size_t i = 0; i < plan->input_count; i++)
        if (!tw_input_choose_level(&plan->inputs[i], plan->job, step,
                                   plan->input_count > FEW_SOURCES, error))
            return false;
    return true;
}

/* The size of a pixel, as far as it is known before the grid is. It may be infinite. */
static double expected_step(const tw_warp_plan *plan, bool has_box)
{
    const tw_raster_options *options = &plan->job->raster;
    if (options->resolution.given)
        return fmin(options->resolution.values[0], fabs(options->resolution.values[1]));
    if (!options->size.given || !has_box)
        return tw_plan_finest_resolution(plan);
    const double *box = plan->job->extent.box.values;
    const double *size = options->size.values;
    return fmin(size[0] > 0 ? (box[2] - box[0]) / size[0] : INFINITY,
                size[1] > 0 ? (box[3] - box[1]) / size[1] : INFINITY);
}

static double outline_tolerance(const tw_warp_plan *plan, const tw_projection *target)
{
    const tw_extent_options *extent = &plan->job->extent;
    const bool has_box = extent->box.given && !extent->box_srs;
    /* The outline then only spares work: no size, edge or count is taken from it. */
    const bool may_be_coarse = has_box && !extent->cutline && plan->resampler->algorithm != GRA_Sum;
    const double usual = tw_default_tolerance(target);
    return tw_clamp(expected_step(plan, may_be_coarse) * OUTLINE_PIXEL_SHARE,
                    usual * FINEST_OUTLINE, may_be_coarse ? usual * COARSEST_OUTLINE : usual);
}

bool tw_warp_plan_open(tw_warp_plan *plan, const tw_job *job, tw_target *target,
                       const tw_source *sources, size_t count, tw_error *error)
{
    *plan = (tw_warp_plan){.job = job,
                           .resampler = find_resampler(&job->raster, NULL),
                           .inputs = CPLCalloc(count, sizeof *plan->inputs),
                           .input_count = count};
    if (!tw_warp_plan_check(job, error) || !open_inputs(plan, target, sources, error))
        return false;
    tw_extent extent;
    const bool ok = (plan->keeps_plane ? tw_extent_open_planar : tw_extent_open)(
                        &extent, &job->extent, target, outline_tolerance(plan, target->projection),
                        &job->feedback, error) &&
                    tw_plan_choose_grid(plan, &extent, &target->projector, error) &&
                    tw_plan_make_masks(plan, &extent, &target->projector, error);
    tw_extent_close(&extent);
    if (!ok)
        return false;
    if (plan->keeps_plane)
        compare_with_sources(plan);
    return choose_levels(plan, error);
}

bool tw_warp_plan_resize(tw_warp_plan *plan, const tw_warp_plan *original, int width, int height,
                         tw_error *error)
{
    const tw_grid part = tw_grid_of_patch(&original->grid, original->part);
    *plan = *original;
    plan->grid = tw_grid_resized(&part, width, height);
    plan->part = (tw_patch){0, 0, width, height};
    plan->resampler = find_resampler(&plan->job->raster, NULL);
    plan->outline = (tw_mask){0};
    plan->cutline = (tw_mask){0};
    plan->inputs = CPLCalloc(plan->input_count, sizeof *plan->inputs);
    for (size_t i = 0; i < plan->input_count; i++)
        tw_input_derive(&plan->inputs[i], &original->inputs[i]);
    return tw_plan_copy_masks(plan, original, error) && choose_levels(plan, error);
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
