#include "view/vector/column.h"

#include <cpl_string.h>

#include "view/georeference.h"
#include "view/vector/edit.h"

bool tw_column_setup_open(tw_column_setup *setup, const tw_job *job, tw_target *target,
                          tw_error *error)
{
    const tw_vector_options *options = &job->vector;
    const tw_feedback *feedback = &job->feedback;
    *setup = (tw_column_setup){.job = job, .target = target};
    if (!tw_area_of_filter(&setup->filter, options, error) ||
        !tw_area_of_clip(&setup->source_clip, options, &options->source_clip, feedback, error) ||
        !tw_area_of_clip(&setup->target_clip, options, &options->target_clip, feedback, error))
        return false;
    if (!target)
        return true;
    const double tolerance = tw_job_tolerance(job, target->projection);
    if (job->threads != 1)
        tw_target_prepare(target, tolerance);
    return tw_extent_open(&setup->extent, &job->extent, target, tolerance, feedback, error);
}

void tw_column_setup_close(tw_column_setup *setup)
{
    tw_extent_close(&setup->extent);
    tw_area_close(&setup->filter);
    tw_area_close(&setup->source_clip);
    tw_area_close(&setup->target_clip);
}

static bool open_clip(tw_step *step, const tw_area *area, const tw_projection *projection,
                      tw_error *error)
{
    if (!area->option)
        return true;
    tw_paths polygons = {0};
    step->is_used = tw_area_place(area, projection, &polygons, error);
    if (step->is_used)
        tw_reprojector_open_clip(&step->reprojector, &polygons);
    else
        tw_paths_free(&polygons);
    return step->is_used;
}

static void open_window(tw_step *step, const tw_extent_options *options)
{
    const double *te = options->box.values;
    tw_paths box = {0};
    tw_paths_add_box(&box, tw_add_margin((tw_box){te[0], te[1], te[2], te[3]}, options));
    tw_reprojector_open_clip(&step->reprojector, &box);
    step->is_used = true;
}

static bool open_reprojection(tw_column *column, const tw_extent *extent, tw_error *error)
{
    column->reprojection.is_used = true;
    return tw_reprojector_open(&column->reprojection.reprojector, column->source,
                               &extent->projector, extent->box,
                               (tw_edge_kind)column->job->vector.edges, error);
}

/* Whether a job without -t_srs must still take its geometry to the globe and back. */
static bool needs_the_globe(const tw_job *job)
{
    const tw_extent_options *extent = &job->extent;
    return extent->cutline || extent->box_srs || extent->kind != TW_EXTENT_DATA ||
           job->radius.given || job->vector.edges != TW_EDGES_LINEAR;
}

static bool keep_source_crs(tw_column *column, tw_error *error)
{
    const tw_job *job = column->job;
    if (column->source) {
        column->target = &column->own_target;
        if (!tw_target_open_like(column->target, column->source, job->radius.values[0], error))
            return false;
    }
    if (!needs_the_globe(job)) {
        if (job->extent.box.given)
            open_window(&column->window, &job->extent);
        return true;
    }
    column->keeps_coordinates = job->vector.edges == TW_EDGES_LINEAR;
    return tw_extent_open(&column->own_extent, &job->extent, column->target,
                          tw_job_tolerance(job, column->target->projection), &job->feedback,
                          error) &&
           open_reprojection(column, &column->own_extent, error);
}

/* Data that is only copied may be in any CRS, or in none. */
static bool find_source_projection(tw_column *column, const tw_source *source, OGRLayerH layer,
                                   int index, tw_error *error)
{
    const bool is_needed = column->target || needs_the_globe(column->job);
    if (!is_needed && !tw_layer_has_crs(source, layer, index))
        return true;
    column->source = tw_layer_projection(source, layer, index, is_needed ? error : NULL);
    return column->source || !is_needed;
}

static bool choose_crs(tw_column *column, OGRSpatialReferenceH own_crs, tw_error *error)
{
    const tw_job *job = column->job;
    OGRSpatialReferenceH crs = own_crs;
    if (tw_assigns_no_crs(&job->vector)) {
        column->target = NULL;
        return true;
    }
    if (column->target) {
        const tw_output_crs *output = tw_target_crs(column->target, column->source, error);
        if (!output)
            return false;
        const bool is_source_crs = column->target->from_source && !job->crs.source &&
                                   !job->vector.assigned_srs && own_crs &&
                                   output->kind == TW_CRS_NATIVE &&
                                   OSRIsGeographic(own_crs) == OSRIsGeographic(output->crs);
        crs = is_source_crs ? own_crs : output->crs;
    }
    column->crs = crs ? OSRClone(crs) : NULL;
    if (column->crs && job->vector.assigned_epoch.given)
        OSRSetCoordinateEpoch(column->crs, job->vector.assigned_epoch.values[0]);
    return true;
}

bool tw_column_open(tw_column *column, const tw_column_setup *setup, const tw_source *source,
                    OGRLayerH layer, int index, tw_error *error)
{
    const tw_job *job = setup->job;
    *column = (tw_column){.job = job, .target = setup->target};
    if (!find_source_projection(column, source, layer, index, error))
        return false;
    const bool is_geographic = !column->source || tw_is_plain_geographic(column->source);
    column->wraps = job->vector.wrap_dateline && is_geographic;
    if (job->vector.wrap_dateline && !is_geographic && !setup->target)
        tw_warn(&job->feedback, "-wrapdateline does nothing to %s, which stays projected",
                source->name);
    OGRGeomFieldDefnH field = OGR_FD_GetGeomFieldDefn(OGR_L_GetLayerDefn(layer), index);
    return open_clip(&column->source_clip, &setup->source_clip, column->source, error) &&
           (setup->target ? open_reprojection(column, &setup->extent, error)
                          : keep_source_crs(column, error)) &&
           open_clip(&column->target_clip, &setup->target_clip,
                     column->target ? column->target->projection : NULL, error) &&
           choose_crs(column, OGR_GFld_GetSpatialRef(field), error);
}

void tw_column_close(tw_column *column)
{
    tw_reprojector_close(&column->source_clip.reprojector);
    tw_reprojector_close(&column->reprojection.reprojector);
    tw_reprojector_close(&column->window.reprojector);
    tw_reprojector_close(&column->target_clip.reprojector);
    tw_extent_close(&column->own_extent);
    tw_target_close(&column->own_target);
    if (!column->reprojection.is_used)
        tw_projection_destroy(column->source);
    if (column->crs)
        OSRRelease(column->crs);
    *column = (tw_column){0};
}

bool tw_column_may_part(const tw_column *column)
{
    return column->source_clip.is_used || column->reprojection.is_used || column->window.is_used ||
           column->target_clip.is_used || column->wraps || column->job->vector.make_valid;
}

bool tw_column_straightens(const tw_column *column)
{
    return column->reprojection.is_used && !column->keeps_coordinates;
}

/* A line of no length, or a polygon of no area, is repaired away before it can be clipped. */
static bool collapses_outside(const tw_step *step, OGRGeometryH geometry)
{
    tw_box box = TW_EMPTY_BOX;
    tw_add_envelope(&box, geometry);
    if (tw_box_is_empty(box))
        return false;
    OGRGeometryH corner = OGR_G_CreateGeometry(wkbPoint);
    OGR_G_SetPoint_2D(corner, 0, box.min_x, box.min_y);
    OGRGeometryH image = NULL;
    tw_error error;
    const bool is_outside =
        tw_reproject(&step->reprojector, corner, &image, &(tw_outcome){0}, &error) && !image;
    OGR_G_DestroyGeometry(image);
    OGR_G_DestroyGeometry(corner);
    return is_outside;
}

/* With `only_clips`, a geometry that is wholly inside stays as it is, to the last bit. */
static bool take_step(const tw_step *step, bool only_clips, OGRGeometryH *geometry,
                      tw_outcome *outcome, tw_error *error)
{
    if (!step->is_used || !*geometry)
        return true;
    if (!only_clips)
        return tw_reproject_in_place(&step->reprojector, geometry, outcome, error);
    OGRGeometryH image = NULL;
    tw_outcome own = {0};
    if (!tw_reproject(&step->reprojector, *geometry, &image, &own, error))
        return false;
    if (image && OGR_G_IsEmpty(image) && collapses_outside(step, *geometry)) {
        OGR_G_DestroyGeometry(image);
        image = NULL;
    }
    if (image && !own.clipped) {
        OGR_G_DestroyGeometry(image);
        return true;
    }
    OGR_G_DestroyGeometry(*geometry);
    *geometry = image;
    outcome->clipped |= own.clipped;
    outcome->repaired |= own.repaired;
    return true;
}

static bool only_reprojects(const tw_column *column)
{
    return tw_column_straightens(column) && !column->reprojection.reprojector.heights &&
           !column->source_clip.is_used && !column->wraps && !column->window.is_used &&
           !column->target_clip.is_used;
}

void tw_column_apply_to_points(const tw_column *column, size_t count,
                               const OGRGeometryH *geometries, bool *done)
{
    if (!only_reprojects(column))
        return;
    tw_paths points = {0};
    for (size_t i = 0; i < count; i++) {
        OGRGeometryH point = geometries[i];
        if (!point || wkbFlatten(OGR_G_GetGeometryType(point)) != wkbPoint || OGR_G_IsEmpty(point))
            continue;
        tw_vertex vertex = {.place = (double)i};
        OGR_G_GetPoint(point, 0, &vertex.x, &vertex.y, NULL);
        if (!isfinite(vertex.x + vertex.y))
            continue;
        tw_paths_begin(&points, false);
        tw_paths_add(&points, vertex);
    }
    /* After a failure, each point is tried alone, so that the faulty one is named. */
    const bool ok = points.count > 0 && !points.overflowed &&
                    tw_reproject_paths(&column->reprojection.reprojector, TW_POINTS, &points,
                                       &(tw_outcome){0}, &(tw_error){0});
    for (size_t i = 0; ok && i < points.vertex_count; i++) {
        const tw_vertex image = points.vertices[i];
        OGR_G_SetPoint_2D(geometries[(size_t)image.place], 0, image.x, image.y);
        done[(size_t)image.place] = true;
    }
    tw_paths_free(&points);
}

bool tw_column_apply(const tw_column *column, OGRGeometryH *geometry, double z, tw_outcome *outcome,
                     tw_error *error)
{
    const tw_vector_options *options = &column->job->vector;
    if (!isnan(z))
        tw_geometry_set_z(*geometry, z);
    const double offset = options->dateline_offset.given ? options->dateline_offset.values[0] : 10;
    const bool is_valid_already = tw_column_straightens(column);
    return tw_geometry_segmentize(*geometry, options->segmentize.values[0], error) &&
           tw_geometry_simplify(geometry, options->simplify.values[0], error) &&
           take_step(&column->source_clip, true, geometry, outcome, error) &&
           (!column->wraps || tw_geometry_wrap(geometry, offset, error)) &&
           take_step(&column->reprojection, column->keeps_coordinates, geometry, outcome, error) &&
           take_step(&column->window, true, geometry, outcome, error) &&
           take_step(&column->target_clip, true, geometry, outcome, error) &&
           (!options->make_valid || is_valid_already ||
            tw_geometry_make_valid(geometry, &outcome->repaired, error));
}
