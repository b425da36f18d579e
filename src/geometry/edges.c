#include "geometry/edges.h"

#include "base/array.h"

tw_edges tw_edges_build(const tw_paths *paths, size_t first, size_t end)
{
    tw_edges edges = {0};
    for (size_t index = first; index < end; index++) {
        const size_t count = paths->paths[index].count;
        /* This balances the number of boxes against the edges in each. */
        const size_t length = 8 + (size_t)sqrt((double)count) / 2;
        for (size_t at = 0; at + 1 < count; at += length) {
            tw_edge_run run = {tw_path_vertices(paths, index) + at,
                               tw_min_size(length, count - 1 - at), TW_EMPTY_BOX};
            for (size_t i = 0; i <= run.edge_count; i++)
                tw_box_add(&run.bounds, run.first[i].x, run.first[i].y);
            edges.runs = tw_grow(edges.runs, edges.count, sizeof run);
            edges.runs[edges.count++] = run;
        }
    }
    return edges;
}

void tw_edges_free(tw_edges *edges)
{
    CPLFree(edges->runs);
    *edges = (tw_edges){0};
}

static double side_of(tw_vertex from, tw_vertex to, tw_vertex point)
{
    return tw_twice_area((tw_point){from.x, from.y}, (tw_point){to.x, to.y},
                         (tw_point){point.x, point.y});
}

bool tw_edges_enclose(const tw_edges *edges, double x, double y)
{
    bool inside = false;
    for (size_t r = 0; r < edges->count; r++) {
        const tw_edge_run *run = &edges->runs[r];
        if (!tw_boxes_meet(run->bounds, (tw_box){x, y, INFINITY, y}))
            continue;
        for (const tw_vertex *v = run->first; v < run->first + run->edge_count; v++)
            if ((v[0].y > y) != (v[1].y > y))
                inside ^=
                    copysign(1, v[1].y - v[0].y) * side_of(v[0], v[1], (tw_vertex){x, y, NAN}) > 0;
    }
    return inside;
}

bool tw_edges_near(const tw_edges *edges, tw_box box, tw_box frame)
{
    for (size_t r = 0; r < edges->count; r++) {
        const tw_edge_run *run = &edges->runs[r];
        if (!tw_boxes_meet(run->bounds, box))
            continue;
        for (const tw_vertex *v = run->first; v < run->first + run->edge_count; v++) {
            const tw_box edge = tw_edge_bounds(v[0], v[1]);
            if (tw_boxes_meet(edge, box) && edge.max_x > frame.min_x && edge.min_x < frame.max_x &&
                edge.max_y > frame.min_y && edge.min_y < frame.max_y)
                return true;
        }
    }
    return false;
}

void tw_edges_crossings(const tw_edges *edges, tw_vertex a, tw_vertex b, double **shares,
                        size_t *count)
{
    const tw_box box = tw_edge_bounds(a, b);
    for (size_t r = 0; r < edges->count; r++) {
        const tw_edge_run *run = &edges->runs[r];
        if (!tw_boxes_meet(run->bounds, box))
            continue;
        for (const tw_vertex *v = run->first; v < run->first + run->edge_count; v++) {
            if (side_of(a, b, v[0]) * side_of(a, b, v[1]) > 0)
                continue;
            const double before = side_of(v[0], v[1], a);
            const double after = side_of(v[0], v[1], b);
            if (before * after >= 0)
                continue;
            *shares = tw_grow(*shares, *count, sizeof **shares);
            (*shares)[(*count)++] = before / (before - after);
        }
    }
}

typedef struct {
    size_t index;
    double area;
    tw_box bounds;
    tw_edges edges;
    size_t *holes;
    size_t hole_count;
} shell;

static int compare_shells(const void *left, const void *right)
{
    const shell *a = left;
    const shell *b = right;
    return a->area != b->area ? tw_order(a->area, b->area)
                              : tw_order((double)a->index, (double)b->index);
}

/* Shells are in order of size, so the largest needs no test. */
static shell *find_owner(const tw_paths *rings, size_t hole, shell *shells, size_t count)
{
    const tw_box bounds = tw_path_bounds(rings, hole);
    /* A hole may touch its shell at a vertex, but not along an edge. */
    const tw_vertex *v = tw_path_vertices(rings, hole);
    const tw_vertex sample = tw_vertex_between(v[0], v[1], 0.5);
    for (shell *tried = shells; tried < shells + count - 1; tried++) {
        if (!tw_box_covers(tried->bounds, bounds))
            continue;
        if (!tried->edges.runs)
            tried->edges = tw_edges_build(rings, tried->index, tried->index + 1);
        if (tw_edges_enclose(&tried->edges, sample.x, sample.y))
            return tried;
    }
    return &shells[count - 1];
}

void tw_rings_assemble(const tw_paths *rings, tw_paths *out)
{
    shell *shells = CPLCalloc(rings->count + 1, sizeof *shells);
    size_t count = 0;
    for (size_t i = 0; i < rings->count; i++)
        if (!rings->paths[i].hole)
            shells[count++] = (shell){.index = i,
                                      .area = fabs(tw_ring_area(rings, i)),
                                      .bounds = tw_path_bounds(rings, i)};
    qsort(shells, count, sizeof *shells, compare_shells);
    for (size_t i = 0; count > 0 && i < rings->count; i++)
        if (rings->paths[i].hole) {
            shell *owner = find_owner(rings, i, shells, count);
            owner->holes = tw_grow(owner->holes, owner->hole_count, sizeof *owner->holes);
            owner->holes[owner->hole_count++] = i;
        }
    out->overflowed |= rings->overflowed;
    for (size_t i = count; i-- > 0;) {
        tw_paths_copy(out, rings, shells[i].index, 0);
        for (size_t k = 0; k < shells[i].hole_count; k++)
            tw_paths_copy(out, rings, shells[i].holes[k], 0);
        CPLFree(shells[i].holes);
        tw_edges_free(&shells[i].edges);
    }
    CPLFree(shells);
}
