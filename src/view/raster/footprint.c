/* The part of the map that a source raster covers. */
#include <string.h>

#include "geometry/unproject.h"
#include "view/raster/mapping.h"

/* A raster's edge is followed to this share of a pixel, or of the globe's radius if that is less.
 */
static const double PIXEL_GRAIN = 0.02;
static const double RADIUS_GRAIN = 1e-4;
/* In degrees: the step at which a swath is looked for along the boundary of the map's domain. */
static const double BOUNDARY_STEP = 0.1;

enum {
    BORDER_STEPS = 1024 /* along each side of a rotated grid */
};

/* Pixels with their centres on the poles, or on both ends of the world, stick out beyond them. */
static void trim_to_globe(const tw_raster_mapping *mapping, tw_paths *edge)
{
    const tw_projection *projection = mapping->projection;
    const double quarter = mapping->turn / 4;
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
    if (mapping->turn > 0)
        trim_to_globe(mapping, &edge);
    tw_unprojector *unprojector =
        tw_unprojector_create_on(&mapping->transformation, TW_EDGES_LINEAR, projector->tolerance);
    tw_unprojector_coarsen(unprojector,
                           fmin(PIXEL_GRAIN * hypot(mapping->to_plane[1], mapping->to_plane[4]),
                                RADIUS_GRAIN * tw_projection_radius(mapping->projection)));
    const bool ok = tw_unproject(unprojector, TW_POLYGONS, &edge, &(tw_outcome){0}, error) &&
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

static void flush_boundary(batch *waiting)
{
    const tw_raster_mapping *mapping = waiting->mapping;
    double x[TW_CHUNK], y[TW_CHUNK];
    memcpy(x, waiting->x, waiting->count * sizeof *x);
    memcpy(y, waiting->y, waiting->count * sizeof *y);
    tw_places_to_pixels(mapping, waiting->count, x, y);
    tw_forward_unchecked(mapping->transformation.target, waiting->count, waiting->x, waiting->y);
    const tw_box raster =
        tw_box_grown((tw_box){0, 0, mapping->width, mapping->height}, mapping->period ? 1 : 0, 0);
    for (size_t i = 0; i < waiting->count; i++)
        if (tw_box_covers(raster, (tw_box){x[i], y[i], x[i], y[i]}) &&
            isfinite(waiting->x[i] + waiting->y[i]))
            tw_box_add(waiting->bounds, waiting->x[i], waiting->y[i]);
    waiting->count = 0;
}

static void add_boundary_edge(batch *waiting, tw_vertex from, tw_vertex to)
{
    const int steps = (int)ceil(hypot(to.x - from.x, to.y - from.y) / BOUNDARY_STEP);
    for (int i = 0; i < steps; i++) {
        const tw_vertex at = tw_vertex_between(from, to, (double)i / steps);
        waiting->x[waiting->count] = at.x;
        waiting->y[waiting->count] = at.y;
        if (++waiting->count == TW_CHUNK)
            flush_boundary(waiting);
    }
}

static void add_border(batch *waiting)
{
    const tw_raster_mapping *mapping = waiting->mapping;
    for (int i = 0; i <= BORDER_STEPS; i++) {
        const double share = (double)i / BORDER_STEPS;
        double x[4] = {share * mapping->width, share * mapping->width, 0, mapping->width};
        double y[4] = {0, mapping->height, share * mapping->height, share * mapping->height};
        tw_raster_mapping_place(mapping, 4, x, y);
        for (int side = 0; side < 4; side++)
            add_edge_point(waiting, (tw_point){x[side], y[side]});
    }
}

/* A swath or a rotated grid may cross itself or go right round the globe, so it is no polygon to
 * clip. But its image can end only at its own edge, or where it meets the boundary of the map's
 * domain. */
static tw_box bound_by_edges(const tw_raster_mapping *mapping, const tw_paths *domain)
{
    tw_box bounds = TW_EMPTY_BOX;
    batch waiting = {.mapping = mapping, .bounds = &bounds};
    tw_sensor *sensor = mapping->georeference.sensor;
    if (sensor)
        sensor->visit_edge(sensor, add_edge_point, &waiting);
    else
        add_border(&waiting);
    flush_edge(&waiting);
    for (size_t ring = 0; ring < domain->count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(domain, ring);
        for (size_t i = 1; i < domain->paths[ring].count; i++)
            add_boundary_edge(&waiting, vertices[i - 1], vertices[i]);
    }
    flush_boundary(&waiting);
    return bounds;
}

bool tw_raster_footprint(const tw_raster_mapping *mapping, const tw_projector *projector,
                         tw_box *bounds, tw_error *error)
{
    if (!mapping->georeference.sensor && !tw_raster_mapping_is_rotated(mapping))
        return bound_grid(mapping, projector, bounds, error);
    *bounds = bound_by_edges(mapping, &projector->domain.area);
    return true;
}
