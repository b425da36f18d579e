#include "geometry/projector.h"

#include "crs/transformation.h"
#include "geometry/boundary.h"
#include "geometry/chart.h"
#include "geometry/overlay.h"
#include "geometry/rescue.h"
#include "geometry/seam.h"
#include "geometry/tear_lines.h"

/* Data sets miss 180° and the poles by up to this many degrees, through rounding. */
static const double ROUNDING = 1e-6;

/* A probe whose image is within this share of a chord from its end says nothing of the rest, as
 * where a pole is partly a point. A chord of more than so many tolerances is then halved, unless
 * its edge is brief. */
static const double STUCK_SHARE = 0.005, LONG_CHORD = 200;

/* Degrees from a vertex with no image within which another place may stand for it. */
static const double RESCUE_REACH = 0.01;

/* In radii. PROJ's ellipsoidal formulas scatter a pole by a metre or two. */
static const double POLE_SCATTER = 1e-6;

/* In radii from the origin. A source's Möbius step may throw its outline far beyond any data, so
 * from here on the tolerance grows as the step's scale does. */
static const double FAR_FROM_DATA = 10;

/* A splinter has less than this share of its polygon's area. */
static const double SPLINTER_SHARE = 1e-8;

/* On the Earth, in metres: a fifth of a millimetre on a map of 1:50,000. */
static const double DEFAULT_TOLERANCE = 10;

/* As a share of the default, with a little room for the rounding of units. A finer one would take
 * tens of millions of vertices for an outline. */
static const double FINEST_TOLERANCE = 1e-5, UNIT_ROUNDING = 1e-9;

/* In degrees. A longer edge is always halved, since three probes could miss its bends. One probe
 * is enough for a brief one, if its image is also no longer than this many tolerances. */
static const double LONGEST_EDGE = 20, BRIEF_EDGE = 0.25, BRIEF_IMAGE = 4000;

double tw_default_tolerance(const tw_projection *projection)
{
    const double radius = tw_projection_radius_metres(projection);
    const double metres =
        DEFAULT_TOLERANCE * (tw_is_earth_sized(radius) ? 1 : radius / TW_EARTH_RADIUS);
    return metres * tw_units_per_metre(projection);
}

bool tw_pole_is_point(const tw_projection *projection, double lat)
{
    double x[2] = {tw_projection_domain(projection)->meridian - 100,
                   tw_projection_domain(projection)->meridian + 20};
    double y[2] = {lat, lat};
    tw_forward(projection, 2, x, y);
    return hypot(x[1] - x[0], y[1] - y[0]) < POLE_SCATTER * tw_projection_radius(projection);
}

bool tw_pole_has_point(const tw_projection *projection, double lat)
{
    enum {
        MERIDIANS = 72
    };
    double x[MERIDIANS], y[MERIDIANS];
    for (int i = 0; i < MERIDIANS; i++) {
        x[i] = tw_projection_domain(projection)->meridian - 180 + 360 * (i + 0.5) / MERIDIANS;
        y[i] = lat;
    }
    tw_forward(projection, MERIDIANS, x, y);
    bool found = false;
    for (int i = 1; i < MERIDIANS; i++)
        found |= hypot(x[i] - x[i - 1], y[i] - y[i - 1]) <
                 POLE_SCATTER * tw_projection_radius(projection);
    return found;
}

bool tw_projector_open(tw_projector *projector, const tw_projection *projection, double tolerance,
                       tw_error *error)
{
    *projector = (tw_projector){
        .projection = projection,
        .tolerance = tolerance,
        .pole_is_point = {tw_pole_is_point(projection, -90), tw_pole_is_point(projection, 90)},
        .handedness = tw_projection_handedness(projection)};
    const double finest = FINEST_TOLERANCE * tw_default_tolerance(projection);
    if (!(tolerance >= finest * (1 - UNIT_ROUNDING)))
        return tw_fail(error, TW_ERROR_LIMIT,
                       "the tolerance is below the limit of %g m, and would need too many vertices",
                       finest / tw_units_per_metre(projection));
    tw_paths area = {0};
    const tw_box chart = tw_chart_box(tw_projection_domain(projection)->meridian);
    const bool ok = tw_domain_polygons(projection, tolerance, &area, error);
    tw_clip_init(&projector->domain, &area, &chart);
    return ok;
}

void tw_projector_close(tw_projector *projector)
{
    tw_clip_free(&projector->domain);
    tw_clip_free(&projector->cutline);
}

static bool narrow(tw_clip *clip, const tw_paths *cutline, tw_error *error)
{
    const tw_box chart = clip->frame;
    tw_clipped parts = {0};
    bool ok = tw_clip_polygons(clip, cutline, NAN, &parts, &(tw_outcome){0}, error);
    tw_paths_copy_all(&parts.cut, &parts.holes, 0);
    tw_rings_assemble(&parts.cut, &parts.whole);
    ok = ok && tw_polygons_ensure_valid(&parts.whole, NULL, error);
    tw_clip_free(clip);
    tw_clip_init(clip, &parts.whole, &chart);
    tw_clipped_free(&parts);
    return ok;
}

bool tw_projector_restrict(tw_projector *projector, const tw_paths *cutline, tw_error *error)
{
    if (!projector->has_cutline) {
        tw_paths globe = {0};
        tw_paths_add_box(&globe, projector->domain.frame);
        tw_clip_init(&projector->cutline, &globe, &projector->domain.frame);
        projector->has_cutline = true;
    }
    return narrow(&projector->domain, cutline, error) &&
           narrow(&projector->cutline, cutline, error);
}

/* A place with many names, at a pole or on 180°, must have one image to the last bit. */
static void forward_inside(const void *context, size_t count, double *x, double *y)
{
    const tw_projector *projector = context;
    const tw_domain *domain = tw_projection_domain(projector->projection);
    for (size_t i = 0; i < count; i++) {
        if (fabs(y[i]) == 90 && projector->pole_is_point[y[i] > 0])
            x[i] = domain->meridian;
        if (x[i] == -180 && !domain->cut)
            x[i] = 180;
    }
    tw_forward_unchecked(projector->projection, count, x, y);
}

static void forward_checked(const void *context, size_t count, double *x, double *y)
{
    tw_forward(((const tw_projector *)context)->projection, count, x, y);
}

static void map_places(const void *context, size_t count, double *x, double *y)
{
    tw_map_with_rescue(forward_inside, forward_checked, context, RESCUE_REACH, count, x, y);
}

static bool exceeds_map_tolerance(const void *context, const tw_knot *a, const tw_knot *b,
                                  const tw_knot *probe)
{
    const tw_projector *projector = context;
    double allowed = TW_PROBE_SHARE * projector->tolerance;
    if (tw_projection_mobius(projector->projection) &&
        tw_projection_options_of(projector->projection).role == TW_ROLE_SOURCE)
        allowed *= fmax(1, pow(hypot(probe->image.x, probe->image.y) /
                                   (FAR_FROM_DATA * tw_projection_radius(projector->projection)),
                               2));
    const tw_point run = {b->image.x - a->image.x, b->image.y - a->image.y};
    tw_point gap = {probe->image.x - a->image.x, probe->image.y - a->image.y};
    const double length = run.x * run.x + run.y * run.y;
    const double share = length > 0 ? tw_clamp((gap.x * run.x + gap.y * run.y) / length, 0, 1) : 0;
    if (fabs(share - 0.5) > 0.5 - STUCK_SHARE && length > pow(LONG_CHORD * allowed, 2) &&
        fabs(b->from.x - a->from.x) > BRIEF_EDGE)
        return true;
    gap = (tw_point){gap.x - share * run.x, gap.y - share * run.y};
    return gap.x * gap.x + gap.y * gap.y > allowed * allowed;
}

/* Appends the image of a path to the last one of `out`. */
static void draw_path(const tw_projector *projector, const tw_paths *paths, size_t index,
                      tw_paths *out)
{
    const tw_projection *projection = projector->projection;
    const tw_densifier densifier = {
        .context = projector,
        .map = map_places,
        .exceeds_tolerance = exceeds_map_tolerance,
        .longest = tw_is_plain_geographic(projection) ? INFINITY : LONGEST_EDGE,
        .brief = BRIEF_EDGE,
        .brief_image = fmin(BRIEF_EDGE * TW_DEGREE * tw_projection_radius(projection),
                            BRIEF_IMAGE * projector->tolerance)};
    tw_densify(&densifier, tw_path_vertices(paths, index), paths->paths[index].count, out);
}

static bool end_ring(tw_paths *out)
{
    const size_t last = out->count - 1;
    if (out->paths[last].count > 0)
        tw_paths_add(out, *tw_path_vertices(out, last));
    return tw_paths_end(out, 4);
}

/* A shell that shrinks to nothing takes its holes with it. */
static void draw_rings(const tw_projector *projector, const tw_paths *rings, tw_paths *out)
{
    out->overflowed |= rings->overflowed;
    for (size_t i = 0; i < rings->count; i++) {
        tw_paths_begin(out, rings->paths[i].hole);
        draw_path(projector, rings, i, out);
        if (!end_ring(out) && !rings->paths[i].hole)
            i = tw_polygon_end(rings, i) - 1;
    }
}

static void draw_cut_polygons(const tw_projector *projector, tw_clipped *parts, double seam,
                              tw_paths *out)
{
    tw_paths loops = {0};
    tw_dissolve_seam(&parts->cut, seam, &loops);
    tw_paths rings = {.overflowed = loops.overflowed};
    for (size_t i = 0; i < loops.count;) {
        tw_paths_begin(&rings, false);
        for (const size_t end = tw_polygon_end(&loops, i); i < end; i++)
            draw_path(projector, &loops, i, &rings);
        if (end_ring(&rings))
            rings.paths[rings.count - 1].hole =
                projector->handedness * tw_ring_area(&rings, rings.count - 1) < 0;
    }
    draw_rings(projector, &parts->holes, &rings);
    tw_rings_assemble(&rings, out);
    tw_paths_free(&rings);
    tw_paths_free(&loops);
}

/* A map with no cut joins at the edge of its chart. One with a cut may join the two ends of a
 * source that goes right round the globe. */
static double find_seam(const tw_domain *domain, tw_box bounds)
{
    if (!domain->cut)
        return 180;
    const bool elsewhere = remainder(bounds.min_x - domain->meridian - 180, 360) != 0;
    return bounds.max_x - bounds.min_x == 360 && elsewhere ? bounds.min_x : NAN;
}

/* Near a rim, an edge may cross itself within the tolerance. Repairing that leaves splinters, which
 * are thinner than the tolerance and next to nothing beside the whole. */
static void drop_splinters(tw_paths *polygons, double tolerance)
{
    double total = 0;
    for (size_t i = 0; i < polygons->count; i++)
        total += fabs(tw_ring_area(polygons, i));
    tw_paths kept = {.overflowed = polygons->overflowed};
    for (size_t i = 0; i < polygons->count; i++) {
        const tw_box box = tw_path_bounds(polygons, i);
        const double area = fabs(tw_ring_area(polygons, i));
        if (area > SPLINTER_SHARE * total ||
            area > tolerance / 4 * hypot(box.max_x - box.min_x, box.max_y - box.min_y))
            tw_paths_copy(&kept, polygons, i, 0);
        else if (!polygons->paths[i].hole)
            i = tw_polygon_end(polygons, i) - 1;
    }
    if (kept.count < polygons->count && tw_polygons_valid(&kept))
        tw_paths_replace(polygons, &kept);
    tw_paths_free(&kept);
}

static bool project_polygons(const tw_projector *projector, const tw_paths *polygons, tw_paths *out,
                             tw_outcome *outcome, tw_error *error)
{
    const double seam =
        find_seam(tw_projection_domain(projector->projection), tw_paths_bounds(polygons));
    tw_clipped parts = {0};
    bool ok = tw_clip_polygons(&projector->domain, polygons, seam, &parts, outcome, error);
    if (ok && parts.cut.count > 0)
        draw_cut_polygons(projector, &parts, seam, out);
    draw_rings(projector, &parts.whole, out);
    tw_clipped_free(&parts);

    bool made_valid = false;
    ok = ok && tw_polygons_ensure_valid(out, &made_valid, error);
    /* Edges that pass within the tolerance of each other can cross through no fault of theirs. */
    if (made_valid && !outcome->repaired)
        outcome->repaired = !tw_polygons_valid(polygons);
    if (ok && made_valid && !outcome->repaired)
        drop_splinters(out, projector->tolerance);
    return ok;
}

static void clip_line(const tw_projector *projector, const tw_paths *lines, size_t index,
                      tw_paths *out, tw_outcome *outcome)
{
    tw_paths on_tears = {0};
    const bool whole = tw_line_along_tears(tw_projection_domain(projector->projection), lines,
                                           index, projector->has_cutline ? &on_tears : out);
    out->overflowed |= on_tears.overflowed;
    for (size_t i = 0; i < on_tears.count; i++)
        tw_clip_line(&projector->cutline, &on_tears, i, out, outcome);
    tw_paths_free(&on_tears);
    if (!whole)
        tw_clip_line(&projector->domain, lines, index, out, outcome);
}

static void project_lines(const tw_projector *projector, const tw_paths *lines, tw_paths *out,
                          tw_outcome *outcome)
{
    for (size_t line = 0; line < lines->count; line++) {
        tw_paths pieces = {0};
        clip_line(projector, lines, line, &pieces, outcome);
        out->overflowed |= pieces.overflowed;
        for (size_t i = 0; i < pieces.count; i++) {
            const tw_vertex *start = tw_path_vertices(&pieces, i);
            const bool continues = i > 0 && !tw_projection_domain(projector->projection)->cut &&
                                   start[0].y == start[-1].y &&
                                   fabs(start[0].x - start[-1].x) == 360;
            if (i > 0 && !continues)
                tw_paths_end(out, 2);
            if (!continues)
                tw_paths_begin(out, false);
            draw_path(projector, &pieces, i, out);
        }
        if (pieces.count > 0)
            tw_paths_end(out, 2);
        tw_paths_free(&pieces);
    }
}

static void map_points(const void *context, size_t count, double *x, double *y)
{
    const tw_projector *projector = context;
    const double meridian = tw_projection_domain(projector->projection)->meridian;
    for (size_t i = 0; projector->has_cutline && i < count; i++)
        if (!tw_clip_contains(&projector->cutline, meridian + tw_wrap_longitude(x[i] - meridian),
                              y[i]))
            x[i] = NAN;
    tw_forward(projector->projection, count, x, y);
}

static void project_points(const tw_projector *projector, tw_paths *points, tw_paths *out,
                           tw_outcome *outcome)
{
    tw_paths_map(points, map_points, projector);
    for (size_t i = 0; i < points->count; i++)
        if (isnan(tw_path_vertices(points, i)->x))
            outcome->clipped = true;
        else
            tw_paths_copy(out, points, i, 0);
}

static double snap_to_meridian(double lon, double meridian, double reach)
{
    const double nearest = meridian + 360 * rint((lon - meridian) / 360);
    return fabs(lon - nearest) < reach ? nearest : lon;
}

/* Snaps what misses 180°, the map's cut or a pole by rounding. Returns an estimate of the vertices
 * that densifying will add. */
static double snap(const tw_projector *projector, tw_paths *paths)
{
    const tw_projection *projection = projector->projection;
    const double arc = projector->tolerance / tw_projection_radius(projection);
    const double reach = fmin(ROUNDING, arc / TW_DEGREE / 4);
    const double cut = tw_projection_domain(projection)->meridian + 180;
    double length = 0;
    for (size_t index = 0; index < paths->count; index++) {
        tw_vertex *v = tw_path_vertices(paths, index);
        for (size_t i = 0; i < paths->paths[index].count; i++) {
            if (fabs(v[i].x) > 179)
                v[i].x = snap_to_meridian(v[i].x, 180, reach);
            if (cut != 180)
                v[i].x = snap_to_meridian(v[i].x, cut, reach);
            if (fabs(v[i].y) > 90 - reach)
                v[i].y = copysign(90, v[i].y);
            length += i > 0 ? fabs(v[i].x - v[i - 1].x) : 0;
        }
    }
    return tw_is_plain_geographic(projection) ? 0 : length * TW_DEGREE / sqrt(8 * arc) / 2;
}

bool tw_project(const tw_projector *projector, tw_dimension dimension, tw_paths *paths,
                tw_outcome *outcome, tw_error *error)
{
    tw_paths image = {0};
    bool ok = true;
    if (dimension == TW_POINTS)
        project_points(projector, paths, &image, outcome);
    else if (snap(projector, paths) > TW_MOST_VERTICES)
        image.overflowed = true;
    else if (dimension == TW_LINES)
        project_lines(projector, paths, &image, outcome);
    else
        ok = project_polygons(projector, paths, &image, outcome, error);
    tw_paths_replace(paths, &image);
    return ok && tw_paths_check(paths, error);
}

bool tw_project_outline(const tw_projector *projector, tw_paths *out, tw_error *error)
{
    tw_clipped parts = {0};
    tw_paths_copy_all(&parts.cut, &projector->domain.area, 0);
    draw_cut_polygons(projector, &parts,
                      tw_projection_domain(projector->projection)->cut ? NAN : 180, out);
    tw_clipped_free(&parts);
    bool made_valid = false;
    const bool ok = tw_polygons_ensure_valid(out, &made_valid, error);
    if (ok && made_valid)
        drop_splinters(out, projector->tolerance);
    return ok;
}
