/* The part of the map that a source raster covers. */
#include "geometry/unproject.h"
#include "view/raster/mapping.h"

/* A raster's edge is followed to this share of a pixel, or of the globe's radius if that is less.
 */
static const double PIXEL_GRAIN = 0.02;
static const double RADIUS_GRAIN = 1e-4;
/* In tolerances: how far to either side of the map's outline a swath is looked for. */
static const double OUTLINE_OFFSET = 2;

enum {
    OUTLINE_STEPS = 2048 /* to the diagonal of the map */
};

/* Pixels with their centres on the poles, or on both ends of the world, stick out beyond them. */
static void trim_to_globe(const tw_raster_mapping *mapping, tw_paths *edge)
{
    const tw_projection *projection = mapping->projection;
    const double quarter = tw_projection_period(projection) / 4;
    const double pixel = fabs(mapping->to_plane[5]) + fabs(mapping->to_plane[4]);
    const double overhang = tw_raster_mapping_is_affine(mapping) ? pixel : INFINITY;
    const double west = tw_paths_bounds(edge).min_x;
    for (tw_vertex *v = edge->vertices; v < edge->vertices + edge->vertex_count; v++) {
        if (tw_projection_is_geographic(projection) &&
            fabs(v->y) > quarter - TW_GLOBAL_SLACK * pixel && fabs(v->y) < quarter + overhang)
            v->y = copysign(quarter, v->y);
        if (mapping->period)
            v->x = mapping->transformation.source_middle + (v->x == west ? -2 : 2) * quarter;
    }
}

static bool bound_grid(const tw_raster_mapping *mapping, const tw_projector *projector,
                       tw_box *bounds, tw_error *error)
{
    tw_paths edge = {0};
    tw_paths_add_box(&edge, (tw_box){0, 0, mapping->width, mapping->height});
    tw_paths_map(&edge, tw_raster_mapping_place, mapping);
    if (tw_projection_period(mapping->projection) > 0)
        trim_to_globe(mapping, &edge);
    tw_unprojector *unprojector = tw_unprojector_create(
        mapping->projection, projector->projection, TW_EDGES_LINEAR, projector->tolerance, error);
    if (unprojector)
        tw_unprojector_coarsen(unprojector,
                               fmin(PIXEL_GRAIN * hypot(mapping->to_plane[1], mapping->to_plane[4]),
                                    RADIUS_GRAIN * tw_projection_radius(mapping->projection)));
    const bool ok = unprojector &&
                    tw_unproject(unprojector, TW_POLYGONS, &edge, &(tw_outcome){0}, error) &&
                    tw_project(projector, TW_POLYGONS, &edge, &(tw_outcome){0}, error);
    *bounds = tw_paths_bounds(&edge);
    tw_unprojector_destroy(unprojector);
    tw_paths_free(&edge);
    return ok;
}

/* Points wait here, to be transformed many at once. */
typedef struct {
    const tw_raster_mapping *mapping;
    tw_box *bounds;
    size_t count;
    double x[TW_CHUNK], y[TW_CHUNK];
    tw_point on_outline[TW_CHUNK];
} batch;

static void flush_edge(batch *waiting)
{
    tw_transformation_forward(&waiting->mapping->transformation, waiting->count, waiting->x,
                              waiting->y);
    for (size_t i = 0; i < waiting->count; i++)
        tw_box_add(waiting->bounds, waiting->x[i], waiting->y[i]);
    waiting->count = 0;
}

static void add_edge_point(void *user, tw_point point)
{
    batch *waiting = user;
    waiting->x[waiting->count] = point.x;
    waiting->y[waiting->count] = point.y;
    if (++waiting->count == TW_CHUNK)
        flush_edge(waiting);
}

static void flush_outline(batch *waiting)
{
    const tw_raster_mapping *mapping = waiting->mapping;
    tw_map_to_pixels(mapping, waiting->count, waiting->x, waiting->y);
    for (size_t i = 0; i < waiting->count; i++)
        if (tw_box_covers((tw_box){0, 0, mapping->width, mapping->height},
                          (tw_box){waiting->x[i], waiting->y[i], waiting->x[i], waiting->y[i]}))
            tw_box_add(waiting->bounds, waiting->on_outline[i].x, waiting->on_outline[i].y);
    waiting->count = 0;
}

/* The outline itself may be just off the map, so the source is looked for on both sides of it. */
static void add_outline_edge(batch *waiting, tw_vertex from, tw_vertex to, double step,
                             double offset)
{
    const double length = hypot(to.x - from.x, to.y - from.y);
    const int steps = (int)ceil(length / step);
    for (int i = 0; i < steps; i++)
        for (int side = -1; side <= 1; side += 2) {
            const tw_vertex at = tw_vertex_between(from, to, (double)i / steps);
            waiting->on_outline[waiting->count] = (tw_point){at.x, at.y};
            waiting->x[waiting->count] = at.x + side * offset * (from.y - to.y) / length;
            waiting->y[waiting->count] = at.y + side * offset * (to.x - from.x) / length;
            if (++waiting->count == TW_CHUNK)
                flush_outline(waiting);
        }
}

/* A swath may cross itself or go right round the globe, so it is no polygon to clip. But its image
 * can end only at its own edge, or where it meets the map's outline. */
static bool bound_swath(const tw_raster_mapping *mapping, const tw_projector *projector,
                        tw_box *bounds, tw_error *error)
{
    *bounds = TW_EMPTY_BOX;
    batch waiting = {.mapping = mapping, .bounds = bounds};
    tw_sensor *sensor = mapping->georeference.sensor;
    sensor->visit_edge(sensor, add_edge_point, &waiting);
    flush_edge(&waiting);

    tw_paths outline = {0};
    const bool ok = tw_project_outline(projector, &outline, error);
    const tw_box map = tw_paths_bounds(&outline);
    const double step = hypot(map.max_x - map.min_x, map.max_y - map.min_y) / OUTLINE_STEPS;
    for (size_t ring = 0; ok && ring < outline.count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(&outline, ring);
        for (size_t i = 1; i < outline.paths[ring].count; i++)
            add_outline_edge(&waiting, vertices[i - 1], vertices[i], step,
                             OUTLINE_OFFSET * projector->tolerance);
    }
    flush_outline(&waiting);
    tw_paths_free(&outline);
    return ok;
}

bool tw_raster_footprint(const tw_raster_mapping *mapping, const tw_projector *projector,
                         tw_box *bounds, tw_error *error)
{
    return mapping->georeference.sensor ? bound_swath(mapping, projector, bounds, error)
                                        : bound_grid(mapping, projector, bounds, error);
}
