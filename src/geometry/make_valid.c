#include "geometry/make_valid.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "geometry/edges.h"
#include "geometry/noding.h"

/* A loop is a sliver if it is thinner than this share of the polygons' size. */
static const double SLIVER = 1e-6;

static bool nests_properly(const tw_paths *polygons, const size_t *parents)
{
    bool proper = true;
    for (size_t i = 0, shell = 0; proper && i < polygons->count; i++) {
        const bool hole = polygons->paths[i].hole;
        shell = hole ? shell : i;
        proper = hole ? parents[i] == shell
                      : parents[i] == TW_NO_RING || polygons->paths[parents[i]].hole;
    }
    return proper;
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

/* Appends the stretch of ring from junction number `from` to the next, and returns that one. */
static size_t follow(const tw_paths *rings, const tw_noding *noding, size_t from, tw_paths *out)
{
    const tw_junction *all = noding->junctions;
    const tw_path *ring = &rings->paths[all[from].ring];
    const bool wraps = from + 1 == noding->count || all[from + 1].ring != all[from].ring;
    size_t to = wraps ? from : from + 1;
    while (wraps && to > 0 && all[to - 1].ring == all[from].ring)
        to--;
    const size_t edges = ring->count - 1;
    const size_t passed = all[to].edge + (wraps ? edges : 0) - all[from].edge;
    tw_paths_add(out, all[from].at);
    for (size_t i = 1; i <= passed; i++)
        tw_paths_add(out,
                     rings->vertices[ring->start + (all[from].edge - ring->start + i) % edges]);
    return to;
}

/* Changing tracks at every junction gives loops that do not cross, with the same winding numbers.
 */
static void reconnect(const tw_paths *rings, tw_noding *noding, tw_paths *loops)
{
    if (noding->count > 0)
        qsort(noding->junctions, noding->count, sizeof *noding->junctions, along_rings);
    size_t *number_of = CPLCalloc(noding->count + 1, sizeof *number_of);
    bool *left = CPLCalloc(noding->count + rings->count, sizeof *left),
         *tangled = left + noding->count;
    for (size_t i = 0; i < noding->count; i++) {
        number_of[noding->junctions[i].id] = i;
        tangled[noding->junctions[i].ring] = true;
    }
    for (size_t start = 0; start < noding->count; start++) {
        if (left[start])
            continue;
        tw_paths_begin(loops, false);
        for (size_t at = start; !left[at];
             at = number_of[noding->junctions[follow(rings, noding, at, loops)].id ^ 1])
            left[at] = true;
        tw_paths_add(loops, noding->junctions[start].at);
        tw_paths_end(loops, 4);
    }
    for (size_t i = 0; i < rings->count; i++)
        if (!tangled[i])
            tw_paths_copy(loops, rings, i, 0);
    CPLFree(left);
    CPLFree(number_of);
}

/* Where rings touch, one beside another may seem to be within it; so then only slivers may go. */
static bool keep_boundaries(tw_paths *loops, bool touching, tw_paths *out)
{
    const tw_box all = tw_paths_bounds(loops);
    const double thinnest = SLIVER * hypot(all.max_x - all.min_x, all.max_y - all.min_y);
    size_t *parents = tw_rings_parents(loops);
    for (size_t i = 0; i < loops->count; i++)
        loops->paths[i].hole = tw_ring_area(loops, i) < 0;
    tw_paths kept = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < loops->count; i++) {
        int inside = 0;
        for (size_t ring = i; ring != TW_NO_RING; ring = parents[ring])
            inside += loops->paths[ring].hole ? -1 : 1;
        if (inside == (loops->paths[i].hole ? 0 : 1)) {
            tw_paths_copy(&kept, loops, i, 0);
        } else if (inside < 0 || touching) {
            const tw_box box = tw_path_bounds(loops, i);
            ok = fabs(tw_ring_area(loops, i)) <=
                 thinnest * hypot(box.max_x - box.min_x, box.max_y - box.min_y);
        }
    }
    tw_rings_assemble(&kept, out);
    tw_paths_free(&kept);
    CPLFree(parents);
    return ok;
}

bool tw_polygons_reconnect(const tw_paths *polygons, tw_paths *out)
{
    tw_paths rings = {0}, loops = {0};
    for (size_t i = 0; i < polygons->count; i++) {
        tw_paths_copy(&rings, polygons, i, 0);
        tw_paths_end(&rings, 4);
    }
    tw_polygons_orient(&rings, false);
    tw_noding noding = tw_noding_find(&rings);
    bool ok = !noding.too_many && !rings.overflowed;
    if (ok)
        reconnect(&rings, &noding, &loops);
    ok = ok && !loops.overflowed &&
         keep_boundaries(&loops, memchr(noding.touched, true, rings.count) != NULL, out) &&
         !out->overflowed;
    tw_noding_free(&noding);
    tw_paths_free(&loops);
    tw_paths_free(&rings);
    return ok;
}
