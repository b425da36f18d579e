#include "geometry/make_valid.h"

#include "base/array.h"
#include "geometry/edges.h"
#include "geometry/loops.h"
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
    size_t *parents =
        noding.invalid || noding.too_many ? NULL : tw_rings_parents(polygons, noding.is_node);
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

static bool is_sliver(const tw_paths *loops, size_t index, double thinnest)
{
    return fabs(tw_ring_area(loops, index)) <= thinnest * diagonal(tw_path_bounds(loops, index));
}

/* Which loops may be dropped even if they are more than slivers. */
typedef struct {
    double thinnest; /* the width of a sliver */
    bool overlaps;   /* those round ground that is covered twice */
} allowance;

/* Keeps the loops that have the winding number 0 on one side and 1 on the other. */
static bool keep_boundaries(const tw_loops *linked, allowance allowed, tw_paths *out)
{
    const tw_paths *loops = &linked->rings;
    size_t *parents = tw_rings_parents(loops, linked->is_node);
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
    tw_paths rings = {0};
    for (size_t i = first; i < end; i++) {
        tw_paths_copy(&rings, polygons, i, 0);
        tw_paths_end(&rings, 4);
    }
    tw_polygons_orient(&rings, false);
    tw_noding noding = tw_rings_node(&rings);
    bool ok = !noding.too_many && !rings.overflowed;
    tw_loops loops = ok ? tw_loops_link(&rings, noding.is_node) : (tw_loops){0};
    ok = ok && !loops.rings.overflowed && keep_boundaries(&loops, allowed, out) && !out->overflowed;
    tw_loops_free(&loops);
    tw_noding_free(&noding);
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
