#include "geometry/clip.h"

#include "base/array.h"
#include "base/sphere.h"
#include "geometry/overlay.h"

/* A point on the area's bounding box is tested this share of its size inside: a few thousand
 * roundings, and far below any tolerance. */
static const double EDGE_INSET = 1e-12;

/* The share of a polygon's area that an overlay may lose by rounding alone. */
static const double AREA_ROUNDING = 1e-11;

void tw_clip_init(tw_clip *clip, tw_paths *area, const tw_box *chart)
{
    *clip = (tw_clip){.repeats = chart != NULL,
                      .frame = chart ? *chart : (tw_box){-INFINITY, -INFINITY, INFINITY, INFINITY}};
    tw_paths_replace(&clip->area, area);
    clip->edges = tw_edges_build(&clip->area, 0, clip->area.count);
    clip->bounds = tw_paths_bounds(&clip->area);
    clip->cells = tw_cell_index_build(&clip->edges, clip->bounds);
}

void tw_clip_init_box(tw_clip *clip, tw_box box)
{
    tw_paths area = {0};
    tw_paths_add_box(&area, box);
    tw_clip_init(clip, &area, NULL);
}

void tw_clip_free(tw_clip *clip)
{
    tw_cell_index_free(&clip->cells);
    tw_edges_free(&clip->edges);
    tw_paths_free(&clip->area);
}

bool tw_clip_contains(const tw_clip *clip, double x, double y)
{
    if (!tw_box_covers(clip->bounds, (tw_box){x, y, x, y}))
        return false;
    const tw_position known = tw_cell_index_locate(&clip->cells, (tw_box){x, y, x, y});
    if (known != TW_ASTRIDE)
        return known == TW_INSIDE;
    const tw_box inner =
        tw_box_grown(clip->bounds, -EDGE_INSET * (clip->bounds.max_x - clip->bounds.min_x),
                     -EDGE_INSET * (clip->bounds.max_y - clip->bounds.min_y));
    return tw_edges_enclose(&clip->edges, tw_clamp(x, inner.min_x, inner.max_x),
                            tw_clamp(y, inner.min_y, inner.max_y));
}

/* The turns round the globe that a range of longitudes reaches into. Taking 360° for each turn
 * brings that part into the chart. */
typedef struct {
    int first, last;
} turn_range;

static turn_range turns_of(const tw_clip *clip, double min_x, double max_x)
{
    if (!clip->repeats || (min_x >= clip->frame.min_x && max_x <= clip->frame.max_x))
        return (turn_range){0, 0};
    const int first = (int)floor((min_x - clip->frame.min_x) / 360);
    const int last = (int)ceil((max_x - clip->frame.max_x) / 360);
    return (turn_range){first, last > first ? last : first};
}

static tw_position locate(const tw_clip *clip, tw_box box, int turn)
{
    box.min_x = fmax(box.min_x - 360.0 * turn, clip->frame.min_x);
    box.max_x = fmin(box.max_x - 360.0 * turn, clip->frame.max_x);
    const tw_position known = tw_cell_index_locate(&clip->cells, box);
    if (known != TW_ASTRIDE)
        return known;
    if (tw_edges_near(&clip->edges, box, clip->frame))
        return TW_ASTRIDE;
    return tw_clip_contains(clip, (box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2)
               ? TW_INSIDE
               : TW_OUTSIDE;
}

typedef struct {
    const tw_clip *clip;
    tw_paths *out;
    tw_outcome *outcome;
    bool drawing;
    int turn;
} line_pen;

static void lift_pen(line_pen *pen)
{
    if (pen->drawing)
        tw_paths_end(pen->out, 2);
    pen->drawing = false;
}

/* Takes a piece of an edge that is all in one turn. */
static void clip_piece(line_pen *pen, tw_vertex a, tw_vertex b)
{
    const tw_clip *clip = pen->clip;
    const int turn = turns_of(clip, (a.x + b.x) / 2, (a.x + b.x) / 2).first;
    a.x = tw_clamp(a.x - 360.0 * turn, clip->frame.min_x, clip->frame.max_x);
    b.x = tw_clamp(b.x - 360.0 * turn, clip->frame.min_x, clip->frame.max_x);
    if (turn != pen->turn)
        lift_pen(pen);
    pen->turn = turn;

    double *shares = NULL;
    size_t count = 0;
    tw_edges_crossings(&clip->edges, a, b, &shares, &count);
    if (count > 1)
        qsort(shares, count, sizeof *shares, tw_compare_doubles);
    tw_vertex from = a;
    for (size_t i = 0; i <= count; i++) {
        const tw_vertex to = i < count ? tw_vertex_between(a, b, shares[i]) : b;
        if (tw_clip_contains(clip, (from.x + to.x) / 2, (from.y + to.y) / 2)) {
            if (!pen->drawing) {
                tw_paths_begin(pen->out, false);
                tw_paths_add(pen->out, from);
            }
            pen->drawing = true;
            tw_paths_add(pen->out, to);
        } else if (from.x != to.x || from.y != to.y) {
            lift_pen(pen);
            pen->outcome->clipped = true;
        }
        from = to;
    }
    CPLFree(shares);
}

static void clip_edge(line_pen *pen, tw_vertex a, tw_vertex b)
{
    const turn_range turns = turns_of(pen->clip, fmin(a.x, b.x), fmax(a.x, b.x));
    tw_vertex from = a;
    for (int i = 0; i < turns.last - turns.first; i++) {
        const int turn = a.x < b.x ? turns.first + i : turns.last - 1 - i;
        const double border = pen->clip->frame.max_x + 360.0 * turn;
        tw_vertex to = tw_vertex_between(a, b, (border - a.x) / (b.x - a.x));
        to.x = border;
        clip_piece(pen, from, to);
        from = to;
    }
    clip_piece(pen, from, b);
}

void tw_clip_line(const tw_clip *clip, const tw_paths *lines, size_t index, tw_paths *out,
                  tw_outcome *outcome)
{
    const tw_box bounds = tw_path_bounds(lines, index);
    const turn_range turns = turns_of(clip, bounds.min_x, bounds.max_x);
    const tw_position where =
        turns.first == turns.last ? locate(clip, bounds, turns.first) : TW_ASTRIDE;
    if (where == TW_INSIDE)
        tw_paths_copy(out, lines, index, -360.0 * turns.first);
    outcome->clipped |= where == TW_OUTSIDE;
    if (where != TW_ASTRIDE)
        return;
    line_pen pen = {clip, out, outcome, false, 0};
    const tw_vertex *vertices = tw_path_vertices(lines, index);
    for (size_t i = 1; i < lines->paths[index].count; i++)
        clip_edge(&pen, vertices[i - 1], vertices[i]);
    lift_pen(&pen);
}

/* A ring that touches the seam, or is in two turns, counts as astride. */
static tw_position locate_ring(const tw_clip *clip, const tw_paths *rings, size_t index,
                               double seam, double *shift)
{
    const tw_box bounds = tw_path_bounds(rings, index);
    const turn_range turns = turns_of(clip, bounds.min_x, bounds.max_x);
    *shift = -360.0 * turns.first;
    if (turns.first != turns.last)
        return TW_ASTRIDE;
    const tw_position where = locate(clip, bounds, turns.first);
    const bool on_seam = !isnan(seam) && (remainder(bounds.min_x - seam, 360) == 0 ||
                                          remainder(bounds.max_x - seam, 360) == 0);
    return where == TW_INSIDE && on_seam ? TW_ASTRIDE : where;
}

static double total_area(const tw_paths *polygons)
{
    double area = 0;
    for (size_t i = 0; i < polygons->count; i++)
        area += fabs(tw_ring_area(polygons, i)) * (polygons->paths[i].hole ? -1 : 1);
    return area;
}

/* Where the area is a box with holes, taking the holes away spares GEOS an index of every edge. */
static bool keep_inside(const tw_clip *clip, tw_paths *polygons, tw_error *error)
{
    const tw_paths *area = &clip->area;
    const tw_box box = clip->bounds;
    const bool is_pierced_box =
        area->count > 1 && tw_polygon_end(area, 0) == area->count &&
        fabs(tw_ring_area(area, 0)) == (box.max_x - box.min_x) * (box.max_y - box.min_y);
    if (!is_pierced_box || !tw_box_covers(box, tw_paths_bounds(polygons)))
        return tw_polygons_intersect(polygons, area, error);
    tw_paths holes = {0};
    for (size_t i = 1; i < area->count; i++) {
        tw_paths_copy(&holes, area, i, 0);
        holes.paths[i - 1].hole = false;
    }
    const bool ok = tw_polygons_subtract(polygons, &holes, error);
    tw_paths_free(&holes);
    return ok;
}

/* Appends what is inside of valid polygons. */
static bool cut_polygons(const tw_clip *clip, const tw_paths *polygons, tw_paths *out,
                         tw_outcome *outcome, tw_error *error)
{
    const tw_box bounds = tw_paths_bounds(polygons);
    const turn_range turns = turns_of(clip, bounds.min_x, bounds.max_x);
    double kept = 0;
    bool ok = true;
    for (int turn = turns.first; ok && turn <= turns.last; turn++) {
        tw_paths part = {0};
        tw_paths_copy_all(&part, polygons, -360.0 * turn);
        if (turns.first != turns.last || locate(clip, bounds, turn) != TW_INSIDE)
            ok = keep_inside(clip, &part, error);
        kept += total_area(&part);
        if (out->count == 0 && !out->overflowed)
            tw_paths_replace(out, &part);
        tw_paths_copy_all(out, &part, 0);
        tw_paths_free(&part);
    }
    outcome->clipped |= kept < total_area(polygons) * (1 - AREA_ROUNDING);
    return ok;
}

bool tw_clip_polygons(const tw_clip *clip, const tw_paths *polygons, double seam, tw_clipped *out,
                      tw_outcome *outcome, tw_error *error)
{
    tw_paths astride = {0};
    tw_position shell = TW_OUTSIDE;
    double shell_shift = 0;
    for (size_t i = 0; i < polygons->count; i++) {
        const bool hole = polygons->paths[i].hole;
        double shift = shell_shift;
        tw_position ring = shell;
        if (!hole || shell == TW_ASTRIDE)
            ring = locate_ring(clip, polygons, i, seam, &shift);
        if (!hole) {
            shell = ring;
            shell_shift = shift;
            outcome->clipped |= shell == TW_OUTSIDE;
        }
        if (ring == TW_ASTRIDE)
            tw_paths_copy(&astride, polygons, i, 0);
        else if (ring == TW_INSIDE)
            tw_paths_copy(shell == TW_INSIDE ? &out->whole : &out->holes, polygons, i, shift);
    }
    const bool ok = tw_polygons_ensure_valid(&astride, &outcome->repaired, error) &&
                    (astride.count == 0 || cut_polygons(clip, &astride, &out->cut, outcome, error));
    tw_paths_free(&astride);
    return ok;
}

void tw_clipped_free(tw_clipped *clipped)
{
    tw_paths_free(&clipped->whole);
    tw_paths_free(&clipped->cut);
    tw_paths_free(&clipped->holes);
}

bool tw_clip_apply(const tw_clip *clip, tw_dimension dimension, tw_paths *paths,
                   tw_outcome *outcome, tw_error *error)
{
    if (paths->count == 0 || locate(clip, tw_paths_bounds(paths), 0) == TW_INSIDE)
        return true;
    tw_clipped parts = {0};
    bool ok = true;
    if (dimension == TW_POLYGONS) {
        ok = tw_clip_polygons(clip, paths, NAN, &parts, outcome, error);
        tw_paths_copy_all(&parts.cut, &parts.holes, 0);
        tw_rings_assemble(&parts.cut, &parts.whole);
        /* The rounding of new vertices can move an edge across a hole that was set aside. */
        ok = ok && (parts.holes.count == 0 || tw_polygons_ensure_valid(&parts.whole, NULL, error));
    }
    for (size_t i = 0; dimension != TW_POLYGONS && i < paths->count; i++) {
        const tw_vertex *first = tw_path_vertices(paths, i);
        if (dimension == TW_LINES)
            tw_clip_line(clip, paths, i, &parts.whole, outcome);
        else if (tw_clip_contains(clip, first->x, first->y))
            tw_paths_copy(&parts.whole, paths, i, 0);
        else
            outcome->clipped = true;
    }
    tw_paths_replace(paths, &parts.whole);
    tw_clipped_free(&parts);
    return ok && tw_paths_check(paths, error);
}
