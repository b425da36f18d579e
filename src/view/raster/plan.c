#include "view/raster/plan.h"

#include <cpl_string.h>

#include "view/extent.h"

enum {
    FEW_SOURCES = 8
};

static bool check_options(tw_scene *scene, tw_error *error)
{
    const tw_raster_options *options = &scene->job->raster;
    scene->resampler = tw_resampler_find(options->resampler ? options->resampler : "near", error);
    for (char **option = options->warp_options; option && *option; option++)
        if (STARTS_WITH_CI(*option, "CUTLINE=") || STARTS_WITH_CI(*option, "CUTLINE_BLEND_DIST="))
            return tw_fail(error, TW_ERROR_ARGUMENT, "-wo %.40s is not supported; use -cutline",
                           *option);
    return scene->resampler && tw_grid_check(options, error);
}

/* `*resolution` becomes the finest of the sources'. */
static bool open_inputs(tw_scene *scene, const tw_projection *target, const tw_source *sources,
                        double *resolution, tw_error *error)
{
    for (size_t i = 0; i < scene->input_count; i++) {
        tw_input *input = &scene->inputs[i];
        if (!tw_input_open(input, &sources[i], target, scene->job->raster.source_nodata, error))
            return false;
        if (input->band_count != scene->inputs->band_count)
            return tw_fail(error, TW_ERROR_INPUT,
                           "%s has %d bands but %s has %d, so they make no mosaic", sources[i].name,
                           input->band_count, sources->name, scene->inputs->band_count);
        if (input->resolution > 0)
            *resolution = fmin(*resolution, input->resolution);
    }
    return true;
}

static bool choose_grid(tw_scene *scene, const tw_extent *extent, const tw_projector *whole,
                        double resolution, tw_error *error)
{
    const tw_job *job = scene->job;
    tw_box data = TW_EMPTY_BOX;
    double detail = 0;
    for (tw_input *input = scene->inputs; input < scene->inputs + scene->input_count; input++) {
        if (!tw_raster_footprint(&input->frame, whole, &input->footprint, error)) {
            tw_error_prefix(error, "%s", input->source->name);
            return false;
        }
        if (tw_box_is_empty(input->footprint) &&
            (scene->input_count > 1 || !tw_box_is_empty(extent->box)))
            tw_warn(&job->feedback, "%s is wholly outside the projection's domain",
                    input->source->name);
        data = tw_box_union(data, input->footprint);
        detail = fmax(detail, fmax(input->frame.width, input->frame.height));
    }
    const tw_box box =
        tw_box_is_empty(extent->box) ? tw_add_margin(data, &job->extent) : extent->box;
    if (tw_box_is_empty(data) && tw_box_is_empty(extent->box))
        return tw_fail(error, TW_ERROR_INPUT,
                       "%s is wholly outside the projection's domain, so there is nothing to draw; "
                       "check -s_srs and -t_srs",
                       scene->inputs->source->name);
    scene->misses_data = !tw_box_is_empty(data) && !tw_boxes_meet(data, box);
    if (isinf(resolution))
        resolution = fmax(box.max_x - box.min_x, box.max_y - box.min_y) / detail;
    return tw_grid_choose(&scene->grid, &job->raster, box, extent->box_is_exact, resolution,
                          error) &&
           tw_grid_part(&scene->grid, &job->raster, &scene->part, error);
}

static bool cut_stencil(const tw_scene *scene, const tw_projector *projector, double slack,
                        tw_stencil *stencil, tw_error *error)
{
    tw_paths outline = {0};
    tw_paths rings = {0};
    const bool ok = tw_project_outline(projector, &outline, error);
    const int turns = scene->repeat > 0;
    for (int turn = -turns; turn <= turns; turn++)
        tw_paths_copy_all(&rings, &outline, turn * scene->repeat);
    tw_paths_map(&rings, tw_grid_locate, &scene->grid);
    tw_stencil_init(stencil, &rings, slack);
    tw_paths_free(&outline);
    return ok && tw_paths_check(&stencil->rings, error);
}

static bool cut_stencils(tw_scene *scene, const tw_extent *extent, const tw_projector *whole,
                         tw_error *error)
{
    const tw_projection *target = whole->projection;
    const tw_box box = extent->box;
    if (tw_is_plain_geographic(target) && scene->job->extent.box.given &&
        tw_projection_centre(target).x == 0 && box.max_x - box.min_x <= target->period * (1 + 1e-9))
        scene->repeat = fmax(-box.min_x, box.max_x) > target->period / 2 ? target->period : 0;
    scene->has_cutline = extent->projector.has_cutline;
    const bool all_touched =
        CSLFetchBoolean(scene->job->raster.warp_options, "CUTLINE_ALL_TOUCHED", FALSE);
    /* The outline is only so accurate. Near it, the inverse decides. */
    const double slack = 2 * whole->tolerance / fmin(scene->grid.step.x, scene->grid.step.y);
    return cut_stencil(scene, whole, slack, &scene->outline, error) &&
           (!scene->has_cutline ||
            cut_stencil(scene, &extent->projector, all_touched ? 0.5 : 0, &scene->cutline, error));
}

bool tw_scene_open(tw_scene *scene, const tw_job *job, tw_target *target, const tw_source *sources,
                   size_t count, tw_error *error)
{
    *scene = (tw_scene){
        .job = job, .inputs = CPLCalloc(count, sizeof *scene->inputs), .input_count = count};
    double resolution = INFINITY;
    if (!check_options(scene, error) ||
        !open_inputs(scene, target->projection, sources, &resolution, error))
        return false;
    const double usual = tw_default_tolerance(target->projection);
    const double pixel =
        job->raster.resolution.given ? job->raster.resolution.values[0] : resolution;
    tw_extent extent;
    bool ok = tw_extent_open(&extent, &job->extent, target,
                             tw_clamp(pixel / 32, usual / 200, usual), &job->feedback, error) &&
              choose_grid(scene, &extent, &target->projector, resolution, error) &&
              cut_stencils(scene, &extent, &target->projector, error);
    tw_extent_close(&extent);
    const double step = fmin(scene->grid.step.x, scene->grid.step.y);
    for (size_t i = 0; ok && i < count; i++)
        ok = tw_input_prepare(&scene->inputs[i], job->raster.overview, step, count > FEW_SOURCES,
                              error);
    return ok;
}

void tw_scene_close(tw_scene *scene)
{
    for (size_t i = 0; i < scene->input_count; i++)
        tw_input_close(&scene->inputs[i]);
    CPLFree(scene->inputs);
    tw_stencil_free(&scene->outline);
    tw_stencil_free(&scene->cutline);
    *scene = (tw_scene){0};
}
