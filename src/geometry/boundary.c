#include "geometry/boundary.h"

#include <string.h>

#include "base/array.h"
#include "geometry/chart.h"
#include "geometry/level_set_polygons.h"
#include "geometry/overlay.h"

enum {
    EVEN_NODES = 240,
    MOST_NODES = EVEN_NODES + 4
};

/* In turns round the rim: an edge this short is not halved again, and one this short is only probed
 * at its middle. */
static const double LEAST_TURN = 1e-10;
static const double BRIEF_TURN = 1e-3;

/* In degrees: the same for the edge's length on the chart, and the most longitude it may span. */
static const double BRIEF_EDGE = 0.25;
static const double WIDEST_EDGE = 45;

/* In radians: the range of the narrow inset, which is this share of the tolerance; and that of the
 * wide one, which is all of it. */
static const double NARROW_SHARE = 1.0 / 64;
static const double NARROW_INSET[2] = {1e-9, 1e-6};
static const double WIDE_INSET[2] = {1e-5, 1e-4};

/* The share of the tolerance by which an inset may move the outline. */
static const double INSET_SHARE = 0.25;

/* In radii: if even the narrow inset moves the end of a slit by an amount in this range, as at the
 * poles of an Adams square, the least inset is used. A greater one is a tear, or a pole at
 * infinity. */
static const double CORNER_LOSS[2] = {0.01, 0.1};

/* A rim's path is densified with x as the turn and y as the inset. */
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
    return fabs(tw_wrap_longitude(a->image.x - b->image.x)) > WIDEST_EDGE ||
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

/* The way round a slit passes its ends in the second and fourth quarters. */
static bool is_end_of_slit(const tw_rim *rim, double turn)
{
    return rim->kind == TW_RIM_SLIT && fmod(turn, 0.5) >= 0.25;
}

/* A fold squeezes a wide strip into nothing, and so allows a wide inset and few vertices. A tear
 * or a corner does not. */
static void choose_insets(const tw_projection *projection, const tw_rim *rim, double tolerance,
                          size_t count, const double *turns, double *insets)
{
    const double arc = tolerance / tw_projection_radius(projection);
    const double limits[3] = {tw_clamp(arc * NARROW_SHARE, NARROW_INSET[0], NARROW_INSET[1]),
                              tw_clamp(arc, WIDE_INSET[0], WIDE_INSET[1]), NARROW_INSET[0]};
    double x[3][MOST_NODES], y[3][MOST_NODES];
    for (int k = 0; k < 3; k++) {
        for (size_t i = 0; i < count; i++)
            insets[i] = limits[k];
        tw_rim_trace(rim, count, turns, insets, x[k], y[k]);
        tw_forward(projection, count, x[k], y[k]);
    }
    for (size_t i = 0; i < count; i++)
        insets[i] = limits[1];
    for (size_t i = 0; i < count; i++) {
        const double moved = hypot(x[1][i] - x[0][i], y[1][i] - y[0][i]);
        const double loss =
            hypot(x[2][i] - x[0][i], y[2][i] - y[0][i]) / tw_projection_radius(projection);
        const bool at_corner =
            is_end_of_slit(rim, turns[i]) && loss > CORNER_LOSS[0] && loss < CORNER_LOSS[1];
        const double allowed =
            at_corner
                ? limits[2]
                : fmax(limits[0], fmin(limits[1], limits[1] * INSET_SHARE * tolerance / moved));
        /* The node and its two neighbours, round the closed ring. */
        for (size_t near = i + count - 2; near <= i + count; near++)
            insets[near % (count - 1)] = fmin(insets[near % (count - 1)], allowed);
    }
    insets[count - 1] = insets[0];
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
        nodes[i] = (tw_vertex){turns[i], insets[i], NAN};

    const tw_densifier densifier = {.context = rim,
                                    .map = trace,
                                    .exceeds_tolerance = leaves_inset,
                                    .longest = 1,
                                    .brief = BRIEF_TURN,
                                    .brief_image = BRIEF_EDGE};
    tw_paths ring = {0};
    tw_paths_begin(&ring, false);
    tw_densify(&densifier, nodes, count, &ring);
    bool ok = tw_paths_check(&ring, error);
    if (ok) {
        ring.vertices[ring.vertex_count - 1] = ring.vertices[0];
        tw_chart_unwrap(&ring, 0);
        ok = tw_chart_enclosure(&ring, 0, tw_ring_area(&ring, 0) < 0,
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
