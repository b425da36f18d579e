#include "geometry/walls.h"

#include <assert.h>

#include <cpl_vsi.h>

#include "geometry/shapes.h"

/* Ends of pieces are on one cut if they are this share of their coordinates apart: rounding. */
static const double SAME_CUT = 1e-9;

/* A line, seen from above. Each run of vertices that differ only in Z and M is one vertex of the
 * plan, whose `place` is the number of the run. */
typedef struct {
    OGRGeometryH line;
    int *starts; /* the first vertex of each run, and then the count of all */
    size_t run_count;
} plan_view;

static bool read_plan(plan_view *view, tw_paths *plan, tw_error *error)
{
    const int count = OGR_G_GetPointCount(view->line);
    view->starts = VSICalloc((size_t)count + 1, sizeof *view->starts);
    plan->overflowed = !view->starts;
    tw_paths_begin(plan, false);
    tw_space_point last = {NAN, NAN, NAN};
    for (int i = 0; view->starts && i < count; i++) {
        const tw_space_point at = tw_point_of(view->line, i);
        if (!isfinite(at.x + at.y))
            return tw_fail(error, TW_ERROR_INPUT, "a coordinate is not a finite number");
        if (at.x != last.x || at.y != last.y) {
            tw_paths_add(plan, (tw_vertex){at.x, at.y, (double)view->run_count});
            view->starts[view->run_count++] = i;
        }
        view->starts[view->run_count] = i + 1;
        last = at;
    }
    return tw_paths_check(plan, error);
}

/* Adds a point at `at`, with the Z and M that lie `share` of the way from a vertex to the next. */
static void add_point(OGRGeometryH piece, tw_vertex at, OGRGeometryH line, int index, double share)
{
    double z = OGR_G_GetZ(line, index), m = OGR_G_GetM(line, index);
    if (share > 0) {
        z += share * (OGR_G_GetZ(line, index + 1) - z);
        m += share * (OGR_G_GetM(line, index + 1) - m);
    }
    OGR_G_AddPointZM(piece, at.x, at.y, z, m);
}

static void add_runs(OGRGeometryH piece, tw_vertex at, const plan_view *view, size_t first,
                     size_t end)
{
    for (int i = view->starts[first]; i < view->starts[end]; i++)
        add_point(piece, at, view->line, i, 0);
}

/* Runs that rounding has merged into a neighbour on the map go with that one. */
static OGRGeometryH write_piece(const plan_view *view, const tw_paths *image, size_t index)
{
    OGRGeometryH piece = OGR_G_CreateGeometry(wkbLineString);
    const tw_vertex *vertices = tw_path_vertices(image, index);
    const size_t count = image->paths[index].count;
    const double last_run = (double)view->run_count - 1;
    for (size_t i = 0; i < count; i++) {
        const double place = fmin(fmax(vertices[i].place, 0), last_run);
        const size_t run = (size_t)place;
        const double next = i + 1 < count ? fmin(vertices[i + 1].place, last_run) : place;
        const bool is_run = place == (double)run;
        if (!is_run)
            add_point(piece, vertices[i], view->line, view->starts[run + 1] - 1,
                      place - (double)run);
        const size_t end = next > place ? (size_t)ceil(next) : run + 1;
        add_runs(piece, vertices[i], view, is_run ? run : run + 1, end);
    }
    return piece;
}

static void add_piece(OGRGeometryH lines, OGRGeometryH piece, OGRGeometryH source)
{
    OGR_G_Set3D(piece, OGR_G_Is3D(source));
    OGR_G_SetMeasured(piece, OGR_G_IsMeasured(source));
    OGR_G_AddGeometryDirectly(lines, piece);
}

/* For a line whose image is a single point. */
static bool reproject_borehole(const tw_reprojector *reprojector, const plan_view *view,
                               OGRGeometryH lines, tw_outcome *outcome, tw_error *error)
{
    const tw_space_point top = tw_point_of(view->line, 0);
    tw_paths point = {0};
    tw_paths_begin(&point, false);
    tw_paths_add(&point, (tw_vertex){top.x, top.y, 0});
    const bool ok = tw_reproject_paths(reprojector, TW_POINTS, &point, outcome, error);
    if (ok && point.count > 0) {
        OGRGeometryH piece = OGR_G_CreateGeometry(wkbLineString);
        add_runs(piece, point.vertices[0], view, 0, view->run_count);
        add_piece(lines, piece, view->line);
    }
    tw_paths_free(&point);
    return ok;
}

bool tw_reproject_upright_line(const tw_reprojector *reprojector, OGRGeometryH line,
                               OGRGeometryH lines, tw_outcome *outcome, tw_error *error)
{
    if (OGR_G_GetPointCount(line) < 2) {
        outcome->repaired |= !OGR_G_IsEmpty(line);
        return true;
    }
    plan_view view = {.line = line};
    tw_paths paths = {0};
    tw_outcome own = {0};
    bool ok = read_plan(&view, &paths, error);
    const bool has_length = view.run_count > 1;
    ok = ok && (!has_length || tw_reproject_paths(reprojector, TW_LINES, &paths, &own, error));
    if (ok && (!has_length || (paths.count == 0 && !own.clipped)))
        ok = reproject_borehole(reprojector, &view, lines, &own, error);
    for (size_t i = 0; ok && has_length && i < paths.count; i++)
        add_piece(lines, write_piece(&view, &paths, i), line);
    outcome->clipped |= own.clipped;
    tw_paths_free(&paths);
    VSIFree(view.starts);
    return ok;
}

static tw_space_point start_of(OGRGeometryH line)
{
    return tw_point_of(line, 0);
}

static tw_space_point end_of(OGRGeometryH line)
{
    return tw_point_of(line, OGR_G_GetPointCount(line) - 1);
}

static bool is_same_point(tw_space_point a, tw_space_point b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static double plan_distance(tw_space_point a, tw_space_point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static void append_points(OGRGeometryH to, OGRGeometryH from)
{
    const bool joins = OGR_G_GetPointCount(to) > 0 && is_same_point(end_of(to), start_of(from));
    for (int i = joins ? 1 : 0; i < OGR_G_GetPointCount(from); i++)
        OGR_G_AddPointZM(to, OGR_G_GetX(from, i), OGR_G_GetY(from, i), OGR_G_GetZ(from, i),
                         OGR_G_GetM(from, i));
}

/* The pieces of a wall's rings. */
typedef struct {
    OGRGeometryH chains; /* a multi-line of those that were cut */
    OGRGeometryH holes;  /* and of the holes that are whole */
    OGRGeometryH shell;  /* NULL unless it is whole */
} wall_pieces;

/* A ring starts at any vertex, so its last piece may go on into its first. */
static void sort_pieces(OGRGeometryH pieces, bool is_shell, wall_pieces *wall)
{
    int count = OGR_G_GetGeometryCount(pieces);
    if (count == 0)
        return;
    OGRGeometryH first = OGR_G_GetGeometryRef(pieces, 0);
    OGRGeometryH last = OGR_G_GetGeometryRef(pieces, count - 1);
    const bool wraps = is_same_point(end_of(last), start_of(first));
    if (wraps && count == 1 && is_shell) {
        wall->shell = OGR_G_Clone(first);
    } else if (wraps && count == 1) {
        OGR_G_AddGeometry(wall->holes, first);
    } else {
        if (wraps)
            append_points(last, first);
        for (int i = wraps ? 1 : 0; i < count; i++)
            OGR_G_AddGeometry(wall->chains, OGR_G_GetGeometryRef(pieces, i));
    }
}

/* The chain that goes on from `end`. Going up a cut, the rings cross it into the face and out again
 * in turn; so from an even crossing the way leads up, and from an odd one down. */
static int next_chain(OGRGeometryH chains, tw_space_point end)
{
    const int count = OGR_G_GetGeometryCount(chains);
    double nearest = INFINITY;
    for (int i = 0; i < count; i++)
        nearest = fmin(nearest, plan_distance(end, start_of(OGR_G_GetGeometryRef(chains, i))));
    const double reach = 2 * nearest + SAME_CUT * hypot(end.x, end.y);
    int below = 0;
    for (int i = 0; i < count; i++) {
        OGRGeometryH chain = OGR_G_GetGeometryRef(chains, i);
        const tw_space_point crossings[] = {start_of(chain), end_of(chain)};
        for (size_t k = 0; k < TW_COUNT(crossings); k++)
            if (plan_distance(end, crossings[k]) <= reach && crossings[k].z < end.z)
                below++;
    }
    const double direction = below % 2 == 0 ? 1 : -1;
    int best = -1;
    double best_climb = 0;
    for (int i = 0; i < count; i++) {
        const tw_space_point start = start_of(OGR_G_GetGeometryRef(chains, i));
        const double climb = direction * (start.z - end.z);
        const bool is_better = best < 0 || (climb >= 0 && (best_climb < 0 || climb < best_climb));
        if (plan_distance(end, start) <= reach && is_better) {
            best = i;
            best_climb = climb;
        }
    }
    return best;
}

static void add_ring(OGRGeometryH face, OGRGeometryH line)
{
    OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
    append_points(ring, line);
    OGR_G_CloseRings(ring);
    OGR_G_AddGeometryDirectly(face, ring);
}

static void add_face(OGRGeometryH faces, OGRGeometryH shell)
{
    OGRGeometryH face = OGR_G_CreateGeometry(wkbPolygon);
    add_ring(face, shell);
    OGR_G_AddGeometryDirectly(faces, face);
}

static void link_chains(OGRGeometryH chains, OGRGeometryH faces)
{
    const int count = OGR_G_GetGeometryCount(chains);
    bool *used = CPLCalloc((size_t)count + 1, sizeof *used);
    for (int first = 0; first < count; first++) {
        OGRGeometryH shell = OGR_G_CreateGeometry(wkbLineString);
        for (int at = first; at >= 0 && !used[at]; at = next_chain(chains, end_of(shell))) {
            used[at] = true;
            append_points(shell, OGR_G_GetGeometryRef(chains, at));
        }
        if (OGR_G_GetPointCount(shell) >= 3)
            add_face(faces, shell);
        OGR_G_DestroyGeometry(shell);
    }
    CPLFree(used);
}

/* How far a point is outside a face's box on the map. */
static double distance_outside(OGRGeometryH face, tw_space_point at)
{
    OGREnvelope box;
    OGR_G_GetEnvelope(face, &box);
    return hypot(at.x - tw_clamp(at.x, box.MinX, box.MaxX),
                 at.y - tw_clamp(at.y, box.MinY, box.MaxY));
}

static void add_holes(OGRGeometryH holes, OGRGeometryH faces)
{
    for (int i = 0; i < OGR_G_GetGeometryCount(holes) && OGR_G_GetGeometryCount(faces) > 0; i++) {
        OGRGeometryH hole = OGR_G_GetGeometryRef(holes, i);
        OGRGeometryH owner = OGR_G_GetGeometryRef(faces, 0);
        for (int k = 1; k < OGR_G_GetGeometryCount(faces); k++) {
            OGRGeometryH face = OGR_G_GetGeometryRef(faces, k);
            if (distance_outside(face, start_of(hole)) < distance_outside(owner, start_of(hole)))
                owner = face;
        }
        add_ring(owner, hole);
    }
}

static bool reproject_ring(const tw_reprojector *reprojector, OGRGeometryH ring, bool is_shell,
                           wall_pieces *wall, tw_outcome *outcome, tw_error *error)
{
    OGRGeometryH closed = OGR_G_Clone(ring);
    OGR_G_CloseRings(closed);
    outcome->repaired |= OGR_G_GetPointCount(closed) != OGR_G_GetPointCount(ring);
    OGRGeometryH pieces = OGR_G_CreateGeometry(wkbMultiLineString);
    const bool ok = tw_reproject_upright_line(reprojector, closed, pieces, outcome, error);
    sort_pieces(pieces, is_shell, wall);
    OGR_G_DestroyGeometry(pieces);
    OGR_G_DestroyGeometry(closed);
    return ok;
}

bool tw_reproject_wall(const tw_reprojector *reprojector, OGRGeometryH polygon, OGRGeometryH faces,
                       bool *was_cut, tw_outcome *outcome, tw_error *error)
{
    assert(OGR_G_GetGeometryCount(faces) == 0);
    wall_pieces wall = {OGR_G_CreateGeometry(wkbMultiLineString),
                        OGR_G_CreateGeometry(wkbMultiLineString), NULL};
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(polygon); i++)
        ok = reproject_ring(reprojector, OGR_G_GetGeometryRef(polygon, i), i == 0, &wall, outcome,
                            error);
    *was_cut = !wall.shell;
    if (wall.shell)
        add_face(faces, wall.shell);
    else
        link_chains(wall.chains, faces);
    add_holes(wall.holes, faces);
    OGR_G_Set3D(faces, OGR_G_Is3D(polygon));
    OGR_G_SetMeasured(faces, OGR_G_IsMeasured(polygon));
    OGR_G_DestroyGeometry(wall.shell);
    OGR_G_DestroyGeometry(wall.holes);
    OGR_G_DestroyGeometry(wall.chains);
    return ok;
}
