#include "view/extent.h"

#include "geometry/overlay.h"
#include "geometry/unproject.h"

/* In radii of the globe. Corners that come out closer than this have met, as they do at a pole. */
static const double LEAST_SIDE = 1e-9;

static bool unproject_once(const char *definition, const tw_projection *target, tw_edge_kind edges,
                           double tolerance, tw_paths *polygons, tw_error *error)
{
    tw_projection *source =
        tw_projection_open(definition, (tw_projection_options){.role = TW_ROLE_SOURCE}, error);
    tw_unprojector *unprojector =
        source ? tw_unprojector_create(source, target, edges, tolerance, error) : NULL;
    const bool ok =
        unprojector && tw_unproject(unprojector, TW_POLYGONS, polygons, &(tw_outcome){0}, error);
    tw_unprojector_destroy(unprojector);
    tw_projection_destroy(source);
    return ok;
}

bool tw_triangle_polygon(const tw_projection *projection, double tolerance, tw_paths *out,
                         tw_error *error)
{
    const tw_triangle *triangle = tw_projection_triangle(projection);
    if (!triangle)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "%s has no control triangle; only trimetric projections do",
                       tw_projection_definition(projection));
    tw_paths_begin(out, false);
    for (int k = 0; k <= 3; k++)
        tw_paths_add(out, (tw_vertex){triangle->lon[k % 3], triangle->lat[k % 3], NAN});
    return unproject_once("+proj=longlat +R=6371000", projection, TW_EDGES_GEODESIC, tolerance, out,
                          error);
}

tw_box tw_add_margin(tw_box box, const tw_extent_options *options)
{
    const double share = options->margin.values[0] / 100;
    return tw_box_grown(box, share * (box.max_x - box.min_x), share * (box.max_y - box.min_y));
}

/* gdalwarp converts only the two corners, so where it can do the job we give the same grid. */
static bool convert_corners(const char *definition, const tw_projection *target, tw_box *box)
{
    tw_projection *source =
        tw_projection_open(definition, (tw_projection_options){.role = TW_ROLE_SOURCE}, NULL);
    double x[2] = {box->min_x, box->max_x};
    double y[2] = {box->min_y, box->max_y};
    tw_transformation transformation = {0};
    bool ok = source && tw_projection_crs_is_exact(source) &&
              tw_transformation_open(&transformation, source, target, NULL);
    if (ok)
        tw_transformation_forward(&transformation, 2, x, y);
    const double least = LEAST_SIDE * tw_projection_radius(target);
    ok = ok && x[1] - x[0] > least && y[1] - y[0] > least;
    if (ok)
        *box = (tw_box){x[0], y[0], x[1], y[1]};
    tw_transformation_close(&transformation);
    tw_projection_destroy(source);
    return ok;
}

static bool bound_image(tw_extent *extent, tw_paths *places, const char *what, tw_error *error)
{
    const bool ok = tw_project(&extent->projector, TW_POLYGONS, places, &(tw_outcome){0}, error);
    extent->box = tw_paths_bounds(places);
    return ok &&
           (places->count > 0 || tw_fail(error, TW_ERROR_INPUT, "%s is wholly off the map", what));
}

static bool read_box(tw_extent *extent, const tw_extent_options *options, tw_paths *scratch,
                     tw_error *error)
{
    const double *te = options->box.values;
    const tw_projection *target = extent->projector.projection;
    extent->box = (tw_box){te[0], te[1], te[2], te[3]};
    extent->box_is_exact = true;
    if (!options->box_srs || (tw_projection_crs_is_exact(target) &&
                              convert_corners(options->box_srs, target, &extent->box)))
        return true;
    tw_paths_add_box(scratch, extent->box);
    if (!unproject_once(options->box_srs, target, TW_EDGES_LINEAR, extent->projector.tolerance,
                        scratch, error)) {
        tw_error_prefix(error, "-te_srs");
        return false;
    }
    return bound_image(extent, scratch, "the -te box", error);
}

static bool choose_box(tw_extent *extent, const tw_extent_options *options, tw_paths *scratch,
                       tw_error *error)
{
    if (options->box.given)
        return read_box(extent, options, scratch, error);
    if (options->kind == TW_EXTENT_TRIANGLE)
        return tw_triangle_polygon(extent->projector.projection, extent->projector.tolerance,
                                   scratch, error) &&
               bound_image(extent, scratch, "the control triangle", error);
    if (options->kind == TW_EXTENT_OUTLINE &&
        !tw_project_outline(&extent->projector, scratch, error))
        return false;
    extent->box = tw_paths_bounds(scratch);
    return true;
}

static bool apply_cutline(tw_extent *extent, const tw_extent_options *options, bool may_be_planar,
                          const tw_feedback *feedback, tw_paths *scratch, tw_error *error)
{
    tw_projector *projector = &extent->projector;
    bool is_planar = false;
    if (!tw_read_cutline(options, projector->projection, projector->tolerance, feedback, scratch,
                         may_be_planar ? &is_planar : NULL, error) ||
        !tw_polygons_ensure_valid(scratch, NULL, error))
        return false;
    if (is_planar) {
        tw_paths_replace(&extent->planar_cutline, scratch);
        if (options->crop_to_cutline)
            extent->box = tw_paths_bounds(&extent->planar_cutline);
        return true;
    }
    if (!tw_projector_restrict(projector, scratch, error))
        return false;
    if (projector->domain.area.count == 0)
        return tw_fail(error, TW_ERROR_INPUT, "the cutline in %s is wholly off the map",
                       options->cutline);
    if (!options->crop_to_cutline)
        return true;
    tw_paths_free(scratch);
    const bool ok = tw_project_outline(projector, scratch, error);
    extent->box = tw_paths_bounds(scratch);
    extent->box_is_exact = true;
    return ok;
}

bool tw_extent_check(const tw_extent_options *options, tw_error *error)
{
    if (options->box.given + (options->kind != TW_EXTENT_DATA) + options->crop_to_cutline > 1)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-te, -extent and -crop_to_cutline each set the extent; give one");
    if (!options->cutline && (options->crop_to_cutline || options->cutline_where))
        return tw_fail(error, TW_ERROR_ARGUMENT, "-crop_to_cutline and -cwhere need -cutline");
    if (!options->cutline && (options->cutline_layer || options->cutline_sql))
        return tw_fail(error, TW_ERROR_ARGUMENT, "-cl and -csql need -cutline");
    const double *te = options->box.values;
    if (options->box.given && !(te[0] < te[2] && te[1] < te[3]))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-te needs xmin ymin xmax ymax, each minimum below its maximum");
    if (options->box_srs && !options->box.given)
        return tw_fail(error, TW_ERROR_ARGUMENT, "-te_srs needs -te");
    return true;
}

static bool open_extent(tw_extent *extent, const tw_extent_options *options, tw_target *target,
                        double tolerance, bool may_be_planar, const tw_feedback *feedback,
                        tw_error *error)
{
    *extent = (tw_extent){.box = TW_EMPTY_BOX};
    tw_paths scratch = {0};
    bool ok = tw_extent_check(options, error) &&
              tw_target_projector(target, tolerance, &extent->projector, error) &&
              choose_box(extent, options, &scratch, error);
    tw_paths_free(&scratch);
    ok = ok && (!options->cutline ||
                apply_cutline(extent, options, may_be_planar, feedback, &scratch, error));
    tw_paths_free(&scratch);
    if (!tw_box_is_empty(extent->box))
        extent->box = tw_add_margin(extent->box, options);
    return ok;
}

bool tw_extent_open(tw_extent *extent, const tw_extent_options *options, tw_target *target,
                    double tolerance, const tw_feedback *feedback, tw_error *error)
{
    return open_extent(extent, options, target, tolerance, false, feedback, error);
}

bool tw_extent_open_planar(tw_extent *extent, const tw_extent_options *options, tw_target *target,
                           double tolerance, const tw_feedback *feedback, tw_error *error)
{
    return open_extent(extent, options, target, tolerance, true, feedback, error);
}

void tw_extent_close(tw_extent *extent)
{
    tw_paths_free(&extent->planar_cutline);
    tw_projector_close(&extent->projector);
}
