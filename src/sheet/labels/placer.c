#include "sheet/labels/placer.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/sphere.h"
#include "sheet/labels/rects.h"

enum {
    MOST_CANDIDATES = 300,     /* kept for a label */
    MOST_EJECTIONS = 24,       /* candidates for which others are asked to move */
    MOST_MAJOR_EJECTIONS = 72, /* likewise for a major place, to reach those with leader lines */
    MOST_BLOCKERS = 2,         /* labels that may move for one candidate */
    CHAIN_LENGTH = 2,
    MOST_PARTS = TW_MOST_TEXT_RECTS + 2
};

static const size_t RESERVED = SIZE_MAX;
static const double BUCKET_SIZE = 32; /* points: about a short name */

/* Kept empty beside and above a text's ink, in ems. Two names then stand a wide space apart. */
static const tw_point TEXT_MARGIN = {0.3, 0.24};
static const double DEFERENCE = 0.9; /* the most cost that a label puts on a more important one */
static const double STAND_OFF = 0.3; /* ems more, so that a name is nearest to its own symbol */
static const double LEADER_MARGIN = 0.5; /* points */

typedef enum {
    TEXT,
    LEADER,
    SYMBOL
} part_kind;

typedef struct {
    tw_rect rect;
    part_kind kind;
    double stand_off; /* points from either end of a place's name to a symbol that is not its own */
    size_t owner;     /* a label's index, or RESERVED */
} part;

struct tw_bucket {
    part *parts;
    size_t count;
};

typedef struct {
    size_t left, top, right, bottom; /* inclusive */
} bucket_range;

/* The labels in the way of a candidate. */
typedef struct {
    size_t owners[MOST_BLOCKERS];
    size_t count;
} blockers;

size_t tw_label_add_caption(tw_label *label, tw_caption caption)
{
    label->captions = tw_grow(label->captions, label->caption_count, sizeof *label->captions);
    label->captions[label->caption_count] = caption;
    return label->caption_count++;
}

void tw_label_add_candidate(tw_label *label, tw_candidate candidate)
{
    label->candidates =
        tw_grow(label->candidates, label->candidate_count, sizeof *label->candidates);
    label->candidates[label->candidate_count++] = candidate;
}

static void free_label(tw_label *label)
{
    for (size_t i = 0; i < label->caption_count; i++)
        tw_caption_free(&label->captions[i]);
    CPLFree(label->captions);
    CPLFree(label->candidates);
}

void tw_placer_open(tw_placer *placer, tw_point page_size)
{
    *placer = (tw_placer){.bounds = {0, 0, page_size.x, page_size.y},
                          .columns = (size_t)(page_size.x / BUCKET_SIZE) + 1,
                          .rows = (size_t)(page_size.y / BUCKET_SIZE) + 1};
    placer->buckets = CPLCalloc(placer->columns * placer->rows, sizeof *placer->buckets);
}

void tw_placer_close(tw_placer *placer)
{
    for (size_t i = 0; i < placer->columns * placer->rows; i++)
        CPLFree(placer->buckets[i].parts);
    CPLFree(placer->buckets);
    for (size_t i = 0; i < placer->count; i++)
        free_label(&placer->labels[i]);
    CPLFree(placer->labels);
}

static bucket_range buckets_under(const tw_placer *placer, const tw_rect *rect)
{
    const tw_box box = tw_rect_bounds(rect);
    const double right = (double)placer->columns - 1, bottom = (double)placer->rows - 1;
    return (bucket_range){(size_t)tw_clamp(box.min_x / BUCKET_SIZE, 0, right),
                          (size_t)tw_clamp(box.min_y / BUCKET_SIZE, 0, bottom),
                          (size_t)tw_clamp(box.max_x / BUCKET_SIZE, 0, right),
                          (size_t)tw_clamp(box.max_y / BUCKET_SIZE, 0, bottom)};
}

static part symbol_of(const tw_label *label)
{
    const double radius = label->symbol_radius;
    return (part){.rect = {label->symbol, {1, 0}, radius, radius}, .kind = SYMBOL};
}

static size_t parts_of(const tw_label *label, size_t choice, part parts[MOST_PARTS])
{
    const tw_candidate *candidate = &label->candidates[choice];
    const tw_caption *caption = &label->captions[candidate->caption];
    /* Spaced letters need more, or a neighbour would seem to be one of them. */
    const double em = caption->type.size, spacing = caption->type.spacing;
    tw_rect rects[TW_MOST_TEXT_RECTS];
    size_t count = tw_caption_rects(caption, &candidate->pose, rects);
    for (size_t i = 0; i < count; i++)
        parts[i] = (part){.rect = tw_rect_grown(rects[i], (TEXT_MARGIN.x + 0.8 * spacing) * em,
                                                (TEXT_MARGIN.y + 0.2 * spacing) * em),
                          .stand_off = label->symbol_radius > 0 ? STAND_OFF * em : 0};
    if (candidate->has_leader) {
        const tw_point from = candidate->leader[0], to = candidate->leader[1];
        const double angle = atan2(to.y - from.y, to.x - from.x);
        parts[count++] = (part){.rect = {{(from.x + to.x) / 2, (from.y + to.y) / 2},
                                         {cos(angle), sin(angle)},
                                         tw_distance(from, to) / 2,
                                         LEADER_MARGIN},
                                .kind = LEADER};
    }
    if (label->symbol_radius > 0)
        parts[count++] = symbol_of(label);
    return count;
}

static void insert_part(tw_placer *placer, part piece)
{
    const bucket_range range = buckets_under(placer, &piece.rect);
    for (size_t row = range.top; row <= range.bottom; row++)
        for (size_t column = range.left; column <= range.right; column++) {
            tw_bucket *bucket = &placer->buckets[row * placer->columns + column];
            bucket->parts = tw_grow(bucket->parts, bucket->count, sizeof *bucket->parts);
            bucket->parts[bucket->count++] = piece;
        }
}

void tw_placer_reserve(tw_placer *placer, tw_box box)
{
    insert_part(placer, (part){.rect = tw_rect_of_box(box), .owner = RESERVED});
}

static void put(tw_placer *placer, size_t index, size_t choice)
{
    part parts[MOST_PARTS];
    placer->labels[index].chosen = choice;
    const size_t count = parts_of(&placer->labels[index], choice, parts);
    for (size_t i = 0; i < count; i++)
        insert_part(placer, (part){parts[i].rect, parts[i].kind, parts[i].stand_off, index});
}

static void remove_owner(tw_bucket *bucket, size_t owner)
{
    size_t kept = 0;
    for (size_t i = 0; i < bucket->count; i++)
        if (bucket->parts[i].owner != owner)
            bucket->parts[kept++] = bucket->parts[i];
    bucket->count = kept;
}

static void lift(tw_placer *placer, size_t index)
{
    part parts[MOST_PARTS];
    const size_t count = parts_of(&placer->labels[index], placer->labels[index].chosen, parts);
    for (size_t i = 0; i < count; i++) {
        const bucket_range range = buckets_under(placer, &parts[i].rect);
        for (size_t row = range.top; row <= range.bottom; row++)
            for (size_t column = range.left; column <= range.right; column++)
                remove_owner(&placer->buckets[row * placer->columns + column], index);
    }
}

/* Returns false if the part cannot move, or too many others would have to. */
static bool note_blocker(const tw_placer *placer, const part *other, blockers *found)
{
    if (other->owner == RESERVED || other->kind == SYMBOL || placer->labels[other->owner].is_locked)
        return false;
    for (size_t i = 0; i < found->count; i++)
        if (found->owners[i] == other->owner)
            return true;
    if (found->count == MOST_BLOCKERS)
        return false;
    found->owners[found->count++] = other->owner;
    return true;
}

/* Returns false if the part cannot be made room for. */
static bool find_blockers_of_part(const tw_placer *placer, const part *piece, bool may_touch,
                                  double clearance, blockers *found)
{
    /* Symbols keep the whole clearance from each other; a name needs less. */
    const tw_rect wide = tw_rect_grown(piece->rect, clearance, clearance);
    const tw_rect narrow = tw_rect_grown(piece->rect, clearance / 5, clearance / 5);
    const bucket_range range = buckets_under(placer, &wide);
    for (size_t row = range.top; row <= range.bottom; row++)
        for (size_t column = range.left; column <= range.right; column++) {
            const tw_bucket *bucket = &placer->buckets[row * placer->columns + column];
            for (size_t i = 0; i < bucket->count; i++) {
                const part *other = &bucket->parts[i];
                const bool both_symbols = piece->kind == SYMBOL && other->kind == SYMBOL;
                const bool no_text = piece->kind != TEXT && other->kind != TEXT;
                const bool has_symbol = piece->kind == SYMBOL || other->kind == SYMBOL;
                const tw_rect theirs = tw_rect_grown(
                    other->rect, has_symbol ? piece->stand_off + other->stand_off : 0, 0);
                if (!(may_touch && no_text && has_symbol) &&
                    tw_rects_meet(both_symbols ? &wide : &narrow, &theirs) &&
                    !note_blocker(placer, other, found))
                    return false;
            }
        }
    return true;
}

static bool find_blockers(const tw_placer *placer, size_t index, size_t choice, blockers *found)
{
    const tw_label *label = &placer->labels[index];
    const bool is_new = index + 1 == placer->count;
    part parts[MOST_PARTS];
    const size_t count = parts_of(label, choice, parts);
    *found = (blockers){0};
    for (size_t i = 0; i < count; i++)
        if (!find_blockers_of_part(placer, &parts[i], label->symbol_may_touch || !is_new,
                                   is_new ? label->clearance : 0, found))
            return false;
    return true;
}

bool tw_placer_is_free(const tw_placer *placer, tw_box box)
{
    blockers others = {0};
    return find_blockers_of_part(placer, &(part){.rect = tw_rect_of_box(box)}, false, 0, &others) &&
           others.count == 0;
}

bool tw_placer_admits_symbol(const tw_placer *placer, const tw_label *label)
{
    const part symbol = symbol_of(label);
    return tw_box_covers(placer->bounds, tw_rect_bounds(&symbol.rect)) &&
           find_blockers_of_part(placer, &symbol, label->symbol_may_touch, label->clearance,
                                 &(blockers){0});
}

static bool settle(tw_placer *placer, size_t index, double dearest, int chain);

/* Takes a candidate by moving what is in its way. Changes nothing if it fails. */
static bool eject(tw_placer *placer, size_t index, size_t choice, const blockers *others, int chain)
{
    const tw_label *newest = &placer->labels[placer->count - 1];
    size_t before[MOST_BLOCKERS];
    for (size_t i = 0; i < others->count; i++) {
        before[i] = placer->labels[others->owners[i]].chosen;
        lift(placer, others->owners[i]);
    }
    put(placer, index, choice);
    placer->labels[index].is_locked = true;
    size_t moved = 0;
    for (; moved < others->count; moved++) {
        const size_t other = others->owners[moved];
        const double patience = placer->labels[other].patience > newest->patience
                                    ? fmin(placer->patience, DEFERENCE)
                                    : placer->patience;
        /* Only a lone label moves others in turn, so that there is never a chain to undo. */
        if (!settle(placer, other, placer->labels[other].candidates[0].cost + patience,
                    others->count == 1 ? chain - 1 : 0))
            break;
    }
    placer->labels[index].is_locked = false;
    if (moved == others->count)
        return true;
    lift(placer, index);
    for (size_t i = 0; i < moved; i++)
        lift(placer, others->owners[i]);
    for (size_t i = 0; i < others->count; i++)
        put(placer, others->owners[i], before[i]);
    return false;
}

/* Finds a place , that costs at most `dearest`, for a label that has none. */
static bool settle(tw_placer *placer, size_t index, double dearest, int chain)
{
    const tw_label *label = &placer->labels[index];
    size_t affordable = 0;
    while (affordable < label->candidate_count && label->candidates[affordable].cost <= dearest)
        affordable++;
    blockers others;
    for (size_t choice = 0; choice < affordable; choice++)
        if (find_blockers(placer, index, choice, &others) && others.count == 0) {
            put(placer, index, choice);
            return true;
        }
    const bool is_major = chain == CHAIN_LENGTH && label->symbol_may_touch;
    const size_t tries = tw_min_size(affordable, is_major ? MOST_MAJOR_EJECTIONS : MOST_EJECTIONS);
    for (size_t choice = 0; chain > 0 && choice < tries; choice++)
        if (find_blockers(placer, index, choice, &others) &&
            eject(placer, index, choice, &others, chain))
            return true;
    return false;
}

static int by_cost(const void *left, const void *right)
{
    const tw_candidate *a = left, *b = right;
    if (a->cost != b->cost)
        return tw_order(a->cost, b->cost);
    return tw_order(a->pose.middle.x + a->pose.middle.y, b->pose.middle.x + b->pose.middle.y);
}

static bool is_within(const tw_label *label, size_t choice, tw_box bounds)
{
    part parts[MOST_PARTS];
    const size_t count = parts_of(label, choice, parts);
    for (size_t i = 0; i < count; i++)
        if (!tw_box_covers(bounds, tw_rect_bounds(&parts[i].rect)))
            return false;
    return true;
}

static void keep_best_candidates(tw_label *label, tw_box bounds)
{
    if (label->candidate_count == 0)
        return;
    qsort(label->candidates, label->candidate_count, sizeof *label->candidates, by_cost);
    size_t kept = 0;
    for (size_t i = 0; i < label->candidate_count && kept < MOST_CANDIDATES; i++)
        if (is_within(label, i, bounds))
            label->candidates[kept++] = label->candidates[i];
    label->candidate_count = kept;
    label->candidates = CPLRealloc(label->candidates, (kept + 1) * sizeof *label->candidates);
}

/* Tries its good positions, and then worse ones. It asks more of others at each step. */
static bool settle_newest(tw_placer *placer)
{
    static const struct {
        double worse, patience; /* a cost beyond its best, and a share of its patience */
    } steps[] = {{1.3, 0.3}, {4, 0.45}, {TW_LAST_RESORT / 2, 1}, {INFINITY, 1}};
    const size_t index = placer->count - 1;
    const tw_label *label = &placer->labels[index];
    const double best = label->candidates[0].cost,
                 worst = label->candidates[label->candidate_count - 1].cost;
    for (size_t i = 0; i < TW_COUNT(steps); i++) {
        const bool is_last = best + steps[i].worse >= worst;
        placer->patience = label->patience * (is_last ? 1 : steps[i].patience);
        if (settle(placer, index, best + steps[i].worse, label->patience > 0 ? CHAIN_LENGTH : 0))
            return true;
        if (is_last)
            break;
    }
    return false;
}

bool tw_placer_add(tw_placer *placer, tw_label *label)
{
    keep_best_candidates(label, placer->bounds);
    placer->labels = tw_grow(placer->labels, placer->count, sizeof *placer->labels);
    placer->labels[placer->count++] = *label;
    const bool found = label->candidate_count > 0 && settle_newest(placer);
    if (!found)
        free_label(&placer->labels[--placer->count]);
    *label = (tw_label){0};
    return found;
}

void tw_placer_truncate(tw_placer *placer, size_t count)
{
    while (placer->count > count) {
        lift(placer, placer->count - 1);
        free_label(&placer->labels[--placer->count]);
    }
}
