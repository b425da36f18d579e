#include "geometry/unproject.h"

#include <pthread.h>

#include <cpl_conv.h>

#include "geometry/chart.h"
#include "geometry/overlay.h"
#include "geometry/projector.h"
#include "geometry/rescue.h"
#include "geometry/rings.h"
#include "projection/kernels/mobius_edge.h"

/* A source that shrinks the ground this many times is at its rim. */
static const double SQUEEZE = 20;

/* Degrees of arc. A longer edge is always halved, since three probes could miss its bends; and one
 * probe is enough for an edge that is no longer than a brief one. */
static const double LONGEST_EDGE = 10;
static const double BRIEF_EDGE = 0.5;

/* The share of the tolerance that a probe may use, as an edge may stray farther between probes. */
static const double PROBE_SHARE = 0.75;

/* No target enlarges the ground more than this, so a smaller error need not be measured on it. */
static const double GREATEST_SCALE = 100;

/* Degrees within which a place is on the cut. */
static const double ON_CUT = 1e-6;

/* In radii. No plain map is this wide, and following such an edge would take for ever. */
static const double ABSURD_WIDTH = 1e4;

struct tw_unprojector {
    tw_transformation transformation;
    bool owns_transformation;
    tw_edge_kind edges;
    double tolerance;
    double slack;      /* how far off the source's map its own outline may be drawn */
    double resolution; /* what may be missed at the source's rim, in radii */
    tw_source_map source_map;

    pthread_mutex_t lock;
    bool has_outline;
    tw_clip outline; /* of the source's map; made on first need */
};

/* Near the centre, at angles and distances that data are unlikely to share. */
static void find_landmarks(const tw_projection *source, tw_source_map *map)
{
    const double spacing = 0.0013; /* radians */
    const tw_domain *domain = tw_projection_domain(source);
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    for (int i = 0; i < TW_LANDMARKS; i++) {
        tw_point place;
        tw_vector_place(tw_frame_walk(&centre, 1 + 2 * i, spacing * (i + 1)), &place.x, &place.y);
        tw_point image = place;
        tw_forward(source, 1, &image.x, &image.y);
        map->landmarks[i].place = place;
        map->landmarks[i].image = image;
    }
}

tw_unprojector *tw_unprojector_create_on(const tw_transformation *transformation,
                                         tw_edge_kind edges, double tolerance)
{
    const tw_projection *source = transformation->source, *target = transformation->target;
    tw_unprojector *unprojector = CPLCalloc(1, sizeof *unprojector);
    unprojector->transformation = *transformation;
    pthread_mutex_init(&unprojector->lock, NULL);
    unprojector->edges = edges;
    unprojector->tolerance = tolerance;
    unprojector->slack = 2 * tw_default_tolerance(source);
    unprojector->resolution = 4 * tolerance / tw_projection_radius(target);
    unprojector->source_map = (tw_source_map){
        .cut = tw_projection_domain(source)->cut,
        .handedness = tw_projection_handedness(source),
        .pole_is_point = {tw_pole_is_point(source, -90), tw_pole_is_point(source, 90)}};
    find_landmarks(source, &unprojector->source_map);
    return unprojector;
}

tw_unprojector *tw_unprojector_create(const tw_projection *source, const tw_projection *target,
                                      tw_edge_kind edges, double tolerance, tw_error *error)
{
    tw_transformation transformation = {0};
    if (!tw_transformation_open(&transformation, source, target, error)) {
        tw_transformation_close(&transformation);
        return NULL;
    }
    tw_unprojector *unprojector = tw_unprojector_create_on(&transformation, edges, tolerance);
    unprojector->owns_transformation = true;
    return unprojector;
}

void tw_unprojector_destroy(tw_unprojector *unprojector)
{
    if (!unprojector)
        return;
    if (unprojector->owns_transformation)
        tw_transformation_close(&unprojector->transformation);
    tw_clip_free(&unprojector->outline);
    pthread_mutex_destroy(&unprojector->lock);
    CPLFree(unprojector);
}

void tw_unprojector_coarsen(tw_unprojector *unprojector, double grain)
{
    const tw_transformation *transformation = &unprojector->transformation;
    unprojector->slack = fmax(unprojector->slack, 2 * grain);
    unprojector->resolution =
        fmax(unprojector->resolution, 4 * grain / tw_projection_radius(transformation->source));
}

const tw_transformation *tw_unprojector_transformation(const tw_unprojector *unprojector)
{
    return &unprojector->transformation;
}

bool tw_unprojector_is_exact(const tw_unprojector *unprojector)
{
    return tw_is_plain_geographic(unprojector->transformation.source) &&
           unprojector->edges == TW_EDGES_LINEAR;
}

static void unproject(const void *unprojector, size_t count, double *x, double *y)
{
    tw_transformation_unproject(tw_unprojector_transformation(unprojector), count, x, y);
}

static void unproject_nearby(const void *context, size_t count, double *x, double *y)
{
    const tw_unprojector *unprojector = context;
    const tw_projection *source = unprojector->transformation.source;
    if (tw_projection_period(source) > 0)
        unproject(context, count, x, y);
    else
        tw_inverse_near(source, unprojector->slack, count, x, y);
}

static void unproject_with_slack(const void *context, size_t count, double *x, double *y)
{
    const tw_unprojector *unprojector = context;
    tw_map_with_rescue(unproject_nearby, unproject, unprojector, unprojector->slack, count, x, y);
}

static bool on_cut(const tw_domain *domain, tw_point place)
{
    return domain->cut && fabs(fabs(place.x - domain->meridian) - 180) < ON_CUT;
}

/* Near a fold, a map squeezes kilometres of ground into metres. An edge that is off by metres on
 * the map is then far off on the ground, but the data hold no such detail, so it is not followed.
 */
static bool is_below_resolution(const tw_unprojector *unprojector, const tw_knot *a,
                                const tw_knot *b, tw_point foot, double gap)
{
    const tw_projection *source = unprojector->transformation.source;
    foot.x = tw_projection_domain(source)->meridian +
             tw_wrap_longitude(foot.x - tw_projection_domain(source)->meridian);
    tw_forward_unchecked(source, 1, &foot.x, &foot.y);
    const tw_point along = {b->from.x - a->from.x, b->from.y - a->from.y};
    const double miss = fabs(along.x * (foot.y - a->from.y) - along.y * (foot.x - a->from.x)) /
                        hypot(along.x, along.y) / tw_projection_radius(source);
    return gap > SQUEEZE * miss && miss < unprojector->resolution;
}

/* What counts is the error on the target's map, which may enlarge or shrink that on the ground. */
static bool exceeds_tolerance(const void *context, const tw_knot *a, const tw_knot *b,
                              const tw_knot *probe)
{
    const tw_unprojector *unprojector = context;
    const tw_projection *source = unprojector->transformation.source;
    const tw_projection *target = unprojector->transformation.target;
    tw_point from = a->image;
    tw_point to = b->image;
    from.x = tw_is_point_pole(&unprojector->source_map, from.y) ? to.x : from.x;
    to.x = tw_is_point_pole(&unprojector->source_map, to.y) ? from.x : to.x;
    const tw_point foot = tw_chart_foot(from, to, probe->image);
    const double gap = tw_chart_gap(probe->image, foot);
    if (!(gap * tw_projection_radius(target) > unprojector->tolerance / GREATEST_SCALE))
        return false;
    /* A chord of the source's outline stands for the cut itself, which can then be dissolved. */
    if (unprojector->edges == TW_EDGES_LINEAR && on_cut(tw_projection_domain(source), from) &&
        on_cut(tw_projection_domain(source), to) &&
        gap * tw_projection_radius(source) < 10 * unprojector->slack)
        return false;

    double x[2] = {probe->image.x, foot.x};
    double y[2] = {probe->image.y, foot.y};
    const bool on_map = tw_forward(target, 2, x, y) == 2;
    return (on_map ? hypot(x[1] - x[0], y[1] - y[0]) : gap * tw_projection_radius(target)) >
               PROBE_SHARE * unprojector->tolerance &&
           !(unprojector->edges == TW_EDGES_LINEAR &&
             is_below_resolution(unprojector, a, b, foot, gap));
}

/* A Möbius step may make the map any size, so an edge's length is judged as it was before that. */
static bool exceeds_mobius_limits(const void *context, const tw_knot *a, const tw_knot *b,
                                  const tw_knot *probe)
{
    const tw_projection *source = tw_unprojector_transformation(context)->source;
    return !tw_mobius_edge_is_short(tw_projection_mobius(source), tw_projection_radius(source),
                                    a->from, b->from, LONGEST_EDGE * TW_DEGREE) ||
           exceeds_tolerance(context, a, b, probe);
}

static tw_point halve_arc(const void *context, tw_point a, tw_point b)
{
    const tw_unprojector *unprojector = context;
    return unprojector->edges == TW_EDGES_GEODESIC
               ? tw_geodesic_middle(a, b)
               : tw_rhumb_middle(a, b,
                                 tw_projection_eccentricity(unprojector->transformation.target));
}

static void follow_arcs(const tw_unprojector *unprojector, const tw_paths *places, tw_paths *out)
{
    const tw_densifier densifier = {.context = unprojector,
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

/* Appends one path for each of `paths`. Points off the source's map are left out if the paths are
 * `clipped` already; otherwise it gives up at the first, and returns false. */
static bool follow_straight_edges(const tw_unprojector *unprojector, const tw_paths *paths,
                                  bool clipped, tw_paths *out)
{
    const tw_projection *source = unprojector->transformation.source;
    const bool mobius = tw_projection_mobius(source) != NULL;
    const double degree = tw_projection_radius(source) * TW_DEGREE;
    const tw_densifier densifier = {.context = unprojector,
                                    .map = unproject_with_slack,
                                    .exceeds_tolerance =
                                        mobius ? exceeds_mobius_limits : exceeds_tolerance,
                                    .longest = mobius ? INFINITY : LONGEST_EDGE * degree,
                                    .brief = BRIEF_EDGE * degree,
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

/* With the pole of its Möbius step on it, a map is the plane less what its rim encloses. */
static bool outline_inside_out(const tw_projector *projector, tw_paths *out, tw_error *error)
{
    tw_projector reversed = *projector;
    reversed.handedness = -projector->handedness;
    const double far = 1000 * tw_projection_radius(projector->projection);
    tw_paths gap = {0};
    tw_paths_add_box(out, (tw_box){-far, -far, far, far});
    const bool ok =
        tw_project_outline(&reversed, &gap, error) && tw_polygons_subtract(out, &gap, error);
    tw_paths_free(&gap);
    return ok;
}

static bool make_outline(tw_unprojector *unprojector, tw_error *error)
{
    const tw_projection *source = unprojector->transformation.source;
    tw_projector projector;
    tw_paths outline = {0};
    unprojector->has_outline =
        tw_projector_open(&projector, source, unprojector->slack / 2, error) &&
        (tw_projection_is_unbounded(source) ? outline_inside_out
                                            : tw_project_outline)(&projector, &outline, error);
    if (unprojector->has_outline)
        tw_clip_init(&unprojector->outline, &outline, NULL);
    tw_paths_free(&outline);
    tw_projector_close(&projector);
    return unprojector->has_outline;
}

static bool clip_to_source_map(tw_unprojector *unprojector, tw_dimension dimension, tw_paths *paths,
                               tw_outcome *outcome, tw_error *error)
{
    pthread_mutex_lock(&unprojector->lock);
    const bool ok = unprojector->has_outline || make_outline(unprojector, error);
    pthread_mutex_unlock(&unprojector->lock);
    return ok &&
           (dimension != TW_POLYGONS ||
            tw_polygons_ensure_valid(paths, &outcome->repaired, error)) &&
           tw_clip_apply(&unprojector->outline, dimension, paths, outcome, error);
}

static bool is_all_on_map(const tw_unprojector *unprojector, const tw_paths *paths,
                          tw_paths *places)
{
    tw_paths_copy_all(places, paths, 0);
    tw_paths_map(places, unproject_with_slack, unprojector);
    for (size_t i = 0; i < places->vertex_count; i++)
        if (isnan(places->vertices[i].x))
            return false;
    return true;
}

static bool is_absurdly_wide(const tw_unprojector *unprojector, const tw_paths *paths)
{
    const tw_box bounds = tw_paths_bounds(paths);
    const tw_projection *source = unprojector->transformation.source;
    return !tw_projection_mobius(source) &&
           fmax(bounds.max_x - bounds.min_x, bounds.max_y - bounds.min_y) >
               ABSURD_WIDTH * tw_projection_radius(source);
}

static bool unproject_projected(tw_unprojector *unprojector, tw_dimension dimension,
                                tw_paths *paths, tw_paths *out, tw_outcome *outcome,
                                tw_error *error)
{
    tw_paths places = {0};
    bool ok = true;
    if (unprojector->edges != TW_EDGES_LINEAR && is_all_on_map(unprojector, paths, &places)) {
        follow_arcs(unprojector, &places, out);
        ok = dimension != TW_POLYGONS ||
             tw_rings_enclose(out, NULL, NULL,
                              tw_projection_domain(unprojector->transformation.target)->meridian,
                              error);
        tw_paths_free(&places);
        return ok;
    }
    tw_paths_free(&places);
    /* Only an unbounded map has a gap that a polygon can surround without touching it. */
    const bool may_hold_gap =
        dimension == TW_POLYGONS && tw_projection_is_unbounded(unprojector->transformation.source);
    if (may_hold_gap || is_absurdly_wide(unprojector, paths) ||
        !follow_straight_edges(unprojector, paths, false, &places)) {
        tw_paths_free(&places);
        ok = clip_to_source_map(unprojector, dimension, paths, outcome, error);
        if (ok)
            follow_straight_edges(unprojector, paths, true, &places);
    }
    ok = ok && tw_paths_check(&places, error);
    if (ok)
        tw_rings_unwrap(&places, dimension == TW_POLYGONS ? paths : NULL, &unprojector->source_map,
                        out);
    tw_paths_free(&places);
    return ok && (dimension != TW_POLYGONS ||
                  tw_rings_enclose(
                      out, paths, &unprojector->source_map,
                      tw_projection_domain(unprojector->transformation.target)->meridian, error));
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

static void shift_datum(const void *unprojector, size_t count, double *x, double *y)
{
    tw_datum_shift_apply(tw_unprojector_transformation(unprojector)->shift, false, count, x, y);
}

/* The edges at the poles, and where a polygon meets itself round the globe, are not features of
 * the ground. They stay put, so that they still meet. */
static void shift_paths(const tw_unprojector *unprojector, tw_dimension dimension, tw_paths *paths)
{
    if (!unprojector->transformation.shift)
        return;
    const tw_box bounds = tw_paths_bounds(paths);
    const bool right_round = bounds.max_x - bounds.min_x == 360;
    tw_paths before = {0};
    if (dimension == TW_POLYGONS && (right_round || bounds.min_y <= -90 || bounds.max_y >= 90))
        tw_paths_copy_all(&before, paths, 0);
    tw_paths_map(paths, shift_datum, unprojector);
    for (size_t i = 0; i < before.vertex_count; i++) {
        const tw_vertex was = before.vertices[i];
        if (fabs(was.y) >= 90)
            paths->vertices[i] = was;
        else if (right_round && (was.x == bounds.min_x || was.x == bounds.max_x))
            paths->vertices[i].x = was.x;
    }
    tw_paths_free(&before);
}

bool tw_unproject(tw_unprojector *unprojector, tw_dimension dimension, tw_paths *paths,
                  tw_outcome *outcome, tw_error *error)
{
    const bool geographic = tw_is_plain_geographic(unprojector->transformation.source);
    if (geographic || dimension == TW_POINTS)
        tw_paths_map(paths, unproject, unprojector);
    if (geographic && !check_degrees(paths, error))
        return false;

    bool ok = true;
    if (dimension != TW_POINTS && !tw_unprojector_is_exact(unprojector)) {
        tw_paths unprojected = {0};
        if (geographic) {
            follow_arcs(unprojector, paths, &unprojected);
            ok = dimension != TW_POLYGONS ||
                 tw_rings_enclose(
                     &unprojected, NULL, NULL,
                     tw_projection_domain(unprojector->transformation.target)->meridian, error);
        } else {
            ok = unproject_projected(unprojector, dimension, paths, &unprojected, outcome, error);
        }
        tw_paths_replace(paths, &unprojected);
    }
    shift_paths(unprojector, dimension, paths);
    for (size_t i = 0; ok && unprojector->transformation.shift && dimension != TW_POINTS &&
                       i < paths->vertex_count;
         i++)
        if (isnan(paths->vertices[i].x))
            return tw_fail(error, TW_ERROR_INPUT,
                           "PROJ cannot shift a vertex to the target's datum");
    return ok && tw_paths_check(paths, error);
}
