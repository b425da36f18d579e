#include "geometry/level_set_polygons.h"

#include "geometry/chart.h"
#include "geometry/edges.h"
#include "geometry/overlay.h"

/* Degrees inside the rim, so that a vertex is still inside after a round trip: 0.2 m. */
static const double INSET = 2e-6;

static void add_vertex(void *rings, tw_point place, bool starts_ring)
{
    if (starts_ring)
        tw_paths_begin(rings, false);
    tw_paths_add(rings, (tw_vertex){place.x, place.y, NAN});
}

/* The rings have a vertex at every node along the edges of the chart, which says nothing. */
static void copy_without_straight_runs(const tw_paths *rings, size_t index, tw_paths *out)
{
    const tw_vertex *v = tw_path_vertices(rings, index);
    const size_t count = rings->paths[index].count;
    tw_paths_begin(out, tw_ring_area(rings, index) < 0);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || i + 1 == count) {
            tw_paths_add(out, v[i]);
            continue;
        }
        if (out->overflowed)
            return;
        const tw_vertex last = out->vertices[out->vertex_count - 1];
        const bool on_meridian = last.x == v[i].x && v[i].x == v[i + 1].x;
        const bool on_parallel = last.y == v[i].y && v[i].y == v[i + 1].y;
        if (!on_meridian && !on_parallel)
            tw_paths_add(out, v[i]);
    }
    tw_paths_end(out, 4);
}

static bool move_to_chart(tw_paths *polygons, double from, double to, tw_error *error)
{
    tw_paths chart = {0};
    tw_paths beside = {0};
    tw_paths_add_box(&chart, tw_chart_box(to));
    tw_paths_copy_all(&beside, polygons, copysign(360, to - from));
    const bool ok = tw_polygons_intersect(polygons, &chart, error) &&
                    tw_polygons_intersect(&beside, &chart, error);
    tw_paths_copy_all(polygons, &beside, 0);
    tw_paths_free(&beside);
    tw_paths_free(&chart);
    return ok && tw_polygons_ensure_valid(polygons, NULL, error);
}

bool tw_level_set_polygons(const tw_level_set *set, double meridian, tw_paths *out, tw_error *error)
{
    tw_paths traced = {0};
    tw_level_set_trace(set, INSET, add_vertex, &traced);
    tw_paths rings = {.overflowed = traced.overflowed};
    for (size_t i = 0; i < traced.count; i++)
        copy_without_straight_runs(&traced, i, &rings);
    tw_paths polygons = {0};
    tw_rings_assemble(&rings, &polygons);
    tw_paths_free(&rings);
    tw_paths_free(&traced);
    tw_paths_replace(out, &polygons);
    return tw_polygons_ensure_valid(out, NULL, error) &&
           (meridian == set->meridian || move_to_chart(out, set->meridian, meridian, error));
}
