#include "geometry/noding.h"

#include <cpl_quad_tree.h>

#include "base/array.h"
#include "base/sphere.h"
#include "geometry/edges.h"

enum {
    RUN_LENGTH = 16, /* edges in one box of the index */
    MOST_ROUNDS = 6  /* of splitting; one or two are nearly always enough */
};

typedef struct {
    size_t ring, first, end; /* edges */
    tw_box bounds;
    bool monotone; /* it keeps going one way along an axis, and so cannot meet itself */
} run;

static CPLRectObj rectangle(tw_box box)
{
    return (CPLRectObj){box.min_x, box.min_y, box.max_x, box.max_y};
}

static CPLQuadTree *create_tree(const tw_paths *rings)
{
    const CPLRectObj bounds = rectangle(tw_paths_bounds(rings));
    return CPLQuadTreeCreate(&bounds, NULL);
}

/* Unless it is one of the edge's ends. */
static void add_split(tw_noding *found, const tw_paths *rings, size_t edge, tw_vertex at)
{
    const tw_vertex *v = rings->vertices + edge;
    if (tw_compare_vertices(&at, &v[0]) == 0 || tw_compare_vertices(&at, &v[1]) == 0)
        return;
    const double share =
        (fabs(at.x - v->x) + fabs(at.y - v->y)) / (fabs(v[1].x - v->x) + fabs(v[1].y - v->y));
    found->splits = tw_grow(found->splits, found->count, sizeof *found->splits);
    found->splits[found->count++] = (tw_split){edge, share, at};
}

/* For a vertex that is on the line of an edge, or may be. */
static void add_touch(tw_noding *found, const tw_paths *rings, size_t vertex, size_t edge)
{
    const tw_vertex at = rings->vertices[vertex], *v = rings->vertices + edge;
    if (!tw_box_covers(tw_edge_bounds(v[0], v[1]), tw_edge_bounds(at, at)))
        return;
    found->is_node[vertex] = true;
    add_split(found, rings, edge, at);
}

/* The crossing is kept within the box of each edge, so that one along an axis stays on its line. */
static void add_crossing(tw_noding *found, const tw_paths *rings, size_t i, size_t j, double share)
{
    const tw_vertex *a = rings->vertices + i, *b = rings->vertices + j;
    const tw_box box = tw_edge_bounds(b[0], b[1]);
    tw_vertex at = tw_vertex_between(a[0], a[1], share);
    at.x = tw_clamp(at.x, box.min_x, box.max_x);
    at.y = tw_clamp(at.y, box.min_y, box.max_y);
    add_split(found, rings, i, at);
    add_split(found, rings, j, at);
    found->invalid = true;
}

static bool doubles_back(const tw_vertex *before, const tw_vertex *after)
{
    return tw_sure_turn(before, after[1]) == 0 &&
           (before[1].x - before->x) * (after[1].x - after->x) +
                   (before[1].y - before->y) * (after[1].y - after->y) <=
               0;
}

/* Edge `i` comes before edge `j`. */
static void compare_edges(tw_noding *found, const tw_paths *rings, size_t ring, size_t i,
                          size_t other, size_t j)
{
    const tw_vertex *a = rings->vertices + i, *b = rings->vertices + j;
    if (ring == other && (j == i + 1 || j - i + 2 == rings->paths[ring].count)) {
        const size_t before = j == i + 1 ? i : j, after = i + j - before;
        if (doubles_back(rings->vertices + before, rings->vertices + after)) {
            found->touched[ring] = found->is_node[after] = true;
            add_touch(found, rings, before, after);
        }
        return;
    }
    const double a0 = tw_sure_turn(b, a[0]), a1 = tw_sure_turn(b, a[1]), b0 = tw_sure_turn(a, b[0]),
                 b1 = tw_sure_turn(a, b[1]);
    if (a0 * a1 > 0 || b0 * b1 > 0)
        return;
    if (a0 * a1 < 0 && b0 * b1 < 0) {
        add_crossing(found, rings, i, j, a0 / (a0 - a1));
        return;
    }
    found->touched[ring] = found->touched[other] = true;
    found->invalid |= ring == other && tw_compare_vertices(a, b) == 0;
    if (a0 == 0)
        add_touch(found, rings, i, j);
    if (b0 == 0)
        add_touch(found, rings, j, i);
    /* One edge surely passes the other's line, and so does that at the end that is in doubt, though
     * rounding may put this outside its box. */
    if (a0 * a1 < 0 && b0 != b1)
        add_split(found, rings, i, b[b0 != 0]);
    if (b0 * b1 < 0 && a0 != a1)
        add_split(found, rings, j, a[a0 != 0]);
}

static void compare_runs(tw_noding *found, const tw_paths *rings, const run *first,
                         const run *second)
{
    for (size_t i = first->first; i < first->end; i++) {
        const tw_box box = tw_edge_bounds(rings->vertices[i], rings->vertices[i + 1]);
        if (!tw_boxes_meet(box, second->bounds))
            continue;
        for (size_t j = first == second ? i + 1 : second->first; j < second->end; j++)
            if (tw_boxes_meet(box, tw_edge_bounds(rings->vertices[j], rings->vertices[j + 1])))
                compare_edges(found, rings, first->ring, i, second->ring, j);
    }
}

static bool is_monotone(const tw_vertex *v, size_t edges)
{
    size_t east = 0, west = 0, north = 0, south = 0;
    for (size_t i = 0; i < edges; i++) {
        east += v[i + 1].x > v[i].x;
        west += v[i + 1].x < v[i].x;
        north += v[i + 1].y > v[i].y;
        south += v[i + 1].y < v[i].y;
    }
    return east == edges || west == edges || north == edges || south == edges;
}

static run *divide(const tw_paths *rings, size_t *count)
{
    run *runs = CPLCalloc(rings->vertex_count / RUN_LENGTH + rings->count + 1, sizeof *runs);
    *count = 0;
    for (size_t ring = 0; ring < rings->count; ring++) {
        const size_t last = rings->paths[ring].start + rings->paths[ring].count - 1;
        for (size_t first = rings->paths[ring].start; first < last; first += RUN_LENGTH) {
            run *added = &runs[(*count)++];
            *added = (run){ring, first, tw_min_size(first + RUN_LENGTH, last), TW_EMPTY_BOX, false};
            added->monotone = is_monotone(rings->vertices + first, added->end - first);
            for (size_t i = first; i <= added->end; i++)
                tw_box_add(&added->bounds, rings->vertices[i].x, rings->vertices[i].y);
        }
    }
    return runs;
}

tw_noding tw_noding_find(const tw_paths *rings)
{
    tw_noding found = {.is_node = CPLCalloc(rings->vertex_count + 1, sizeof(bool)),
                       .touched = CPLCalloc(rings->count + 1, sizeof(bool))};
    size_t count;
    run *runs = divide(rings, &count);
    CPLQuadTree *tree = create_tree(rings);
    for (run *next = runs; next < runs + count && !found.too_many; next++) {
        const CPLRectObj bounds = rectangle(next->bounds);
        int near_count = 0;
        void **near = CPLQuadTreeSearch(tree, &bounds, &near_count);
        for (int i = 0; i < near_count; i++)
            compare_runs(&found, rings, near[i], next);
        if (!next->monotone)
            compare_runs(&found, rings, next, next);
        CPLFree(near);
        CPLQuadTreeInsertWithBounds(tree, next, &bounds);
        found.too_many = found.count > 2 * rings->vertex_count;
    }
    CPLQuadTreeDestroy(tree);
    CPLFree(runs);
    return found;
}

void tw_noding_free(tw_noding *noding)
{
    CPLFree(noding->splits);
    CPLFree(noding->is_node);
    CPLFree(noding->touched);
}

static int along_rings(const void *left, const void *right)
{
    const tw_split *a = left, *b = right;
    return a->edge != b->edge ? tw_order((double)a->edge, (double)b->edge)
                              : tw_order(a->share, b->share);
}

static void split_edges(tw_paths *rings, tw_noding *noding)
{
    qsort(noding->splits, noding->count, sizeof *noding->splits, along_rings);
    const tw_split *next = noding->splits, *end = next + noding->count;
    tw_paths split = {0};
    for (const tw_path *ring = rings->paths; ring < rings->paths + rings->count; ring++) {
        tw_paths_begin(&split, ring->hole);
        for (size_t i = ring->start; i < ring->start + ring->count; i++) {
            tw_paths_add(&split, rings->vertices[i]);
            for (; next < end && next->edge == i; next++)
                tw_paths_add(&split, next->at);
        }
        tw_paths_end(&split, 4);
    }
    tw_paths_replace(rings, &split);
}

tw_noding tw_rings_node(tw_paths *rings)
{
    tw_noding noding = tw_noding_find(rings);
    for (int round = 0; noding.count > 0 && !noding.too_many; round++) {
        split_edges(rings, &noding);
        tw_noding_free(&noding);
        noding = tw_noding_find(rings);
        noding.too_many |= noding.count > 0 && round == MOST_ROUNDS;
    }
    return noding;
}

typedef struct {
    size_t index;
    double area;
    tw_edges edges; /* made on first need */
} enclosure;

/* A point of a ring that is on no other: a vertex if possible, as that is not rounded. Otherwise
 * the middle of the longest edge is the likeliest. */
static tw_vertex sample_of(const tw_paths *rings, const bool *is_node, size_t index)
{
    const tw_vertex *vertices = tw_path_vertices(rings, index), *longest = vertices;
    double greatest = 0;
    for (const tw_vertex *edge = vertices; edge + 1 < vertices + rings->paths[index].count;
         edge++) {
        if (!is_node[edge - rings->vertices])
            return *edge;
        const double length = fabs(edge[1].x - edge->x) + fabs(edge[1].y - edge->y);
        if (length > greatest) {
            longest = edge;
            greatest = length;
        }
    }
    return tw_vertex_between(longest[0], longest[1], 0.5);
}

static size_t parent_of(const tw_paths *rings, const CPLQuadTree *tree, const enclosure *ring,
                        tw_vertex sample)
{
    const enclosure *parent = NULL;
    int count = 0;
    void **near =
        CPLQuadTreeSearch(tree, &(CPLRectObj){sample.x, sample.y, sample.x, sample.y}, &count);
    for (int i = 0; i < count; i++) {
        enclosure *other = near[i];
        if (other->area <= ring->area || (parent && other->area >= parent->area))
            continue;
        if (!other->edges.runs)
            other->edges = tw_edges_build(rings, other->index, other->index + 1);
        if (tw_edges_enclose(&other->edges, sample.x, sample.y))
            parent = other;
    }
    CPLFree(near);
    return parent ? parent->index : TW_NO_RING;
}

size_t *tw_rings_parents(const tw_paths *rings, const bool *is_node)
{
    enclosure *all = CPLCalloc(rings->count + 1, sizeof *all);
    size_t *parents = CPLCalloc(rings->count + 1, sizeof *parents);
    CPLQuadTree *tree = create_tree(rings);
    for (size_t i = 0; i < rings->count; i++) {
        const CPLRectObj bounds = rectangle(tw_path_bounds(rings, i));
        all[i] = (enclosure){.index = i, .area = fabs(tw_ring_area(rings, i))};
        CPLQuadTreeInsertWithBounds(tree, &all[i], &bounds);
    }
    for (size_t i = 0; i < rings->count; i++)
        parents[i] = parent_of(rings, tree, &all[i], sample_of(rings, is_node, i));
    for (size_t i = 0; i < rings->count; i++)
        tw_edges_free(&all[i].edges);
    CPLQuadTreeDestroy(tree);
    CPLFree(all);
    return parents;
}
