#include "geometry/unproject.h"

#include <pthread.h>

#include <cpl_conv.h>

#include "geometry/edge_follower.h"
#include "geometry/overlay.h"
#include "geometry/projector.h"
#include "geometry/tear_lines.h"

/* In radii. No plain map is this wide, and following such an edge would take for ever. */
static const double ABSURD_WIDTH = 1e4;

struct tw_unprojector {
    tw_edge_follower follower;
    bool owns_transformation;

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
    unprojector->follower.transformation = *transformation;
    pthread_mutex_init(&unprojector->lock, NULL);
    unprojector->follower.edges = edges;
    unprojector->follower.tolerance = tolerance;
    unprojector->follower.slack = 2 * tw_default_tolerance(source);
    unprojector->follower.resolution = 4 * tolerance / tw_projection_radius(target);
    unprojector->follower.source_map = (tw_source_map){
        .cut = tw_projection_domain(source)->cut,
        .handedness = tw_projection_handedness(source),
        .pole_is_point = {tw_pole_has_point(source, -90), tw_pole_has_point(source, 90)}};
    find_landmarks(source, &unprojector->follower.source_map);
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
        tw_transformation_close(&unprojector->follower.transformation);
    tw_clip_free(&unprojector->outline);
    pthread_mutex_destroy(&unprojector->lock);
    CPLFree(unprojector);
}

void tw_unprojector_coarsen(tw_unprojector *unprojector, double grain)
{
    const tw_transformation *transformation = &unprojector->follower.transformation;
    unprojector->follower.slack = fmax(unprojector->follower.slack, 2 * grain);
    unprojector->follower.resolution = fmax(
        unprojector->follower.resolution, 4 * grain / tw_projection_radius(transformation->source));
}

const tw_transformation *tw_unprojector_transformation(const tw_unprojector *unprojector)
{
    return &unprojector->follower.transformation;
}

bool tw_unprojector_is_exact(const tw_unprojector *unprojector)
{
    return tw_is_plain_geographic(unprojector->follower.transformation.source) &&
           unprojector->follower.edges == TW_EDGES_LINEAR;
}

static void unproject(const void *unprojector, size_t count, double *x, double *y)
{
    tw_transformation_unproject(tw_unprojector_transformation(unprojector), count, x, y);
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
    const tw_projection *source = unprojector->follower.transformation.source;
    tw_projector projector;
    tw_paths outline = {0};
    unprojector->has_outline =
        tw_projector_open(&projector, source, unprojector->follower.slack / 2, error) &&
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
    tw_paths_map(places, tw_unproject_with_slack, &unprojector->follower);
    for (size_t i = 0; i < places->vertex_count; i++)
        if (isnan(places->vertices[i].x))
            return false;
    return true;
}

static bool is_absurdly_wide(const tw_unprojector *unprojector, const tw_paths *paths)
{
    const tw_box bounds = tw_paths_bounds(paths);
    const tw_projection *source = unprojector->follower.transformation.source;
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
    if (unprojector->follower.edges != TW_EDGES_LINEAR &&
        is_all_on_map(unprojector, paths, &places)) {
        tw_follow_arcs(&unprojector->follower, &places, out);
        ok =
            dimension != TW_POLYGONS ||
            tw_rings_enclose(
                out, NULL, NULL,
                tw_projection_domain(unprojector->follower.transformation.target)->meridian, error);
        tw_paths_free(&places);
        return ok;
    }
    tw_paths_free(&places);
    /* Only an unbounded map has a gap that a polygon can surround without touching it. */
    const bool may_hold_gap =
        dimension == TW_POLYGONS &&
        tw_projection_is_unbounded(unprojector->follower.transformation.source);
    if (may_hold_gap || is_absurdly_wide(unprojector, paths) ||
        !tw_follow_straight_edges(&unprojector->follower, paths, false, &places)) {
        tw_paths_free(&places);
        ok = clip_to_source_map(unprojector, dimension, paths, outcome, error);
        if (ok)
            tw_follow_straight_edges(&unprojector->follower, paths, true, &places);
    }
    if (dimension == TW_LINES)
        tw_cut_lines_at_tears(unprojector->follower.transformation.source,
                              unprojector->follower.resolution, &places);
    ok = ok && tw_paths_check(&places, error);
    if (ok)
        tw_rings_unwrap(&places, dimension == TW_POLYGONS ? paths : NULL,
                        &unprojector->follower.source_map, out);
    tw_paths_free(&places);
    return ok && (dimension != TW_POLYGONS ||
                  tw_rings_enclose(
                      out, paths, &unprojector->follower.source_map,
                      tw_projection_domain(unprojector->follower.transformation.target)->meridian,
                      error));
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
    if (!unprojector->follower.transformation.shift)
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
    const bool geographic = tw_is_plain_geographic(unprojector->follower.transformation.source);
    if (geographic || dimension == TW_POINTS)
        tw_paths_map(paths, unproject, unprojector);
    if (geographic && !check_degrees(paths, error))
        return false;

    bool ok = true;
    if (dimension != TW_POINTS && !tw_unprojector_is_exact(unprojector)) {
        tw_paths unprojected = {0};
        if (geographic) {
            tw_follow_arcs(&unprojector->follower, paths, &unprojected);
            ok = dimension != TW_POLYGONS ||
                 tw_rings_enclose(
                     &unprojected, NULL, NULL,
                     tw_projection_domain(unprojector->follower.transformation.target)->meridian,
                     error);
        } else {
            ok = unproject_projected(unprojector, dimension, paths, &unprojected, outcome, error);
        }
        tw_paths_replace(paths, &unprojected);
    }
    shift_paths(unprojector, dimension, paths);
    for (size_t i = 0; ok && unprojector->follower.transformation.shift && dimension != TW_POINTS &&
                       i < paths->vertex_count;
         i++)
        if (isnan(paths->vertices[i].x))
            return tw_fail(error, TW_ERROR_INPUT,
                           "PROJ cannot shift a vertex to the target's datum");
    return ok && tw_paths_check(paths, error);
}
