#include "analysis/region.h"

#include <stdlib.h>

#include "base/array.h"
#include "geometry/chart.h"
#include "geometry/overlay.h"
#include "geometry/shapes.h"
#include "view/extent.h"

/* Joining the polygons of a detailed outline takes seconds. Above this many vertices it is left
 * undone, unless they are found to overlap along this many parallels. */
enum {
    MANY_VERTICES = 20 * 1000,
    ROWS = 2000
};

/* A share of the area. Counting so little twice changes a mean by less than sampling does. */
static const double MOST_OVERLAP = 2e-4;

/* The parallels must find the area to within this share, or they may have missed an overlap. */
static const double MOST_AREA_MISSED = 0.01;

/* Degrees by which rounding may carry a vertex past a pole. */
static const double POLE_SLACK = 0.001;

/* Degrees by which it may carry one past 180°, where the outline was cut. */
static const double CUT_SLACK = 1e-9;

/* Degrees. The default region ends here, since many world maps are infinite at the poles. */
static const double DEFAULT_LATITUDE = 85;

typedef struct {
    size_t row;
    double lon;
    int entering; /* 1 if the inside is to the east, and otherwise -1 */
} crossing;

typedef struct {
    double south, spacing; /* row n is at south + (n + 0.5) spacing */
    crossing *crossings;
    size_t count;
} row_scan;

static int by_row_and_longitude(const void *first, const void *second)
{
    const crossing *a = first, *b = second;
    return a->row != b->row ? tw_order((double)a->row, (double)b->row) : tw_order(a->lon, b->lon);
}

/* The number of rows that are south of a latitude. */
static size_t rows_below(const row_scan *scan, double lat)
{
    return (size_t)((lat - scan->south) / scan->spacing + 0.5);
}

static void cross_rows(row_scan *scan, tw_vertex a, tw_vertex b, bool inside_on_left)
{
    const size_t end = rows_below(scan, fmax(a.y, b.y));
    for (size_t row = rows_below(scan, fmin(a.y, b.y)); row < end; row++) {
        const double lat = scan->south + ((double)row + 0.5) * scan->spacing;
        scan->crossings = tw_grow(scan->crossings, scan->count, sizeof *scan->crossings);
        scan->crossings[scan->count++] =
            (crossing){row, a.x + (b.x - a.x) * (lat - a.y) / (b.y - a.y),
                       (b.y < a.y) == inside_on_left ? 1 : -1};
    }
}

/* Whether next to every place is inside the polygons either once or not at all. */
static bool covers_once(const tw_paths *polygons, tw_box bounds)
{
    row_scan scan = {.south = bounds.min_y, .spacing = (bounds.max_y - bounds.min_y) / ROWS};
    double area = 0;
    for (size_t ring = 0; scan.spacing > 0 && ring < polygons->count; ring++) {
        const double signed_area = tw_ring_area(polygons, ring);
        const bool hole = polygons->paths[ring].hole;
        const tw_vertex *vertices = tw_path_vertices(polygons, ring);
        area += hole ? -fabs(signed_area) : fabs(signed_area);
        for (size_t i = 1; i < polygons->paths[ring].count; i++)
            cross_rows(&scan, vertices[i - 1], vertices[i], (signed_area > 0) != hole);
    }
    if (scan.count > 0)
        qsort(scan.crossings, scan.count, sizeof *scan.crossings, by_row_and_longitude);
    double once = 0, otherwise = 0;
    int depth = 0;
    for (size_t i = 0; i + 1 < scan.count; i++) {
        depth += scan.crossings[i].entering;
        const double strip = (scan.crossings[i + 1].lon - scan.crossings[i].lon) * scan.spacing;
        if (depth == 1)
            once += strip;
        else if (depth != 0)
            otherwise += strip;
    }
    CPLFree(scan.crossings);
    return otherwise < MOST_OVERLAP * area && fabs(once - area) < MOST_AREA_MISSED * area;
}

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

static void clamp_into_chart(tw_paths *polygons)
{
    for (size_t i = 0; i < polygons->vertex_count; i++) {
        polygons->vertices[i].x = tw_clamp(polygons->vertices[i].x, -180, 180);
        polygons->vertices[i].y = tw_clamp(polygons->vertices[i].y, -90, 90);
    }
}

bool tw_region_tidy(tw_paths *polygons, tw_error *error)
{
    const tw_box bounds = tw_paths_bounds(polygons);
    if (!tw_box_covers((tw_box){-540, -90 - POLE_SLACK, 540, 90 + POLE_SLACK}, bounds))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "the region is not in degrees of longitude and latitude");
    bool ok = tw_paths_check(polygons, error);
    if (ok && (bounds.min_x < -180 - CUT_SLACK || bounds.max_x > 180 + CUT_SLACK)) {
        ok = fold_into_chart(polygons, error);
    } else if (ok) {
        clamp_into_chart(polygons);
        if (polygons->vertex_count < MANY_VERTICES || !covers_once(polygons, bounds))
            ok = tw_polygons_ensure_valid(polygons, NULL, error);
    }
    if (!ok)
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
    tw_paths_add_box(region, (tw_box){-540, -DEFAULT_LATITUDE, 540, DEFAULT_LATITUDE});
    const bool ok = tw_projector_open(&projector, projection, tolerance, error) &&
                    tw_polygons_intersect(region, &projector.domain.area, error) &&
                    tw_region_tidy(region, error);
    tw_projector_close(&projector);
    return ok;
}
