#include "geometry/loops.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/array.h"

static const size_t NONE = SIZE_MAX;

/* The stretch of a ring from one node to the next. */
typedef struct {
    const tw_vertex *ring;
    size_t ring_edges, first, edge_count;
    size_t from, to; /* nodes, numbered by their first ends */
    size_t next;     /* the chain that its loop goes on with; NONE if cancelled or written */
} chain;

/* One of the two ends of a chain. */
typedef struct {
    tw_vertex node, neighbour;
    double angle;
    size_t chain;
    bool leaves, taken;
} chain_end;

typedef struct {
    chain *chains;
    size_t count;
    chain_end *ends;
    size_t *stack; /* of ends at one node, and later of the chains of one loop */
} graph;

static tw_vertex vertex_of(const chain *stretch, size_t index)
{
    return stretch->ring[(stretch->first + index) % stretch->ring_edges];
}

static chain_end end_of(const graph *self, size_t index, bool leaves)
{
    const chain *stretch = &self->chains[index];
    const tw_vertex node = vertex_of(stretch, leaves ? 0 : stretch->edge_count);
    const tw_vertex neighbour = vertex_of(stretch, leaves ? 1 : stretch->edge_count - 1);
    /* Adding zero turns -0 into 0, so that due west has one angle. */
    const double angle = atan2(neighbour.y - node.y + 0.0, neighbour.x - node.x);
    return (chain_end){node, neighbour, angle, index, leaves, false};
}

/* Returns false for a ring that has no node. */
static bool add_chains(graph *self, const tw_paths *rings, size_t index, const bool *is_node)
{
    const size_t edges = rings->paths[index].count - 1, first = self->count;
    for (size_t i = 0; i < edges; i++)
        if (is_node[rings->paths[index].start + i])
            self->chains[self->count++] = (chain){.ring = tw_path_vertices(rings, index),
                                                  .ring_edges = edges,
                                                  .first = i,
                                                  .next = NONE};
    for (size_t i = first; i < self->count; i++) {
        const size_t end =
            i + 1 < self->count ? self->chains[i + 1].first : self->chains[first].first + edges;
        self->chains[i].edge_count = end - self->chains[i].first;
        self->ends[2 * i] = end_of(self, i, true);
        self->ends[2 * i + 1] = end_of(self, i, false);
    }
    return self->count > first;
}

/* By node, and then clockwise. Chains that coincide are ordered as if they lay side by side, and
 * alike at both of their nodes. */
static int compare_ends(const void *left, const void *right)
{
    const chain_end *a = left, *b = right;
    int order = tw_compare_vertices(&a->node, &b->node);
    order = order ? order : tw_order(b->angle, a->angle);
    order = order ? order : tw_compare_vertices(&a->neighbour, &b->neighbour);
    order = order ? order : a->leaves - b->leaves;
    return order ? order : (a->leaves ? 1 : -1) * tw_order((double)a->chain, (double)b->chain);
}

static bool are_opposite(const chain_end *arriving, const chain_end *leaving)
{
    return !arriving->leaves && leaving->leaves &&
           tw_compare_vertices(&arriving->neighbour, &leaving->neighbour) == 0;
}

/* Each chain that arrives goes on by the sharpest turn to the left that is still free. The pairs
 * then nest like brackets, so that no two cross. */
static void link_at_node(graph *self, size_t first, size_t count)
{
    chain_end *ends = self->ends + first;
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < i && i + k < count && are_opposite(&ends[i - 1 - k], &ends[i + k]) &&
                           tw_compare_vertices(&ends[i].neighbour, &ends[i + k].neighbour) == 0;
             k++)
            ends[i - 1 - k].taken = ends[i + k].taken = true;
    size_t height = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        chain_end *end = &ends[i % count];
        if (end->taken || (end->leaves && height == 0))
            continue;
        end->taken = true;
        if (end->leaves) {
            self->chains[end->chain].from = first;
            self->chains[self->stack[--height]].next = end->chain;
        } else {
            self->chains[end->chain].to = first;
            self->stack[height++] = end->chain;
        }
    }
}

static void link_chains(graph *self)
{
    const size_t count = 2 * self->count;
    qsort(self->ends, count, sizeof *self->ends, compare_ends);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count &&
               tw_compare_vertices(&self->ends[first].node, &self->ends[end].node) == 0)
            end++;
        link_at_node(self, first, end - first);
    }
}

/* Of the chains on the stack from `bottom` up to `top`. */
static void write_loop(const graph *self, size_t bottom, size_t top, tw_loops *loops)
{
    tw_paths *rings = &loops->rings;
    tw_paths_begin(rings, false);
    for (size_t k = bottom; k < top; k++) {
        const chain *stretch = &self->chains[self->stack[k]];
        loops->is_node[rings->vertex_count] = true;
        for (size_t i = 0; i < stretch->edge_count; i++)
            tw_paths_add(rings, vertex_of(stretch, i));
    }
    tw_paths_add(rings, vertex_of(&self->chains[self->stack[bottom]], 0));
    tw_paths_end(rings, 4);
}

/* A loop is cut off whenever the walk comes to a node again. `left_by` is 0 for a node that it has
 * not left, and otherwise the height of the stack just after. */
static void walk(graph *self, size_t start, size_t *left_by, tw_loops *loops)
{
    size_t height = 0;
    for (size_t at = start; self->chains[at].next != NONE;) {
        chain *stretch = &self->chains[at];
        self->stack[height++] = at;
        left_by[stretch->from] = height;
        if (left_by[stretch->to] > 0) {
            const size_t bottom = left_by[stretch->to] - 1;
            write_loop(self, bottom, height, loops);
            while (height > bottom)
                left_by[self->chains[self->stack[--height]].from] = 0;
        }
        at = stretch->next;
        stretch->next = NONE;
    }
}

tw_loops tw_loops_link(const tw_paths *rings, const bool *is_node)
{
    size_t nodes = 1;
    for (size_t i = 0; i < rings->vertex_count; i++)
        nodes += is_node[i];
    graph self = {.chains = VSICalloc(nodes, sizeof *self.chains),
                  .ends = VSICalloc(2 * nodes, sizeof *self.ends),
                  .stack = VSICalloc(nodes, sizeof *self.stack)};
    size_t *left_by = VSICalloc(2 * nodes, sizeof *left_by);
    tw_loops loops = {.is_node = VSICalloc(rings->vertex_count + nodes, sizeof(bool))};
    const bool ok = self.chains && self.ends && self.stack && left_by && loops.is_node;
    loops.rings.overflowed = !ok;
    for (size_t i = 0; ok && i < rings->count; i++)
        if (!add_chains(&self, rings, i, is_node))
            tw_paths_copy(&loops.rings, rings, i, 0);
    if (ok)
        link_chains(&self);
    for (size_t i = 0; i < self.count; i++)
        walk(&self, i, left_by, &loops);
    for (size_t i = 0; i < loops.rings.count; i++)
        loops.rings.paths[i].hole = tw_ring_area(&loops.rings, i) < 0;
    VSIFree(left_by);
    VSIFree(self.stack);
    VSIFree(self.ends);
    VSIFree(self.chains);
    return loops;
}

void tw_loops_free(tw_loops *loops)
{
    tw_paths_free(&loops->rings);
    VSIFree(loops->is_node);
}
