#include "geometry/edge_follower.h"

#include "geometry/chart.h"
#include "geometry/densify.h"
#include "geometry/rescue.h"
#include "geometry/reverse_probe.h"
#include "geometry/tear_lines.h"
#include "projection/hinted_inverse.h"
#include "projection/kernels/mobius_edge.h"

/* A source that shrinks the ground this many times is at its rim. */
static const double SQUEEZE = 20;

/* Degrees of arc. A longer edge is always halved, since three probes could miss its bends; and one
 * probe is enough for an edge that is no longer than a brief one. */
static const double LONGEST_EDGE = 10;
static const double BRIEF_EDGE = 0.5;

/* The same for an interrupted map, such as igh. It has sharp bends, and at a single probe one of
 * those can cancel the curve of a longer edge. */
static const double BRIEF_AT_BENDS = 0.15;

/* No target enlarges the ground more than this, so a smaller error need not be measured on it. */
static const double GREATEST_SCALE = 100;

/* Longitude enlarges it more within 3° of a pole, but is no measure of error there. */
static const double GREATEST_IN_DEGREES = 20;

/* Radians within which a foot is at the end of its chord, but for rounding. */
static const double AT_END = 1e-12;

/* Degrees within which a place is on the cut. */
static const double ON_CUT = 1e-6;

/* Degrees on the chart. The ends of a longer edge say little of where its middle is. */
static const double LONGEST_HINTED = 1;

/* Points to be unprojected, with a place near each or NULL. */
typedef struct {
    const tw_edge_follower *follower;
    const tw_point *hints;
} batch;

static void unproject_exactly(const void *context, size_t count, double *x, double *y)
{
    const batch *points = context;
    tw_transformation_unproject(&points->follower->transformation, count, x, y);
}

static void unproject_nearby(const void *context, size_t count, double *x, double *y)
{
    const batch *points = context;
    const tw_projection *source = points->follower->transformation.source;
    if (tw_projection_period(source) > 0)
        unproject_exactly(context, count, x, y);
    else
        tw_inverse_hinted(source, points->follower->slack, count, points->hints, x, y);
}

static void unproject_hinted(const void *context, size_t count, const tw_point *hints, double *x,
                             double *y)
{
    const batch points = {context, hints};
    tw_map_with_rescue(unproject_nearby, unproject_exactly, &points, points.follower->slack, count,
                       x, y);
}

void tw_unproject_with_slack(const void *follower, size_t count, double *x, double *y)
{
    unproject_hinted(follower, count, NULL, x, y);
}

static bool on_cut(const tw_domain *domain, tw_point place)
{
    return domain->cut && fabs(fabs(place.x - domain->meridian) - 180) < ON_CUT;
}

bool tw_is_negligible(const tw_edge_follower *follower, double gap)
{
    const tw_projection *target = follower->transformation.target;
    const double scale = tw_is_plain_geographic(target) ? GREATEST_IN_DEGREES : GREATEST_SCALE;
    return !(scale * gap * tw_projection_radius(target) > follower->tolerance);
}

bool tw_is_below_resolution(const tw_edge_follower *follower, double gap, double miss)
{
    miss /= tw_projection_radius(follower->transformation.source);
    return gap > SQUEEZE * miss && miss < follower->resolution;
}

/* How far the image of a place is from the line of an edge on the source's map. */
static double miss_on_map(const tw_edge_follower *follower, const tw_knot *a, const tw_knot *b,
                          tw_point foot)
{
    const tw_projection *source = follower->transformation.source;
    foot.x = tw_projection_domain(source)->meridian +
             tw_wrap_longitude(foot.x - tw_projection_domain(source)->meridian);
    tw_forward_unchecked(source, 1, &foot.x, &foot.y);
    const tw_point along = {b->from.x - a->from.x, b->from.y - a->from.y};
    return fabs(along.x * (foot.y - a->from.y) - along.y * (foot.x - a->from.x)) /
           hypot(along.x, along.y);
}

/* Where a pole is a point of the outline, a place within the outline's own slack of it may have any
 * longitude. Following that would draw hundreds of edges across each other. */
static bool is_lost_in_pole(const tw_edge_follower *follower, tw_point a, tw_point b)
{
    const double reach =
        2 * follower->slack / tw_projection_radius(follower->transformation.source) / TW_DEGREE;
    return follower->source_map.cut && follower->source_map.pole_is_point[a.y > 0] &&
           fabs(a.y + b.y) / 2 > 90 - reach;
}

/* What counts is the error on the target's map, which may enlarge or shrink that on the ground. */
static bool exceeds_tolerance(const void *context, const tw_knot *a, const tw_knot *b,
                              const tw_knot *probe)
{
    const tw_edge_follower *follower = context;
    const tw_projection *source = follower->transformation.source;
    const tw_projection *target = follower->transformation.target;
    tw_point from = a->image;
    tw_point to = b->image;
    if (follower->edges == TW_EDGES_LINEAR && is_lost_in_pole(follower, from, to))
        return false;
    const double length =
        hypot(b->from.x - a->from.x, b->from.y - a->from.y) / tw_projection_radius(source);
    if (follower->edges == TW_EDGES_LINEAR && length > follower->resolution &&
        tw_leaps_along_tear(tw_projection_domain(source), from, to, length))
        return true;
    from.x = tw_is_point_pole(&follower->source_map, from.y) ? to.x : from.x;
    to.x = tw_is_point_pole(&follower->source_map, to.y) ? from.x : to.x;
    const tw_point foot = tw_chart_foot(from, to, probe->image);
    const double gap = tw_chart_gap(probe->image, foot);
    if (tw_is_negligible(follower, gap))
        return false;
    /* A chord of the source's outline stands for the cut itself, which can then be dissolved. */
    if (follower->edges == TW_EDGES_LINEAR && on_cut(tw_projection_domain(source), from) &&
        on_cut(tw_projection_domain(source), to) &&
        gap * tw_projection_radius(source) < 10 * follower->slack)
        return false;

    double x[2] = {probe->image.x, foot.x};
    double y[2] = {probe->image.y, foot.y};
    const bool on_map = tw_forward(target, 2, x, y) == 2;
    const double on_ground = gap * tw_projection_radius(target);
    const double error = on_map ? hypot(x[1] - x[0], y[1] - y[0]) : on_ground;
    if (!(error > TW_PROBE_SHARE * follower->tolerance))
        return false;
    if (follower->edges != TW_EDGES_LINEAR)
        return true;
    /* A foot at an end of the chord is on the edge whatever the error, so the probe's distance from
     * that end counts instead. Across a sheared tear, probes fall far beyond the ends. */
    const tw_knot *end = tw_chart_gap(foot, from) < AT_END ? a : b;
    const double miss = tw_chart_gap(foot, end == a ? from : to) < AT_END
                            ? hypot(probe->from.x - end->from.x, probe->from.y - end->from.y)
                            : miss_on_map(follower, a, b, foot);
    /* A probe that was found only within the slack may be no nearer than the chord is. Where the
     * target enlarges that noise, it would be followed without end. */
    const bool is_noise = error > SQUEEZE * on_ground && miss < follower->slack &&
                          2 * miss_on_map(follower, a, b, probe->image) > miss;
    return !is_noise && !tw_is_below_resolution(follower, gap, miss);
}

/* A Möbius step may make the map any size, so an edge's length is judged as it was before that. */
static bool exceeds_mobius_limits(const void *context, const tw_knot *a, const tw_knot *b,
                                  const tw_knot *probe)
{
    const tw_projection *source = ((const tw_edge_follower *)context)->transformation.source;
    return !tw_mobius_edge_is_short(tw_projection_mobius(source), tw_projection_radius(source),
                                    a->from, b->from, LONGEST_EDGE * TW_DEGREE) ||
           exceeds_tolerance(context, a, b, probe);
}

static tw_point halve_arc(const void *context, tw_point a, tw_point b)
{
    const tw_edge_follower *follower = context;
    return follower->edges == TW_EDGES_GEODESIC
               ? tw_geodesic_middle(a, b)
               : tw_rhumb_middle(a, b, tw_projection_eccentricity(follower->transformation.target));
}

void tw_follow_arcs(const tw_edge_follower *follower, const tw_paths *places, tw_paths *out)
{
    const tw_densifier densifier = {.context = follower,
                                    .exceeds_tolerance = exceeds_tolerance,
                                    .halve = halve_arc,
                                    .longest = 2 * LONGEST_EDGE,
                                    .brief = BRIEF_EDGE / 2,
                                    .brief_image = BRIEF_EDGE / 2};
    out->overflowed |= places->overflowed;
    for (size_t i = 0; i < places->count; i++) {
        tw_paths prepared = {0};
        tw_arcs_prepare(places, i, &prepared);
        out->overflowed |= prepared.overflowed;
        tw_paths_begin(out, places->paths[i].hole);
        tw_densify(&densifier, prepared.vertices, prepared.vertex_count, out);
        tw_paths_free(&prepared);
    }
}

bool tw_follow_straight_edges(const tw_edge_follower *follower, const tw_paths *paths, bool clipped,
                              tw_paths *out)
{
    const tw_projection *source = follower->transformation.source;
    const bool mobius = tw_projection_mobius(source) != NULL;
    const double degree = tw_projection_enlarged_radius(source) * TW_DEGREE;
    const bool is_interrupted =
        tw_projection_crs_is_exact(source) && tw_domain_has_slit(tw_projection_domain(source));
    const tw_densifier densifier = {
        .context = follower,
        .map = tw_unproject_with_slack,
        .map_hinted = unproject_hinted,
        .longest_hinted = LONGEST_HINTED,
        .screen = tw_inverse_is_searched(source) && !mobius ? tw_probe_in_reverse : NULL,
        .exceeds_tolerance = mobius ? exceeds_mobius_limits : exceeds_tolerance,
        .longest = mobius ? INFINITY : LONGEST_EDGE * degree,
        .brief = (is_interrupted ? BRIEF_AT_BENDS : BRIEF_EDGE) * degree,
        .brief_image = INFINITY};
    for (size_t i = 0; i < paths->count; i++) {
        const tw_vertex *vertices = tw_path_vertices(paths, i);
        tw_paths_begin(out, paths->paths[i].hole);
        if (clipped)
            tw_densify(&densifier, vertices, paths->paths[i].count, out);
        else if (!tw_densify_if_whole(&densifier, vertices, paths->paths[i].count, out))
            return false;
    }
    return true;
}
