#include "geometry/densify.h"

#include <string.h>

#include "base/array.h"

enum {
    BATCH = TW_EDGE_BATCH,
    DEEPEST = 32,
    STACK_SIZE = BATCH * (DEEPEST + 2),
    /* A tear needs a few dozen halvings of tiny edges. A noisy formula would need millions. */
    MOST_TINY_HALVINGS = 500
};

/* An edge is tiny if it is shorter than this share of a brief one: about 3 m on the Earth. */
static const double TINY_SHARE = 1e-4;

typedef struct {
    tw_knot a, b;
    double a_place, b_place;
    size_t given; /* which of the batch's own edges it is a part of */
    int depth;
    bool settled;
} edge;

/* Edges wait on a stack with the first on top, so that they leave it in order and memory stays
 * small however many halvings there are. */
typedef struct {
    const tw_densifier *densifier;
    edge *stack; /* made on first need: most paths have no edge to halve */
    size_t height;
    int tiny_halvings[BATCH]; /* so far, within each given edge */
    tw_paths *out;
    bool complete;
    bool stops_at_gap;
} densification;

static double span(tw_point a, tw_point b)
{
    const double across = fabs(a.x - b.x);
    const double up = fabs(a.y - b.y);
    return across > up ? across : up;
}

static tw_point middle_of(const tw_densifier *densifier, tw_point a, tw_point b)
{
    if (densifier->halve)
        return densifier->halve(densifier->context, a, b);
    return (tw_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
}

static size_t probe_count(const tw_densifier *densifier, const edge *probed)
{
    if (probed->settled)
        return 0;
    const double length = span(probed->a.from, probed->b.from);
    const bool brief = length <= densifier->brief &&
                       span(probed->a.image, probed->b.image) <= densifier->brief_image;
    return brief || length > densifier->longest ? 1 : 3;
}

static bool may_halve(densification *work, const edge *probed)
{
    if (span(probed->a.from, probed->b.from) > TINY_SHARE * work->densifier->brief)
        return true;
    return work->tiny_halvings[probed->given]++ < MOST_TINY_HALVINGS;
}

/* Which end comes first must not show in the rounding. */
static bool is_backwards(const edge *probed)
{
    const tw_point a = probed->a.from, b = probed->b.from;
    return a.x != b.x ? a.x > b.x : a.y > b.y;
}

static void screen(const tw_densifier *densifier, edge *edges, size_t count)
{
    tw_knot ends[BATCH][2];
    edge *screened[BATCH];
    size_t brief = 0;
    for (edge *at = edges; at < edges + count; at++) {
        if (at->settled || span(at->a.from, at->b.from) > densifier->brief)
            continue;
        const bool swap = is_backwards(at);
        ends[brief][swap] = at->a;
        ends[brief][!swap] = at->b;
        screened[brief++] = at;
    }
    bool straight[BATCH];
    if (brief > 0)
        densifier->screen(densifier->context, brief, (const tw_knot(*)[2])ends, straight);
    for (size_t i = 0; i < brief; i++)
        screened[i]->settled = straight[i];
}

static bool needs_halving(densification *work, const edge *probed, const tw_knot *probes,
                          size_t count)
{
    const tw_densifier *densifier = work->densifier;
    if (count > 0 && span(probed->a.from, probed->b.from) > densifier->longest)
        return true;
    const bool swap = is_backwards(probed);
    for (size_t i = 0; i < count; i++) {
        if (isnan(probes[i].image.x))
            work->complete = false;
        else if (densifier->exceeds_tolerance(densifier->context, swap ? &probed->b : &probed->a,
                                              swap ? &probed->a : &probed->b, &probes[i]))
            return may_halve(work, probed);
    }
    return false;
}

static void emit(densification *work, tw_point image, double place)
{
    if (isnan(image.x))
        work->complete = false;
    else
        tw_paths_add(work->out, (tw_vertex){image.x, image.y, place});
}

static void push_halves(densification *work, const edge *whole, const tw_knot *middle)
{
    const double place = (whole->a_place + whole->b_place) / 2;
    const int depth = whole->depth + 1;
    work->stack[work->height++] =
        (edge){*middle, whole->b, place, whole->b_place, whole->given, depth, depth == DEEPEST};
    work->stack[work->height++] =
        (edge){whole->a, *middle, whole->a_place, place, whole->given, depth, depth == DEEPEST};
}

/* The probes of edge number i are those from `first[i]` up to `first[i + 1]`. */
static void map_probes(const tw_densifier *densifier, const edge *edges, size_t count,
                       const size_t *first, tw_knot *probes)
{
    static const double shares[3] = {0.5, 0.25, 0.75};
    double x[3 * BATCH], y[3 * BATCH];
    tw_point hints[3 * BATCH];
    for (size_t i = 0; i < first[count]; i++) {
        x[i] = probes[i].from.x;
        y[i] = probes[i].from.y;
    }
    for (size_t i = 0; densifier->map_hinted && i < count; i++) {
        const tw_point a = edges[i].a.image, b = edges[i].b.image;
        const bool is_short = span(a, b) <= densifier->longest_hinted;
        for (size_t k = 0; k < TW_COUNT(shares) && first[i] + k < first[i + 1]; k++) {
            const double share = is_short ? shares[k] : NAN;
            hints[first[i] + k] =
                (tw_point){(1 - share) * a.x + share * b.x, (1 - share) * a.y + share * b.y};
        }
    }
    if (densifier->map_hinted)
        densifier->map_hinted(densifier->context, first[count], hints, x, y);
    else if (densifier->map)
        densifier->map(densifier->context, first[count], x, y);
    for (size_t i = 0; i < first[count]; i++)
        probes[i].image = (tw_point){x[i], y[i]};
}

/* Probes `count` edges, given in order. Those before the first to be halved are written; the rest
 * go on the stack. */
static void examine(densification *work, edge *edges, size_t count)
{
    const tw_densifier *densifier = work->densifier;
    if (densifier->screen)
        screen(densifier, edges, count);
    tw_knot probes[3 * BATCH];
    size_t first[BATCH + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        tw_knot *own = probes + first[i];
        first[i + 1] = first[i] + probe_count(densifier, &edges[i]);
        if (first[i + 1] > first[i])
            own[0].from = middle_of(densifier, edges[i].a.from, edges[i].b.from);
        if (first[i + 1] > first[i] + 1) {
            own[1].from = middle_of(densifier, edges[i].a.from, own[0].from);
            own[2].from = middle_of(densifier, own[0].from, edges[i].b.from);
        }
    }
    map_probes(densifier, edges, count, first, probes);

    size_t written = 0;
    for (size_t i = 0; i < count; i++) {
        edges[i].settled =
            !needs_halving(work, &edges[i], probes + first[i], first[i + 1] - first[i]);
        if (edges[i].settled && written == i)
            emit(work, edges[i].b.image, edges[written++].b_place);
    }
    if (written < count && !work->stack)
        work->stack = CPLMalloc(STACK_SIZE * sizeof *work->stack);
    for (size_t i = count; i-- > written;)
        if (edges[i].settled)
            work->stack[work->height++] = edges[i];
        else
            push_halves(work, &edges[i], &probes[first[i]]);
}

static bool has_stopped(const densification *work)
{
    return work->out->overflowed || (work->stops_at_gap && !work->complete);
}

static void drain(densification *work)
{
    while (work->height > 0 && !has_stopped(work)) {
        /* Each edge taken may come back as two, and the first may need room for every depth. */
        const size_t room = STACK_SIZE - work->height;
        const size_t count = tw_min_size(work->height, room > BATCH + DEEPEST ? BATCH : 1);
        edge edges[BATCH];
        for (size_t i = 0; i < count; i++)
            edges[i] = work->stack[--work->height];
        examine(work, edges, count);
    }
    work->height = 0;
}

static bool densify(const tw_densifier *densifier, const tw_vertex *vertices, size_t count,
                    bool stops_at_gap, tw_paths *out)
{
    densification work = {
        .densifier = densifier, .out = out, .complete = true, .stops_at_gap = stops_at_gap};
    for (size_t at = 0; at < count && (at == 0 || at + 1 < count) && !has_stopped(&work);
         at += BATCH - 1) {
        const tw_vertex *run = vertices + at;
        const size_t size = tw_min_size(BATCH, count - at);
        double x[BATCH], y[BATCH];
        for (size_t i = 0; i < size; i++) {
            x[i] = run[i].x;
            y[i] = run[i].y;
        }
        if (densifier->map)
            densifier->map(densifier->context, size, x, y);
        if (at == 0)
            emit(&work, (tw_point){x[0], y[0]}, run[0].place);
        edge edges[BATCH];
        for (size_t i = 0; i + 1 < size; i++)
            edges[i] = (edge){.a = {{run[i].x, run[i].y}, {x[i], y[i]}},
                              .b = {{run[i + 1].x, run[i + 1].y}, {x[i + 1], y[i + 1]}},
                              .a_place = run[i].place,
                              .b_place = run[i + 1].place,
                              .given = i};
        memset(work.tiny_halvings, 0, sizeof work.tiny_halvings);
        examine(&work, edges, size - 1);
        drain(&work);
    }
    CPLFree(work.stack);
    return work.complete;
}

bool tw_densify(const tw_densifier *densifier, const tw_vertex *vertices, size_t count,
                tw_paths *out)
{
    return densify(densifier, vertices, count, false, out);
}

bool tw_densify_if_whole(const tw_densifier *densifier, const tw_vertex *vertices, size_t count,
                         tw_paths *out)
{
    return densify(densifier, vertices, count, true, out);
}
