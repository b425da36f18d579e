#include "view/raster/plan.h"

#include <cpl_string.h>

#include "view/extent.h"
#include "view/raster/same_plane.h"

enum {
    FEW_SOURCES = 8,  /* with more, each is opened only once, lest files run out */
    MOST_TURNS = 100, /* of the globe in one extent; each needs a copy of the outline */
    BORDER = 4        /* pixels round the grid: more than any tile looks beyond itself */
};

/* Outlines and cutlines are followed to this share of a pixel, */
static const double OUTLINE_PIXEL_SHARE = 1.0 / 32;
/* but to no less than this share of the usual tolerance, which keeps their vertices few. */
static const double OUTLINE_TOLERANCE_SHARE = 1.0 / 200;
/* An extent may pass the edge of the map by this share of its width, through rounding. */
static const double EDGE_ROUNDING = 1e-9;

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

static bool takes_all_touched(const tw_warp_plan *plan)
{
    return CSLFetchBoolean(plan->job->raster.warp_options, "CUTLINE_ALL_TOUCHED", FALSE);
}

static bool is_on_plane(const tw_warp_plan *plan, const tw_input *input,
                        const tw_projection *target)
{
    const tw_crs_options *crs = &plan->job->crs;
    return !crs->operation && !crs->target_epoch.given &&
           tw_raster_mapping_is_affine(&input->mapping) &&
           tw_same_plane(input->mapping.projection, target);
}

static bool open_inputs(tw_warp_plan *plan, const tw_target *target, const tw_source *sources,
                        tw_error *error)
{
    plan->keeps_plane = target->from_source && !plan->job->radius.given;
    for (size_t i = 0; i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        if (!tw_input_create(input, &sources[i], plan->job, target->projection, error))
            return false;
        plan->keeps_plane = plan->keeps_plane && is_on_plane(plan, input, target->projection);
    }
    for (size_t i = 0; plan->keeps_plane && i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        input->mapping.same_plane = true;
        input->footprint = tw_plane_footprint(input);
        input->resolution = tw_plane_resolution_within(input, 1, input->footprint);
    }
    return tw_inputs_unify(plan->inputs, plan->input_count, plan->job, error);
}

/* Infinite if no source is on the map. */
static double finest_resolution(const tw_warp_plan *plan)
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
    double resolution = finest_resolution(plan);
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
    if (step->given && takes_all_touched(plan))
        extent->box = tw_align_box(extent->box, (tw_point){step->values[0], fabs(step->values[1])});
    else if (!step->given && is_on_plane(plan, plan->inputs, extent->projector.projection))
        extent->box = tw_plane_snap(plan->inputs, extent->box, takes_all_touched(plan));
}

static bool choose_grid(tw_warp_plan *plan, tw_extent *extent, const tw_projector *whole,
                        tw_error *error)
{
    const tw_job *job = plan->job;
    const bool crops = job->extent.crop_to_cutline;
    if (crops)
        snap_crop(plan, extent);
    if (!plan->keeps_plane && !find_footprints(plan, whole, !tw_box_is_empty(extent->box), error))
        return false;
    const bool as_gdalwarp =
        plan->keeps_plane ||
        (crops && plan->input_count == 1 && is_on_plane(plan, plan->inputs, whole->projection));
    return (as_gdalwarp ? choose_plane_grid : choose_projected_grid)(plan, extent, error) &&
           tw_grid_part(&plan->grid, &job->raster, &plan->part, error);
}

/* The whole turns of the globe by which something must be moved to meet the grid. */
typedef struct {
    int first, last;
    double period;
} turn_range;

static turn_range turns_to_grid(const tw_warp_plan *plan, tw_box bounds, double period)
{
    const tw_box grid = tw_grid_bounds(&plan->grid);
    if (period == 0 || tw_box_is_empty(bounds))
        return (turn_range){0};
    const double first = ceil((grid.min_x - bounds.max_x) / period);
    const double last = floor((grid.max_x - bounds.min_x) / period);
    return (turn_range){(int)tw_clamp(first, -MOST_TURNS, MOST_TURNS),
                        (int)tw_clamp(last, -MOST_TURNS, MOST_TURNS), period};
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
        const turn_range turns = turns_to_grid(plan, input->footprint, period);
        if (turns.first > turns.last)
            continue;
        input->footprint.min_x += turns.first * period;
        input->footprint.max_x += turns.last * period;
    }
}

/* `polygons` are in map units, and repeat after `period` unless that is 0. */
static bool make_mask(const tw_warp_plan *plan, const tw_paths *polygons, double period,
                      double slack, tw_mask *mask, tw_error *error)
{
    const turn_range turns = turns_to_grid(plan, tw_paths_bounds(polygons), period);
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
           make_mask(plan, &extent->planar_cutline, period, takes_all_touched(plan) ? 0.5 : 0,
                     &plan->cutline, error);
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

static double outline_tolerance(const tw_warp_plan *plan, const tw_projection *target)
{
    const tw_numbers *given = &plan->job->raster.resolution;
    const double pixel = given->given ? given->values[0] : finest_resolution(plan);
    const double usual = tw_default_tolerance(target);
    return tw_clamp(pixel * OUTLINE_PIXEL_SHARE, usual * OUTLINE_TOLERANCE_SHARE, usual);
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
                    choose_grid(plan, &extent, &target->projector, error) &&
                    choose_repeat(plan, target->projection, error) &&
                    make_outline_mask(plan, &target->projector, error) &&
                    make_cutline_mask(plan, &extent, error);
    tw_extent_close(&extent);
    if (!ok)
        return false;
    if (plan->keeps_plane) {
        repeat_footprints(plan, tw_projection_period(target->projection));
        compare_with_sources(plan);
    }
    const tw_box data = data_bounds(plan);
    plan->misses_data = plan->repeat == 0 && !tw_box_is_empty(data) &&
                        !tw_boxes_meet(data, tw_grid_bounds(&plan->grid));
    return choose_levels(plan, error);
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
    if (plan->keeps_plane)
        make_full_mask(plan);
    return (plan->keeps_plane ||
            copy_mask(plan, original, &original->outline, &plan->outline, error)) &&
           (!plan->has_cutline ||
            copy_mask(plan, original, &original->cutline, &plan->cutline, error)) &&
           choose_levels(plan, error);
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
