/* Most polygons lie whole on the map. Their rings are projected once, as lines, and serve for both
 * the fill and the border. Only the others are clipped and made valid, which is far slower. */
#include "sheet/areas.h"

#include "geometry/overlay.h"

/* In turns: 0.0004°, by which a data set's cut along 180° may miss it through rounding. */
static const double CUT_SLACK = 1e-6;

/* Whether an edge only closes a polygon along 180° or a pole, as in Russia and Antarctica. */
static bool is_closure(const tw_projection *source, tw_vertex a, tw_vertex b)
{
    if (!tw_is_plain_geographic(source))
        return false;
    const double half_turn = tw_projection_period(source) / 2,
                 slack = CUT_SLACK * tw_projection_period(source);
    const double off_seam = fmax(fabs(remainder(a.x - half_turn, 2 * half_turn)),
                                 fabs(remainder(b.x - half_turn, 2 * half_turn)));
    /* Natural Earth's cuts stray by up to 0.0008°. So may a true coast, but not along a meridian.
     */
    const double across = fabs(a.x - b.x);
    const bool on_seam = (off_seam < slack && across < slack) ||
                         (off_seam < 3 * slack && across < 0.1 * fabs(a.y - b.y));
    return on_seam || fmin(fabs(a.y), fabs(b.y)) > half_turn / 2 - 10 * slack;
}

static void take_border(const tw_projection *source, const tw_paths *polygons, tw_paths *border)
{
    for (size_t ring = 0; ring < polygons->count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(polygons, ring);
        tw_paths_begin(border, false);
        for (size_t i = 0; i < polygons->paths[ring].count; i++) {
            if (i > 0 && is_closure(source, vertices[i - 1], vertices[i])) {
                tw_paths_end(border, 2);
                tw_paths_begin(border, false);
            }
            tw_paths_add(border, vertices[i]);
        }
        tw_paths_end(border, 2);
    }
}

static bool has_closure(const tw_projection *source, const tw_paths *rings)
{
    for (size_t ring = 0; ring < rings->count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(rings, ring);
        for (size_t i = 1; i < rings->paths[ring].count; i++)
            if (is_closure(source, vertices[i - 1], vertices[i]))
                return true;
    }
    return false;
}

static bool is_closed(const tw_paths *paths, size_t index)
{
    const tw_vertex *first = tw_path_vertices(paths, index),
                    *last = first + paths->paths[index].count - 1;
    return first->x == last->x && first->y == last->y;
}

/* Replaces the rings of one polygon with their images. False if those do not bound its image. */
static bool project_rings(const tw_reprojector *reprojector, tw_paths *rings)
{
    if (has_closure(reprojector->source, rings))
        return false;
    const size_t count = rings->count;
    const double turn = tw_ring_area(rings, 0) * (tw_reprojector_mirrors(reprojector) ? -1 : 1);
    tw_reprojector unbounded = *reprojector;
    unbounded.has_window = false;
    tw_outcome outcome = {0};
    if (!tw_reproject_paths(&unbounded, TW_LINES, rings, &outcome, NULL) || outcome.clipped ||
        rings->count != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!is_closed(rings, i))
            return false;
        rings->paths[i].hole = i > 0;
    }
    /* A shell round the far point of an azimuthal map turns inside out. */
    return turn * tw_ring_area(rings, 0) > 0;
}

static void copy_polygon(tw_paths *to, const tw_paths *from, size_t shell)
{
    for (size_t i = shell, end = tw_polygon_end(from, shell); i < end; i++)
        tw_paths_copy(to, from, i, 0);
}

/* Moves to `images` the polygons that need no clipping, and drops those beside the window. */
static void take_whole_polygons(const tw_reprojector *reprojector, tw_paths *polygons,
                                tw_paths *images, tw_outcome *outcome)
{
    const tw_box window = reprojector->window.bounds;
    tw_paths rest = {.overflowed = polygons->overflowed};
    for (size_t shell = 0; shell < polygons->count; shell = tw_polygon_end(polygons, shell)) {
        tw_paths rings = {0};
        copy_polygon(&rings, polygons, shell);
        const bool is_whole = !rings.overflowed && project_rings(reprojector, &rings);
        const tw_box bounds = tw_paths_bounds(&rings);
        if (is_whole && (!reprojector->has_window || tw_box_covers(window, bounds)))
            tw_paths_copy_all(images, &rings, 0);
        else if (is_whole && !tw_boxes_meet(window, bounds))
            outcome->clipped = true;
        else
            copy_polygon(&rest, polygons, shell);
        tw_paths_free(&rings);
    }
    tw_paths_replace(polygons, &rest);
}

/* A cutline may have a hole that a polygon surrounds. */
static bool has_holes(const tw_projector *projector)
{
    for (size_t i = 0; i < projector->domain.area.count; i++)
        if (projector->domain.area.paths[i].hole)
            return true;
    return false;
}

bool tw_project_area(const tw_reprojector *reprojector, double tolerance, tw_paths *polygons,
                     tw_paths *border, tw_outcome *outcome, tw_error *error)
{
    tw_paths whole = {0};
    if (!has_holes(&reprojector->projector))
        take_whole_polygons(reprojector, polygons, &whole, outcome);
    bool ok = true;
    if (polygons->count > 0) {
        take_border(reprojector->source, polygons, border);
        ok = tw_reproject_paths(reprojector, TW_POLYGONS, polygons, outcome, error) &&
             tw_reproject_paths(reprojector, TW_LINES, border, &(tw_outcome){0}, error);
        tw_paths_simplify(polygons, tolerance);
        tw_paths_simplify(border, tolerance);
    }
    if (whole.count > 0)
        tw_paths_simplify(&whole, tolerance);
    tw_paths_copy_all(polygons, &whole, 0);
    tw_paths_copy_all(border, &whole, 0);
    tw_polygons_orient(polygons, false);
    ok = ok && tw_paths_check(&whole, error) && tw_paths_check(polygons, error);
    tw_paths_free(&whole);
    return ok;
}
