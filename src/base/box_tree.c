#include "base/box_tree.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/array.h"

enum {
    FAN = 4,
    MOST_LEVELS = 33,
    KEY_BITS = 16 /* along each axis */
};

typedef struct {
    uint32_t key;
    size_t index;
} entry;

/* Level 0 has the boxes in the order of `entries`, and each level above has one for every FAN.
 * Each is padded with empty boxes to a multiple of that. */
struct tw_box_tree {
    entry *entries;
    tw_box *levels[MOST_LEVELS];
    int top;
};

/* The place of a grid cell along Hilbert's curve, on which near cells tend to be near. */
static uint32_t hilbert_key(uint32_t x, uint32_t y)
{
    uint32_t key = 0;
    for (int bit = KEY_BITS - 1; bit >= 0; bit--) {
        const uint32_t right = x >> bit & 1, up = y >> bit & 1;
        key = key << 2 | (3 * right ^ up);
        /* The curve is mirrored in one diagonal or the other within each lower quarter. */
        const uint32_t swap = (x ^ y) & (up - 1), flip = 0 - (right & ~up);
        x ^= swap ^ flip;
        y ^= swap ^ flip;
    }
    return key;
}

static uint32_t grid_line(double value, double low, double high)
{
    const double share = (value - low) / (high - low);
    return share > 0 && share <= 1 ? (uint32_t)(share * ((1 << KEY_BITS) - 1)) : 0;
}

static int compare_entries(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    return a->key != b->key ? tw_order(a->key, b->key)
                            : tw_order((double)a->index, (double)b->index);
}

/* Returns how many of the boxes are not empty. */
static size_t sort_entries(const tw_box *boxes, size_t count, entry *entries)
{
    tw_box corners = TW_EMPTY_BOX;
    for (const tw_box *box = boxes; box < boxes + count; box++)
        if (isfinite(box->min_x + box->max_x + box->min_y + box->max_y))
            tw_box_add(&corners, box->min_x + box->max_x, box->min_y + box->max_y);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const tw_box box = boxes[i];
        if (!tw_box_is_empty(box))
            entries[kept++] =
                (entry){hilbert_key(grid_line(box.min_x + box.max_x, corners.min_x, corners.max_x),
                                    grid_line(box.min_y + box.max_y, corners.min_y, corners.max_y)),
                        i};
    }
    qsort(entries, kept, sizeof *entries, compare_entries);
    return kept;
}

static tw_box *empty_level(size_t count)
{
    tw_box *level = CPLMalloc((count + FAN) * sizeof *level);
    for (size_t i = 0; i < count + FAN; i++)
        level[i] = TW_EMPTY_BOX;
    return level;
}

tw_box_tree *tw_box_tree_create(const tw_box *boxes, size_t count)
{
    tw_box_tree *tree = CPLCalloc(1, sizeof *tree);
    tree->entries = CPLCalloc(count + 1, sizeof *tree->entries);
    count = sort_entries(boxes, count, tree->entries);
    tree->levels[0] = empty_level(count);
    for (size_t i = 0; i < count; i++)
        tree->levels[0][i] = boxes[tree->entries[i].index];
    for (; count > FAN; count = (count + FAN - 1) / FAN) {
        const tw_box *below = tree->levels[tree->top];
        tw_box *above = tree->levels[++tree->top] = empty_level(count / FAN + 1);
        for (size_t i = 0; i < count; i++)
            above[i / FAN] = tw_box_union(above[i / FAN], below[i]);
    }
    return tree;
}

void tw_box_tree_destroy(tw_box_tree *tree)
{
    if (!tree)
        return;
    for (int level = 0; level <= tree->top; level++)
        CPLFree(tree->levels[level]);
    CPLFree(tree->entries);
    CPLFree(tree);
}

typedef struct {
    const tw_box_tree *tree;
    tw_box box;
    tw_box_visitor *visit;
    void *user;
} search;

static bool search_group(const search *self, int level, size_t first)
{
    const tw_box *group = self->tree->levels[level] + first, box = self->box;
    /* Without branches, as the answers are hard to predict. */
    unsigned hits = 0;
    for (unsigned i = 0; i < FAN; i++)
        hits |= (unsigned)((group[i].min_x <= box.max_x) & (box.min_x <= group[i].max_x) &
                           (group[i].min_y <= box.max_y) & (box.min_y <= group[i].max_y))
                << i;
    for (; hits; hits &= hits - 1) {
        const size_t at = first + (size_t)__builtin_ctz(hits);
        if (level > 0 ? search_group(self, level - 1, at * FAN)
                      : self->visit(self->user, self->tree->entries[at].index))
            return true;
    }
    return false;
}

bool tw_box_tree_search(const tw_box_tree *tree, tw_box box, tw_box_visitor *visit, void *user)
{
    return search_group(&(search){tree, box, visit, user}, tree->top, 0);
}
