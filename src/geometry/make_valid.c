#include "geometry/make_valid.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "geometry/edges.h"
#include "geometry/noding.h"

/* A loop is a sliver if it is thinner than this share of the polygons' size. */
static const double SLIVER = 1e-6;

/* Each hole must lie directly in its own shell, and each shell in a hole or in nothing. */
static bool nests_properly(const tw_paths *polygons, const size_t *parents)
{
    size_t shell = 0;
    for (size_t i = 0; i < polygons->count; i++) {
        if (polygons->paths[i].hole) {
            if (parents[i] != shell)
                return false;
        } else {
            if (parents[i] != TW_NO_RING && !polygons->paths[parents[i]].hole)
                return false;
            shell = i;
        }
    }
    return true;
}

bool tw_polygons_screen(const tw_paths *polygons, tw_paths *doubtful)
{
    tw_noding noding = tw_noding_find(polygons);
    size_t *parents = noding.count == 0 ? tw_rings_parents(polygons) : NULL;
    const bool passes = parents && nests_properly(polygons, parents);
    /* A ring makes sense only with those round it. */
    for (size_t i = 0; passes && i < polygons->count; i++)
        if (noding.touched[i] || polygons->paths[i].count < 4)
            for (size_t ring = i; ring != TW_NO_RING; ring = parents[ring])
                noding.touched[ring] = true;
    for (size_t i = 0; passes && i < polygons->count; i++)
        if (noding.touched[i])
            tw_paths_copy(doubtful, polygons, i, 0);
    CPLFree(parents);
    tw_noding_free(&noding);
    return passes;
}

static int along_rings(const void *left, const void *right)
{
    const tw_junction *a = left, *b = right;
    if (a->edge != b->edge)
        return a->edge < b->edge ? -1 : 1;
    return a->share != b->share ? tw_order(a->share, b->share)
                                : tw_order((double)a->id, (double)b->id);
}

/* The junction after number `from` round its ring. They are sorted along the rings. */
static size_t next_on_ring(const tw_noding *noding, size_t from)
{
    const tw_junction *all = noding->junctions;
    if (from + 1 < noding->count && all[from + 1].ring == all[from].ring)
        return from + 1;
    size_t first = from;
    while (first > 0 && all[first - 1].ring == all[from].ring)
        first--;
    return first;
}

/* Appends the stretch of ring from one junction up to, but not including, the next. */
static void add_stretch(const tw_paths *rings, const tw_noding *noding, size_t from, size_t to,
                        tw_paths *out)
{
    const tw_junction *start = &noding->junctions[from], *end = &noding->junctions[to];
    const tw_path *ring = &rings->paths[start->ring];
    const size_t edge_count = ring->count - 1;
    const bool passes_ring_start = to <= from;
    const size_t vertex_count = end->edge + (passes_ring_start ? edge_count : 0) - start->edge;
    const size_t first_edge = start->edge - ring->start;
    tw_paths_add(out, start->at);
    for (size_t i = 1; i <= vertex_count; i++)
        tw_paths_add(out, rings->vertices[ring->start + (first_edge + i) % edge_count]);
}

/* Appends the loop that leaves junction `start`, and at each junction goes on along the other pass.
 * `number_of` gives the number of a junction from its id. */
static void add_loop(const tw_paths *rings, const tw_noding *noding, const size_t *number_of,
                     size_t start, bool *visited, tw_paths *loops)
{
    tw_paths_begin(loops, false);
    size_t at = start;
    while (!visited[at]) {
        visited[at] = true;
        const size_t next = next_on_ring(noding, at);
        add_stretch(rings, noding, at, next, loops);
        at = number_of[tw_other_pass(noding->junctions[next].id)];
    }
    tw_paths_add(loops, noding->junctions[start].at);
    tw_paths_end(loops, 4);
}

/* Turning onto the other pass at every junction gives loops that do not cross, and leaves the
 * winding number of every point as it was. In knot theory these loops are the Seifert circles. */
static void reconnect(const tw_paths *rings, tw_noding *noding, tw_paths *loops)
{
    if (noding->count > 0)
        qsort(noding->junctions, noding->count, sizeof *noding->junctions, along_rings);
    size_t *number_of = VSICalloc(noding->count + 1, sizeof *number_of);
    bool *visited = VSICalloc(noding->count + 1, sizeof *visited);
    bool *has_junction = VSICalloc(rings->count + 1, sizeof *has_junction);
    const bool ok = number_of && visited && has_junction;
    loops->overflowed |= !ok;
    for (size_t i = 0; ok && i < noding->count; i++) {
        number_of[noding->junctions[i].id] = i;
        has_junction[noding->junctions[i].ring] = true;
    }
    for (size_t start = 0; ok && start < noding->count; start++)
        if (!visited[start])
            add_loop(rings, noding, number_of, start, visited, loops);
    for (size_t i = 0; ok && i < rings->count; i++)
        if (!has_junction[i])
            tw_paths_copy(loops, rings, i, 0);
    VSIFree(has_junction);
    VSIFree(visited);
    VSIFree(number_of);
}

/* The winding number just inside a loop. Clockwise loops are marked as holes. */
static int winding_inside(const tw_paths *loops, const size_t *parents, size_t loop)
{
    int winding = 0;
    for (size_t ring = loop; ring != TW_NO_RING; ring = parents[ring])
        winding += loops->paths[ring].hole ? -1 : 1;
    return winding;
}

static double diagonal(tw_box box)
{
    return hypot(box.max_x - box.min_x, box.max_y - box.min_y);
}

/* At least the area that a ring encloses, however it winds. */
static double fan_area(const tw_paths *rings, size_t index)
{
    const tw_vertex *v = tw_path_vertices(rings, index);
    double twice = 0;
    for (size_t i = 2; i < rings->paths[index].count; i++)
        twice +=
            fabs((v[i - 1].x - v->x) * (v[i].y - v->y) - (v[i].x - v->x) * (v[i - 1].y - v->y));
    return twice / 2;
}

static bool is_simple(const tw_paths *rings, size_t index)
{
    tw_paths ring = {0};
    tw_paths_copy(&ring, rings, index, 0);
    tw_noding noding = tw_noding_find(&ring);
    const bool simple = !ring.overflowed && noding.count == 0 && !noding.touched[0];
    tw_noding_free(&noding);
    tw_paths_free(&ring);
    return simple;
}

/* Rings that cross exactly at a vertex are not reconnected there. The loop is then a figure of
 * eight, whose lobes may be large though their areas cancel. */
static bool is_sliver(const tw_paths *loops, size_t index, double thinnest)
{
    const double most = thinnest * diagonal(tw_path_bounds(loops, index));
    return fabs(tw_ring_area(loops, index)) <= most &&
           (fan_area(loops, index) <= most || is_simple(loops, index));
}

/* Which loops may be dropped even if they are more than slivers. */
typedef struct {
    double thinnest; /* the width of a sliver */
    bool overlaps;   /* those round ground that is covered twice */
} allowance;

/* Keeps the loops that have the winding number 0 on one side and 1 on the other. */
static bool keep_boundaries(tw_paths *loops, allowance allowed, tw_paths *out)
{
    size_t *parents = tw_rings_parents(loops);
    for (size_t i = 0; i < loops->count; i++)
        loops->paths[i].hole = tw_ring_area(loops, i) < 0;
    tw_paths kept = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < loops->count; i++) {
        const int winding = winding_inside(loops, parents, i);
        if (winding == (loops->paths[i].hole ? 0 : 1))
            tw_paths_copy(&kept, loops, i, 0);
        else if (winding < 0 || !allowed.overlaps)
            ok = is_sliver(loops, i, allowed.thinnest);
    }
    tw_rings_assemble(&kept, out);
    tw_paths_free(&kept);
    CPLFree(parents);
    return ok;
}

/* For the rings from `first` up to `end`. */
static bool resolve(const tw_paths *polygons, size_t first, size_t end, allowance allowed,
                    tw_paths *out)
{
    tw_paths rings = {0}, loops = {0};
    for (size_t i = first; i < end; i++) {
        tw_paths_copy(&rings, polygons, i, 0);
        tw_paths_end(&rings, 4);
    }
    tw_polygons_orient(&rings, false);
    tw_noding noding = tw_noding_find(&rings);
    /* Where rings touch, one beside another may seem to be within it. */
    allowed.overlaps &= !memchr(noding.touched, true, rings.count);
    bool ok = !noding.too_many && !rings.overflowed;
    if (ok)
        reconnect(&rings, &noding, &loops);
    ok = ok && !loops.overflowed && keep_boundaries(&loops, allowed, out) && !out->overflowed;
    tw_noding_free(&noding);
    tw_paths_free(&loops);
    tw_paths_free(&rings);
    return ok;
}

bool tw_polygons_reconnect(const tw_paths *polygons, tw_paths *out)
{
    const double thinnest = SLIVER * diagonal(tw_paths_bounds(polygons));
    bool ok = true;
    for (size_t shell = 0, end; ok && shell < polygons->count; shell = end) {
        end = tw_polygon_end(polygons, shell);
        /* A hole that crosses itself covers ground twice, and that ground should go. */
        const bool has_holes = end > shell + 1;
        ok = resolve(polygons, shell, end, (allowance){thinnest, !has_holes}, out);
    }
    return ok;
}

bool tw_polygons_merge(const tw_paths *polygons, tw_paths *out)
{
    const allowance allowed = {SLIVER * diagonal(tw_paths_bounds(polygons)), true};
    return resolve(polygons, 0, polygons->count, allowed, out);
}
