#include "geometry/boundary.h"

#include <string.h>

#include "base/array.h"
#include "geometry/arcs.h"
#include "geometry/chart.h"
#include "geometry/level_set_polygons.h"
#include "geometry/overlay.h"

enum {
    EVEN_NODES = 240,
    MOST_NODES = EVEN_NODES + 4
};

static const double LEAST_TURN = 1e-10;

/* A rim's path is refined with x as the turn and y as the inset. */
static void trace(const void *rim, size_t count, double *x, double *y)
{
    double turn[TW_CHUNK], inset[TW_CHUNK];
    memcpy(turn, x, count * sizeof *x);
    memcpy(inset, y, count * sizeof *y);
    tw_rim_trace(rim, count, turn, inset, x, y);
}

static bool leaves_inset(const void *rim, const tw_knot *a, const tw_knot *b, const tw_knot *probe)
{
    (void)rim;
    /* Where the rim runs straight towards the centre, no halving brings its ends together. */
    if (b->from.x - a->from.x < LEAST_TURN)
        return false;
    return fabs(tw_wrap_longitude(a->image.x - b->image.x)) > 45 ||
           tw_chart_gap(probe->image, tw_chart_foot(a->image, b->image, probe->image)) >
               fmin(a->from.y, b->from.y) / 2;
}

static size_t choose_turns(const tw_rim *rim, double turns[MOST_NODES])
{
    size_t count = tw_rim_corners(rim, turns);
    for (size_t i = 0; i <= EVEN_NODES; i++)
        turns[count++] = (double)i / EVEN_NODES;
    qsort(turns, count, sizeof *turns, tw_compare_doubles);
    return count;
}

/* A fold squeezes a wide strip into nothing, and so allows a wide inset and few vertices. A tear
 * or a corner does not. */
static void choose_insets(const tw_projection *projection, const tw_rim *rim, double tolerance,
                          size_t count, const double *turns, double *insets)
{
    const double arc = tolerance / tw_projection_radius(projection);
    const double limits[2] = {tw_clamp(arc / 64, 1e-9, 1e-6), tw_clamp(arc, 1e-5, 1e-4)};
    double x[2][MOST_NODES], y[2][MOST_NODES];
    for (int k = 0; k < 2; k++) {
        for (size_t i = 0; i < count; i++)
            insets[i] = limits[k];
        tw_rim_trace(rim, count, turns, insets, x[k], y[k]);
        tw_forward(projection, count, x[k], y[k]);
    }
    for (size_t i = 0; i < count; i++) {
        const double moved = hypot(x[1][i] - x[0][i], y[1][i] - y[0][i]);
        const double allowed =
            fmax(limits[0], fmin(limits[1], limits[1] * tolerance / (4 * moved)));
        for (size_t near = i + count - 2; near <= i + count; near++)
            insets[near % (count - 1)] = fmin(insets[near % (count - 1)], allowed);
    }
    insets[count - 1] = insets[0];
}

static bool leaves_ray(const void *allowed, const tw_knot *a, const tw_knot *b,
                       const tw_knot *probe)
{
    return tw_chart_gap(probe->image, tw_chart_foot(a->image, b->image, probe->image)) >
           *(const double *)allowed;
}

static tw_point halve_ray(const void *allowed, tw_point a, tw_point b)
{
    (void)allowed;
    return tw_geodesic_middle(a, b);
}

/* Where the rim jumps, at the edge of a fold's shadow, it runs along a great circle. The ring's
 * places are its turns, which this clears. */
static void follow_jumps(tw_paths *ring, double allowed)
{
    const tw_densifier densifier = {&allowed, NULL, leaves_ray, halve_ray, 20, 0.25, 0.25};
    tw_paths followed = {0};
    tw_paths_begin(&followed, false);
    for (const tw_vertex *v = ring->vertices; v < ring->vertices + ring->vertex_count; v++) {
        if (v > ring->vertices && v->place - v[-1].place < LEAST_TURN)
            tw_densify(&densifier, v - 1, 2, &followed);
        else
            tw_paths_add(&followed, *v);
    }
    for (size_t i = 0; i < followed.vertex_count; i++)
        followed.vertices[i].place = NAN;
    tw_paths_end(&followed, 0);
    tw_paths_replace(ring, &followed);
}

static bool rim_polygons(const tw_projection *projection, const tw_rim *rim, double tolerance,
                         tw_paths *out, tw_error *error)
{
    if (rim->kind == TW_RIM_LEVEL_SET)
        return tw_level_set_polygons(rim->level_set, tw_projection_domain(projection)->meridian,
                                     out, error);
    double turns[MOST_NODES], insets[MOST_NODES] = {0};
    const size_t count = choose_turns(rim, turns);
    choose_insets(projection, rim, tolerance, count, turns, insets);
    tw_vertex nodes[MOST_NODES];
    for (size_t i = 0; i < count; i++)
        nodes[i] = (tw_vertex){turns[i], insets[i], turns[i]};

    const tw_densifier densifier = {.context = rim,
                                    .map = trace,
                                    .exceeds_tolerance = leaves_inset,
                                    .longest = 1,
                                    .brief = 1e-3,
                                    .brief_image = 0.25};
    tw_paths ring = {0};
    tw_paths_begin(&ring, false);
    tw_densify(&densifier, nodes, count, &ring);
    bool ok = tw_paths_check(&ring, error);
    if (ok) {
        ring.vertices[ring.vertex_count - 1] = (tw_vertex){ring.vertices->x, ring.vertices->y, 1};
        tw_chart_unwrap(&ring, 0);
        follow_jumps(&ring, tolerance / tw_projection_radius(projection) / 4);
        ok = tw_paths_check(&ring, error) &&
             tw_chart_enclosure(&ring, 0, tw_ring_area(&ring, 0) < 0,
                                tw_projection_domain(projection)->meridian, out, error);
    }
    tw_paths_free(&ring);
    return ok;
}

bool tw_domain_polygons(const tw_projection *projection, double tolerance, tw_paths *out,
                        tw_error *error)
{
    const tw_domain *domain = tw_projection_domain(projection);
    const bool whole_chart = tw_box_covers(domain->box, tw_chart_box(domain->meridian));
    tw_paths_add_box(out, domain->box);
    bool ok = true;
    for (size_t i = 0; ok && i < domain->rim_count; i++) {
        tw_paths inside = {0};
        ok = rim_polygons(projection, &domain->rims[i], tolerance, &inside, error);
        if (i == 0 && whole_chart)
            tw_paths_replace(out, &inside);
        else
            ok = ok && tw_polygons_intersect(out, &inside, error);
        tw_paths_free(&inside);
    }
    return ok;
}
