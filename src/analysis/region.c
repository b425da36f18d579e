#include "analysis/region.h"

#include "geometry/chart.h"
#include "geometry/overlay.h"
#include "geometry/shapes.h"
#include "view/extent.h"

static bool fold_into_chart(tw_paths *polygons, tw_error *error)
{
    tw_paths world = {0}, copies = {0};
    tw_paths_add_box(&world, tw_chart_box(0));
    for (int turn = -1; turn <= 1; turn++)
        tw_paths_copy_all(&copies, polygons, 360.0 * turn);
    tw_paths_replace(polygons, &copies);
    const bool ok =
        tw_polygons_make_valid(polygons, error) && tw_polygons_intersect(polygons, &world, error);
    tw_paths_free(&world);
    return ok;
}

bool tw_region_tidy(tw_paths *polygons, tw_error *error)
{
    const tw_box bounds = tw_paths_bounds(polygons);
    if (!tw_box_covers((tw_box){-540, -90.001, 540, 90.001}, bounds))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the region is not in degrees of longitude and latitude");
    const bool in_chart = tw_box_covers(tw_chart_box(0), bounds);
    if (!(in_chart ? tw_polygons_ensure_valid(polygons, NULL, error)
                   : fold_into_chart(polygons, error)))
        return false;
    return tw_chart_area(polygons) > 0 ||
           tw_fail(error, TW_ERROR_INPUT, "the region is empty: it has no area");
}

bool tw_region_of_box(const double edges[4], tw_paths *region, tw_error *error)
{
    const tw_box box = {edges[0], edges[1], edges[2] + (edges[2] < edges[0] ? 360 : 0), edges[3]};
    if (fabs(box.min_y) > 90 || fabs(box.max_y) > 90)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-bbox has a latitude beyond 90°; the order is west, south, east, north");
    if (!(box.min_x < box.max_x && box.min_y < box.max_y))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-bbox is empty; the order is west, south, east, north");
    tw_paths_add_box(region, box);
    return tw_region_tidy(region, error);
}

bool tw_region_of_geometry(OGRGeometryH geometry, tw_paths *region, tw_error *error)
{
    return tw_shape_gather(geometry, TW_POLYGONS, region, error) && tw_region_tidy(region, error);
}

bool tw_region_default(const tw_projection *projection, tw_paths *region, tw_error *error)
{
    const double tolerance = tw_default_tolerance(projection);
    if (tw_projection_triangle(projection))
        return tw_triangle_polygon(projection, tolerance, region, error) &&
               tw_region_tidy(region, error);
    tw_projector projector = {0};
    tw_paths_add_box(region, (tw_box){-540, -85, 540, 85});
    const bool ok = tw_projector_open(&projector, projection, tolerance, error) &&
                    tw_polygons_intersect(region, &projector.domain.area, error) &&
                    tw_region_tidy(region, error);
    tw_projector_close(&projector);
    return ok;
}
