#include "geometry/seam.h"

#include "base/array.h"

/* Latitudes on the seam are rounded to this many degrees, 26 micrometres on the Earth. A power of
 * two keeps round values exact. */
static const double SEAM_GRID = 0x1p-32;

/* The count of edges running north changes by `flow` at a vertex. */
typedef struct {
    tw_vertex at;
    int flow;
} seam_event;

typedef struct {
    double seam;
    tw_paths chains; /* each starts and ends on the seam */
    seam_event *events;
    size_t event_count;
} dissolving;

static bool on_seam(const dissolving *work, tw_vertex vertex)
{
    const double offset = fabs(vertex.x - work->seam);
    return offset == 0 || (offset >= 360 && fmod(offset, 360) == 0);
}

static bool along_seam(const dissolving *work, const tw_vertex *edge)
{
    return edge[0].x == edge[1].x && on_seam(work, edge[0]);
}

static void add_event(dissolving *work, tw_vertex at, int flow)
{
    work->events = tw_grow(work->events, work->event_count, sizeof *work->events);
    work->events[work->event_count++] = (seam_event){at, flow};
}

/* Returns false for a ring that has no edge along the seam. */
static bool break_ring(dissolving *work, tw_vertex *vertices, size_t edges)
{
    size_t start = 0;
    while (start < edges && !along_seam(work, &vertices[start]))
        start++;
    if (start == edges)
        return false;
    /* The two sides of a cut may have been computed with different rounding. */
    for (size_t i = 0; i <= edges; i++)
        if (on_seam(work, vertices[i]))
            vertices[i].y = SEAM_GRID * rint(vertices[i].y / SEAM_GRID);

    bool open = false;
    for (size_t i = start; i < start + edges; i++) {
        const tw_vertex *edge = &vertices[i % edges];
        if (along_seam(work, edge)) {
            add_event(work, edge[0], 1);
            add_event(work, edge[1], -1);
            open = false;
            continue;
        }
        if (!open) {
            tw_paths_begin(&work->chains, false);
            tw_paths_add(&work->chains, edge[0]);
        }
        open = true;
        tw_paths_add(&work->chains, edge[1]);
    }
    return true;
}

static int compare_events(const void *a, const void *b)
{
    return tw_order(((const seam_event *)a)->at.y, ((const seam_event *)b)->at.y);
}

/* Where only one side has an edge, it is a true border and stays. */
static void keep_unmatched(dissolving *work)
{
    qsort(work->events, work->event_count, sizeof *work->events, compare_events);
    int flow = 0;
    for (size_t i = 0; i + 1 < work->event_count; i++) {
        flow += work->events[i].flow;
        const tw_vertex south = work->events[i].at;
        tw_vertex north = work->events[i + 1].at;
        north.x = south.x;
        for (int copy = 0; north.y > south.y && copy < abs(flow); copy++) {
            tw_paths_begin(&work->chains, false);
            tw_paths_add(&work->chains, flow > 0 ? south : north);
            tw_paths_add(&work->chains, flow > 0 ? north : south);
        }
    }
}

typedef struct {
    double lat;
    size_t chain;
    bool used;
} chain_start;

static int compare_starts(const void *left, const void *right)
{
    const chain_start *a = left;
    const chain_start *b = right;
    return a->lat != b->lat ? tw_order(a->lat, b->lat)
                            : tw_order((double)a->chain, (double)b->chain);
}

static chain_start *find_unused(chain_start *starts, size_t count, double lat)
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (starts[middle].lat < lat)
            low = middle + 1;
        else
            high = middle;
    }
    while (low < count && starts[low].used)
        low++;
    return low < count && starts[low].lat == lat ? &starts[low] : NULL;
}

static void link_chains(const tw_paths *chains, tw_paths *loops)
{
    chain_start *starts = CPLCalloc(chains->count + 1, sizeof *starts);
    for (size_t i = 0; i < chains->count; i++)
        starts[i] = (chain_start){tw_path_vertices(chains, i)->y, i, false};
    qsort(starts, chains->count, sizeof *starts, compare_starts);
    for (size_t i = 0; i < chains->count; i++)
        for (chain_start *link = &starts[i]; link && !link->used && !loops->overflowed;) {
            link->used = true;
            tw_paths_copy(loops, chains, link->chain, 0);
            if (loops->overflowed)
                break;
            loops->paths[loops->count - 1].hole = link != &starts[i];
            const double end = loops->vertices[loops->vertex_count - 1].y;
            link = end == starts[i].lat ? NULL : find_unused(starts, chains->count, end);
        }
    CPLFree(starts);
}

void tw_dissolve_seam(tw_paths *polygons, double seam, tw_paths *loops)
{
    dissolving work = {.seam = seam};
    tw_polygons_orient(polygons, false);
    for (size_t i = 0; i < polygons->count; i++) {
        polygons->paths[i].hole = false;
        if (!break_ring(&work, tw_path_vertices(polygons, i), polygons->paths[i].count - 1))
            tw_paths_copy(loops, polygons, i, 0);
    }
    if (work.event_count > 0)
        keep_unmatched(&work);
    loops->overflowed |= polygons->overflowed || work.chains.overflowed;
    if (!loops->overflowed)
        link_chains(&work.chains, loops);
    tw_paths_free(&work.chains);
    CPLFree(work.events);
}
