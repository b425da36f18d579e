#include "sheet/tints.h"

#include <stdlib.h>

#include "base/array.h"

static const unsigned tints[] = {0xf8e3a6, 0xcfe3b4, 0xf4c9c0, 0xd9cde6,
                                 0xf9d3a8, 0xc3e0d2, 0xe9dcc0};

enum {
    TINTS = TW_COUNT(tints),
    STRAIT = 5 /* cells; regions as near as this should differ too, if there are tints enough */
};

/* How much it matters that two regions differ. */
static const double TOUCHING = 1000, NEAR = 10;

typedef struct {
    size_t region;
    double weight;
} neighbour;

typedef struct {
    neighbour *neighbours;
    size_t count;
    size_t degree; /* how many of them have not been set aside */
    bool is_set_aside;
    int tint; /* -1 until it has one */
} node;

static void join(node *from, size_t to, double weight)
{
    for (size_t i = 0; i < from->count; i++)
        if (from->neighbours[i].region == to) {
            from->neighbours[i].weight = fmax(from->neighbours[i].weight, weight);
            return;
        }
    from->neighbours = tw_grow(from->neighbours, from->count, sizeof *from->neighbours);
    from->neighbours[from->count++] = (neighbour){to, weight};
    from->degree++;
}

static void find_neighbours(const tw_ground *ground, const tw_layer *layer, node *nodes)
{
    static const tw_point steps[] = {{1, 0}, {0, 1}, {2, 2}, {-2, 2}, {STRAIT, 0}, {0, STRAIT}};
    for (int row = 0; row < ground->rows; row++)
        for (int column = 0; column < ground->columns; column++) {
            const tw_mark *here = tw_ground_owner(ground, column, row);
            for (size_t i = 0; here && i < TW_COUNT(steps); i++) {
                const tw_mark *there =
                    tw_ground_owner(ground, column + (int)steps[i].x, row + (int)steps[i].y);
                if (!there || there == here)
                    continue;
                const size_t a = (size_t)(here - layer->marks), b = (size_t)(there - layer->marks);
                const double weight = fmax(steps[i].x, steps[i].y) < STRAIT ? TOUCHING : NEAR;
                join(&nodes[a], b, weight);
                join(&nodes[b], a, weight);
            }
        }
}

/* Sets aside, round by round, the regions with so few neighbours left that a tint is sure to be
 * free for them. Colouring in the reverse order needs at most six for a planar map (Matula and
 * Beck 1983, "Smallest-last ordering and clustering and graph coloring algorithms"). */
static void order_regions(node *nodes, size_t count, size_t *order)
{
    size_t ordered = 0, most = TINTS - 2;
    while (ordered < count) {
        const size_t before = ordered;
        for (size_t i = 0; i < count; i++) {
            if (nodes[i].is_set_aside || nodes[i].degree > most)
                continue;
            nodes[i].is_set_aside = true;
            order[ordered++] = i;
            for (size_t k = 0; k < nodes[i].count; k++)
                nodes[nodes[i].neighbours[k].region].degree--;
        }
        most = ordered == before ? most + 1 : TINTS - 2;
    }
}

/* 1 for one tint, and a little for two that are near in hue. */
static double likeness(int a, int b)
{
    const double near = 0.11, share = 0.002;
    const tw_colour p = TW_RGB(tints[a]), q = TW_RGB(tints[b]);
    const double apart = hypot(p.red - q.red, hypot(p.green - q.green, (p.blue - q.blue) / 2));
    if (a == b)
        return 1;
    return apart < near ? share : 0;
}

/* The tint that clashes least, and then the one that has been used least. */
static int choose_tint(const node *nodes, const node *region, const size_t uses[TINTS], size_t all)
{
    double clashes[TINTS];
    for (size_t tint = 0; tint < TINTS; tint++)
        clashes[tint] = (double)uses[tint] / (double)all;
    for (size_t i = 0; i < region->count; i++) {
        const int theirs = nodes[region->neighbours[i].region].tint;
        for (int tint = 0; theirs >= 0 && tint < TINTS; tint++)
            clashes[tint] += region->neighbours[i].weight * likeness(tint, theirs);
    }
    int best = 0;
    for (int tint = 1; tint < TINTS; tint++)
        if (clashes[tint] < clashes[best])
            best = tint;
    return best;
}

static bool takes_tint(const tw_layer *layer, const tw_mark *mark)
{
    /* In a layer of named regions, one without a name is land that belongs to none. */
    return mark->kind == TW_MARK_REGION && (mark->label || layer->label_field < 0);
}

void tw_tint_regions(tw_ground *ground, tw_layer *layer)
{
    if (layer->is_context || !isnan(layer->style.fill.alpha) || layer->colour_field >= 0 ||
        !tw_layer_has_land(layer))
        return;
    const size_t count = layer->mark_count;
    node *nodes = CPLCalloc(count, sizeof *nodes);
    size_t *order = CPLCalloc(count, sizeof *order);
    for (size_t i = 0; i < count; i++)
        nodes[i].tint = -1;
    tw_ground_choose_owners(ground, layer);
    find_neighbours(ground, layer, nodes);
    order_regions(nodes, count, order);
    size_t uses[TINTS] = {0};
    for (size_t i = count; i-- > 0;) {
        tw_mark *mark = &layer->marks[order[i]];
        if (!takes_tint(layer, mark))
            continue;
        const int tint = nodes[order[i]].tint = choose_tint(nodes, &nodes[order[i]], uses, count);
        uses[tint]++;
        mark->tint = TW_RGB(tints[tint]);
    }
    for (size_t i = 0; i < count; i++)
        CPLFree(nodes[i].neighbours);
    CPLFree(nodes);
    CPLFree(order);
}
