#include "geometry/noding.h"

#include <cpl_quad_tree.h>

#include "base/array.h"
#include "geometry/edges.h"

enum {
    RUN_LENGTH = 16 /* edges in one box of the index */
};

typedef struct {
    size_t ring, first, end; /* edges */
    tw_box bounds;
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

static void add_junction(tw_noding *found, tw_junction junction)
{
    found->junctions = tw_grow(found->junctions, found->count, sizeof junction);
    junction.id = found->count;
    found->junctions[found->count++] = junction;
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
        found->touched[ring] |= j == i + 1 ? doubles_back(a, b) : doubles_back(b, a);
        return;
    }
    const double a0 = tw_sure_turn(b, a[0]), a1 = tw_sure_turn(b, a[1]), b0 = tw_sure_turn(a, b[0]),
                 b1 = tw_sure_turn(a, b[1]);
    if (a0 * a1 > 0 || b0 * b1 > 0)
        return;
    if (a0 * a1 < 0 && b0 * b1 < 0) {
        const tw_vertex at = tw_vertex_between(a[0], a[1], a0 / (a0 - a1));
        add_junction(found, (tw_junction){ring, i, a0 / (a0 - a1), at, 0});
        add_junction(found, (tw_junction){other, j, b0 / (b0 - b1), at, 0});
        return;
    }
    found->touched[ring] = found->touched[other] = true;
    if (ring == other && a->x == b->x && a->y == b->y) {
        add_junction(found, (tw_junction){ring, i, 0, *a, 0});
        add_junction(found, (tw_junction){ring, j, 0, *b, 0});
    }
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

static run *divide(const tw_paths *rings, size_t *count)
{
    run *runs = CPLCalloc(rings->vertex_count / RUN_LENGTH + rings->count + 1, sizeof *runs);
    *count = 0;
    for (size_t ring = 0; ring < rings->count; ring++) {
        const size_t last = rings->paths[ring].start + rings->paths[ring].count - 1;
        for (size_t first = rings->paths[ring].start; first < last; first += RUN_LENGTH) {
            run *added = &runs[(*count)++];
            *added = (run){ring, first, tw_min_size(first + RUN_LENGTH, last), TW_EMPTY_BOX};
            for (size_t i = first; i <= added->end; i++)
                tw_box_add(&added->bounds, rings->vertices[i].x, rings->vertices[i].y);
        }
    }
    return runs;
}

tw_noding tw_noding_find(const tw_paths *rings)
{
    tw_noding found = {.touched = CPLCalloc(rings->count + 1, sizeof(bool))};
    size_t count;
    run *runs = divide(rings, &count);
    CPLQuadTree *tree = create_tree(rings);
    for (run *next = runs; next < runs + count && !found.too_many; next++) {
        const CPLRectObj bounds = rectangle(next->bounds);
        int near_count = 0;
        void **near = CPLQuadTreeSearch(tree, &bounds, &near_count);
        for (int i = 0; i < near_count; i++)
            compare_runs(&found, rings, near[i], next);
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
    CPLFree(noding->junctions);
    CPLFree(noding->touched);
}

typedef struct {
    size_t index;
    double area;
    tw_edges edges; /* made on first need */
} enclosure;

/* The middle of the longest edge is the least likely to lie on another ring. */
static tw_vertex sample_of(const tw_paths *rings, size_t index)
{
    const tw_vertex *vertices = tw_path_vertices(rings, index), *longest = vertices;
    double greatest = 0;
    for (const tw_vertex *edge = vertices; edge + 1 < vertices + rings->paths[index].count;
         edge++) {
        const double length = fabs(edge[1].x - edge->x) + fabs(edge[1].y - edge->y);
        if (length > greatest) {
            longest = edge;
            greatest = length;
        }
    }
    return tw_vertex_between(longest[0], longest[1], 0.5);
}

static size_t parent_of(const tw_paths *rings, const CPLQuadTree *tree, const enclosure *ring)
{
    const tw_vertex sample = sample_of(rings, ring->index);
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

size_t *tw_rings_parents(const tw_paths *rings)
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
        parents[i] = parent_of(rings, tree, &all[i]);
    for (size_t i = 0; i < rings->count; i++)
        tw_edges_free(&all[i].edges);
    CPLQuadTreeDestroy(tree);
    CPLFree(all);
    return parents;
}
