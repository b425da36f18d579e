#include "geometry/unproject.h"

#include <pthread.h>

#include <cpl_conv.h>

#include "geometry/chart.h"
#include "geometry/overlay.h"
#include "geometry/projector.h"
#include "geometry/rescue.h"
#include "geometry/rings.h"
#include "projection/domain/jacobian.h"

/* A source that shrinks the ground this many times is at its rim. */
static const double SQUEEZE = 20;

struct tw_lifter {
    tw_route route;
    tw_edge_kind edges;
    double tolerance;
    double slack;      /* how far off the source's map its own outline may be drawn */
    double resolution; /* what may be missed at the source's rim, in radii */
    tw_source_map source_map;

    pthread_mutex_t lock;
    bool has_outline;
    tw_clip outline; /* of the source's map; made on first need */
};

tw_lifter *tw_lifter_create(const tw_projection *source, const tw_projection *target,
                            tw_edge_kind edges, double tolerance, tw_error *error)
{
    tw_lifter *lifter = CPLCalloc(1, sizeof *lifter);
    pthread_mutex_init(&lifter->lock, NULL);
    lifter->edges = edges;
    lifter->tolerance = tolerance;
    lifter->slack = 2 * tw_default_tolerance(source);
    lifter->resolution = 4 * tolerance / target->radius;
    lifter->source_map = (tw_source_map){
        .cut = source->domain.cut,
        .handedness = tw_handedness(&source->kernel, &source->domain),
        .pole_is_point = {tw_pole_is_point(source, -90), tw_pole_is_point(source, 90)},
        .north_pole = {0, 90}};
    tw_forward(source, 1, &lifter->source_map.north_pole.x, &lifter->source_map.north_pole.y);
    if (tw_route_open(&lifter->route, source, target, error))
        return lifter;
    tw_lifter_destroy(lifter);
    return NULL;
}

void tw_lifter_destroy(tw_lifter *lifter)
{
    if (!lifter)
        return;
    tw_route_close(&lifter->route);
    tw_clip_free(&lifter->outline);
    pthread_mutex_destroy(&lifter->lock);
    CPLFree(lifter);
}

void tw_lifter_coarsen(tw_lifter *lifter, double grain)
{
    const tw_route *route = &lifter->route;
    lifter->slack = fmax(lifter->slack, 2 * grain);
    lifter->resolution = fmax(lifter->resolution, 4 * grain / route->source->radius);
}

const tw_route *tw_lifter_route(const tw_lifter *lifter)
{
    return &lifter->route;
}

bool tw_lifter_is_exact(const tw_lifter *lifter)
{
    return tw_is_plain_geographic(lifter->route.source) && lifter->edges == TW_EDGES_LINEAR;
}

static void unproject(const void *lifter, size_t count, double *x, double *y)
{
    tw_route_unproject(tw_lifter_route(lifter), count, x, y);
}

static void unproject_with_slack(const void *context, size_t count, double *x, double *y)
{
    const tw_lifter *lifter = context;
    tw_map_with_rescue(unproject, unproject, lifter, lifter->slack, count, x, y);
}

static bool on_cut(const tw_domain *domain, tw_point place)
{
    return domain->cut && fabs(fabs(place.x - domain->meridian) - 180) < 1e-6;
}

/* At its rim a map squeezes kilometres into the metres by which an outline drawn on it strays. It
 * has no detail there to follow. */
static bool is_below_resolution(const tw_lifter *lifter, const tw_knot *a, const tw_knot *b,
                                tw_point foot, double gap)
{
    const tw_projection *source = lifter->route.source;
    foot.x = source->domain.meridian + tw_wrap_longitude(foot.x - source->domain.meridian);
    tw_forward_unchecked(source, 1, &foot.x, &foot.y);
    const tw_point along = {b->from.x - a->from.x, b->from.y - a->from.y};
    const double miss = fabs(along.x * (foot.y - a->from.y) - along.y * (foot.x - a->from.x)) /
                        hypot(along.x, along.y) / source->radius;
    return gap > SQUEEZE * miss && miss < lifter->resolution;
}

/* What counts is the error on the target's map, which may enlarge or shrink that on the ground. */
static bool strays(const void *context, const tw_knot *a, const tw_knot *b, const tw_knot *probe)
{
    const tw_lifter *lifter = context;
    const tw_projection *source = lifter->route.source;
    const tw_projection *target = lifter->route.target;
    tw_point from = a->image;
    tw_point to = b->image;
    from.x = tw_is_point_pole(&lifter->source_map, from.y) ? to.x : from.x;
    to.x = tw_is_point_pole(&lifter->source_map, to.y) ? from.x : to.x;
    const tw_point foot = tw_chart_foot(from, to, probe->image);
    const double gap = tw_chart_gap(probe->image, foot);
    if (!(gap * target->radius > lifter->tolerance / 100))
        return false;
    /* A chord of the source's outline stands for the cut itself, which can then be dissolved. */
    if (lifter->edges == TW_EDGES_LINEAR && on_cut(&source->domain, from) &&
        on_cut(&source->domain, to) && gap * source->radius < 10 * lifter->slack)
        return false;

    double x[2] = {probe->image.x, foot.x};
    double y[2] = {probe->image.y, foot.y};
    const bool on_map = tw_forward(target, 2, x, y) == 2;
    return (on_map ? hypot(x[1] - x[0], y[1] - y[0]) : gap * target->radius) >
               0.75 * lifter->tolerance &&
           !(lifter->edges == TW_EDGES_LINEAR && is_below_resolution(lifter, a, b, foot, gap));
}

static tw_point halve_arc(const void *context, tw_point a, tw_point b)
{
    const tw_lifter *lifter = context;
    return lifter->edges == TW_EDGES_GEODESIC
               ? tw_geodesic_middle(a, b)
               : tw_rhumb_middle(a, b, lifter->route.target->eccentricity);
}

static void follow_arcs(const tw_lifter *lifter, const tw_paths *places, tw_paths *out)
{
    const tw_refiner refiner = {lifter, NULL, strays, halve_arc, 20, 0.25, 0.25};
    out->overflowed |= places->overflowed;
    for (size_t i = 0; i < places->count; i++) {
        tw_paths prepared = {0};
        tw_arcs_prepare(places, i, &prepared);
        out->overflowed |= prepared.overflowed;
        tw_paths_begin(out, places->paths[i].hole);
        tw_refine(&refiner, prepared.vertices, prepared.vertex_count, out);
        tw_paths_free(&prepared);
    }
}

/* Appends one path for each of `paths`. Returns false if some points were off the source's map. */
static bool follow_straight_edges(const tw_lifter *lifter, const tw_paths *paths, tw_paths *out)
{
    const double degree = lifter->route.source->radius * TW_DEGREE;
    const tw_refiner refiner = {lifter,      unproject_with_slack, strays,  NULL,
                                10 * degree, degree / 4,           INFINITY};
    bool complete = true;
    for (size_t i = 0; i < paths->count; i++) {
        tw_paths_begin(out, paths->paths[i].hole);
        complete &= tw_refine(&refiner, tw_path_vertices(paths, i), paths->paths[i].count, out);
    }
    return complete;
}

/* With the pole of its Möbius step on it, a map is the plane less what its rim encloses. */
static bool outline_inside_out(const tw_projector *projector, tw_paths *out, tw_error *error)
{
    tw_projector reversed = *projector;
    reversed.handedness = -projector->handedness;
    const double far = 1000 * projector->projection->radius;
    tw_paths gap = {0};
    tw_paths_add_box(out, (tw_box){-far, -far, far, far});
    const bool ok =
        tw_project_outline(&reversed, &gap, error) && tw_polygons_subtract(out, &gap, error);
    tw_paths_free(&gap);
    return ok;
}

static bool make_outline(tw_lifter *lifter, tw_error *error)
{
    const tw_projection *source = lifter->route.source;
    tw_projector projector;
    tw_paths outline = {0};
    lifter->has_outline =
        tw_projector_open(&projector, source, lifter->slack / 2, error) &&
        (source->unbounded ? outline_inside_out : tw_project_outline)(&projector, &outline, error);
    if (lifter->has_outline)
        tw_clip_init(&lifter->outline, &outline, NULL);
    tw_paths_free(&outline);
    tw_projector_close(&projector);
    return lifter->has_outline;
}

static bool clip_to_source_map(tw_lifter *lifter, tw_dimension dimension, tw_paths *paths,
                               tw_outcome *outcome, tw_error *error)
{
    pthread_mutex_lock(&lifter->lock);
    const bool ok = lifter->has_outline || make_outline(lifter, error);
    pthread_mutex_unlock(&lifter->lock);
    return ok &&
           (dimension != TW_POLYGONS ||
            tw_polygons_ensure_valid(paths, &outcome->repaired, error)) &&
           tw_clip_apply(&lifter->outline, dimension, paths, outcome, error);
}

static bool is_all_on_map(const tw_lifter *lifter, const tw_paths *paths, tw_paths *places)
{
    tw_paths_copy_all(places, paths, 0);
    tw_paths_map(places, unproject_with_slack, lifter);
    for (size_t i = 0; i < places->vertex_count; i++)
        if (isnan(places->vertices[i].x))
            return false;
    return true;
}

/* No map is this wide, and following such an edge would take for ever. */
static bool is_absurdly_wide(const tw_lifter *lifter, const tw_paths *paths)
{
    const tw_box bounds = tw_paths_bounds(paths);
    return fmax(bounds.max_x - bounds.min_x, bounds.max_y - bounds.min_y) >
           1e4 * lifter->route.source->radius;
}

static bool lift_projected(tw_lifter *lifter, tw_dimension dimension, tw_paths *paths,
                           tw_paths *out, tw_outcome *outcome, tw_error *error)
{
    tw_paths places = {0};
    bool ok = true;
    if (lifter->edges != TW_EDGES_LINEAR && is_all_on_map(lifter, paths, &places)) {
        follow_arcs(lifter, &places, out);
        ok = dimension != TW_POLYGONS ||
             tw_rings_enclose(out, NULL, NULL, lifter->route.target->domain.meridian, error);
        tw_paths_free(&places);
        return ok;
    }
    tw_paths_free(&places);
    /* Only an unbounded map has a gap that a polygon can surround without touching it. */
    const bool may_hold_gap = dimension == TW_POLYGONS && lifter->route.source->unbounded;
    if (may_hold_gap || is_absurdly_wide(lifter, paths) ||
        !follow_straight_edges(lifter, paths, &places)) {
        tw_paths_free(&places);
        ok = clip_to_source_map(lifter, dimension, paths, outcome, error);
        if (ok)
            follow_straight_edges(lifter, paths, &places);
    }
    ok = ok && tw_paths_check(&places, error);
    if (ok)
        tw_rings_unwrap(&places, dimension == TW_POLYGONS ? paths : NULL, &lifter->source_map, out);
    tw_paths_free(&places);
    return ok && (dimension != TW_POLYGONS ||
                  tw_rings_enclose(out, paths, &lifter->source_map,
                                   lifter->route.target->domain.meridian, error));
}

static bool check_degrees(const tw_paths *places, tw_error *error)
{
    const tw_box bounds = tw_paths_bounds(places);
    if (places->count == 0 || tw_box_covers((tw_box){-1080, -91, 1080, 91}, bounds))
        return true;
    if (tw_box_covers((tw_box){-90, -360, 90, 360}, bounds))
        return tw_fail(error, TW_ERROR_INPUT,
                       "latitude %g is beyond 90 degrees; are longitude and latitude swapped?",
                       bounds.max_y > 90 ? bounds.max_y : bounds.min_y);
    return tw_fail(
        error, TW_ERROR_INPUT,
        "the coordinates (%g, %g) are not degrees, though the CRS says so; give the true "
        "CRS with -s_srs",
        places->vertices[0].x, places->vertices[0].y);
}

static void shift_datum(const void *lifter, size_t count, double *x, double *y)
{
    tw_datum_shift_apply(tw_lifter_route(lifter)->shift, false, count, x, y);
}

/* The edges at the poles, and where a polygon meets itself round the globe, are not features of
 * the ground. They stay put, so that they still meet. */
static void shift_paths(const tw_lifter *lifter, tw_dimension dimension, tw_paths *paths)
{
    if (!lifter->route.shift)
        return;
    const tw_box bounds = tw_paths_bounds(paths);
    const bool right_round = bounds.max_x - bounds.min_x == 360;
    tw_paths before = {0};
    if (dimension == TW_POLYGONS && (right_round || bounds.min_y <= -90 || bounds.max_y >= 90))
        tw_paths_copy_all(&before, paths, 0);
    tw_paths_map(paths, shift_datum, lifter);
    for (size_t i = 0; i < before.vertex_count; i++) {
        const tw_vertex was = before.vertices[i];
        if (fabs(was.y) >= 90)
            paths->vertices[i] = was;
        else if (right_round && (was.x == bounds.min_x || was.x == bounds.max_x))
            paths->vertices[i].x = was.x;
    }
    tw_paths_free(&before);
}

bool tw_lift(tw_lifter *lifter, tw_dimension dimension, tw_paths *paths, tw_outcome *outcome,
             tw_error *error)
{
    const bool geographic = tw_is_plain_geographic(lifter->route.source);
    if (geographic || dimension == TW_POINTS)
        tw_paths_map(paths, unproject, lifter);
    if (geographic && !check_degrees(paths, error))
        return false;

    bool ok = true;
    if (dimension != TW_POINTS && !tw_lifter_is_exact(lifter)) {
        tw_paths lifted = {0};
        if (geographic) {
            follow_arcs(lifter, paths, &lifted);
            ok =
                dimension != TW_POLYGONS ||
                tw_rings_enclose(&lifted, NULL, NULL, lifter->route.target->domain.meridian, error);
        } else {
            ok = lift_projected(lifter, dimension, paths, &lifted, outcome, error);
        }
        tw_paths_replace(paths, &lifted);
    }
    shift_paths(lifter, dimension, paths);
    for (size_t i = 0;
         ok && lifter->route.shift && dimension != TW_POINTS && i < paths->vertex_count; i++)
        if (isnan(paths->vertices[i].x))
            return tw_fail(error, TW_ERROR_INPUT,
                           "PROJ cannot shift a vertex to the target's datum");
    return ok && tw_paths_check(paths, error);
}
