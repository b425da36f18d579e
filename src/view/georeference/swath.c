#include "view/georeference/swath.h"

#include <assert.h>
#include <string.h>

#include <cpl_conv.h>

#include "view/georeference/swath_block.h"

enum {
    MOST_LEVELS = 32
};

typedef struct {
    tw_vector centre;
    double radius; /* negative if the ball holds nothing */
} ball;

/* Level 0 has a ball round each block, and each other level one round 2 by 2 of the one below. */
typedef struct {
    int columns, rows;
    ball *balls;
} level;

struct tw_swath {
    int columns, rows; /* of nodes */
    int side;          /* of a block, in cells */
    tw_swath_block *blocks;
    tw_swath_node *nodes;
    level levels[MOST_LEVELS];
    int top; /* the level that has one ball */
    bool is_rough;
};

/* Large blocks save memory. A grid of few nodes may be coarse, and needs small ones to keep each
 * near its plane. */
static int choose_side(int columns, int rows)
{
    const double count = (double)columns * rows;
    if (count <= 0x1p16)
        return TW_BLOCK_GROUPS;
    return count <= 0x1p22 ? 2 * TW_BLOCK_GROUPS : TW_LARGEST_BLOCK_SIDE;
}

static size_t index_at(const level *within, int column, int row)
{
    return (size_t)row * (size_t)within->columns + (size_t)column;
}

static size_t nodes_per_block(const tw_swath *swath)
{
    return ((size_t)swath->side + 1) * ((size_t)swath->side + 1);
}

static bool allocate(tw_swath *swath)
{
    int columns = (swath->columns - 2) / swath->side + 1;
    int rows = (swath->rows - 2) / swath->side + 1;
    swath->blocks = VSIMalloc3((size_t)columns, (size_t)rows, sizeof *swath->blocks);
    swath->nodes =
        VSIMalloc3((size_t)columns, (size_t)rows, nodes_per_block(swath) * sizeof *swath->nodes);
    for (; swath->blocks && swath->nodes; swath->top++) {
        ball *balls = VSIMalloc3((size_t)columns, (size_t)rows, sizeof *balls);
        swath->levels[swath->top] = (level){columns, rows, balls};
        if (!balls || (columns == 1 && rows == 1))
            return balls != NULL;
        columns = (columns + 1) / 2;
        rows = (rows + 1) / 2;
    }
    return false;
}

static void fill_block(tw_swath *swath, int column, int row, const tw_vector *strip, size_t stride)
{
    const int side = swath->side;
    const size_t index = index_at(swath->levels, column, row);
    tw_swath_block *block = &swath->blocks[index];
    block->side = side;
    block->nodes = swath->nodes + index * nodes_per_block(swath);
    const double radius = tw_swath_block_fill(block, strip + (size_t)column * (size_t)side, stride);
    swath->levels->balls[index] = (ball){block->frame.up, radius};
    /* The outermost nodes may be spaced differently from the rest. */
    const int first[2] = {column == 0, row == 0};
    const int last[2] = {(int)fmin(side, swath->columns - 2 - column * side),
                         (int)fmin(side, swath->rows - 2 - row * side)};
    swath->is_rough = swath->is_rough || tw_swath_block_is_rough(block, first, last);
}

/* `strip` has room for the nodes of one row of blocks. */
static bool fill_blocks(tw_swath *swath, tw_vector *strip, size_t stride, tw_node_reader *read,
                        void *user, tw_error *error)
{
    const int side = swath->side;
    for (int row = 0; row < swath->levels->rows; row++) {
        if (row > 0)
            memcpy(strip, strip + (size_t)side * stride, stride * sizeof *strip);
        for (int line = row > 0; line <= side; line++) {
            tw_vector *nodes = strip + (size_t)line * stride;
            const bool exists = line < swath->rows - row * side;
            if (exists && !read(user, row * side + line, nodes, error))
                return false;
            for (size_t i = exists ? (size_t)swath->columns : 0; i < stride; i++)
                nodes[i] = (tw_vector){NAN, NAN, NAN};
        }
        for (int column = 0; column < swath->levels->columns; column++)
            fill_block(swath, column, row, strip, stride);
    }
    return true;
}

/* The smallest ball that holds both. */
static ball enclose(ball a, ball b)
{
    const tw_vector between = tw_combine(1, b.centre, -1, a.centre);
    const double distance = tw_norm(between);
    if (b.radius < 0 || distance + b.radius <= a.radius)
        return a;
    if (a.radius < 0 || distance + a.radius <= b.radius)
        return b;
    const double radius = (distance + a.radius + b.radius) / 2;
    return (ball){tw_combine(1, a.centre, (radius - a.radius) / distance, between), radius};
}

static void fill_level(const level *above, const level *below)
{
    for (int row = 0; row < below->rows; row++)
        for (int column = 0; column < below->columns; column++) {
            const ball child = below->balls[index_at(below, column, row)];
            ball *parent = &above->balls[index_at(above, column / 2, row / 2)];
            *parent = column % 2 == 0 && row % 2 == 0 ? child : enclose(*parent, child);
        }
}

tw_swath *tw_swath_create(int columns, int rows, tw_node_reader *read, void *user, tw_error *error)
{
    assert(columns >= 2 && rows >= 2);
    tw_swath *swath = CPLCalloc(1, sizeof *swath);
    *swath = (tw_swath){.columns = columns, .rows = rows, .side = choose_side(columns, rows)};
    const size_t stride = (size_t)columns + (size_t)swath->side;
    tw_vector *strip = VSIMalloc3(stride, (size_t)swath->side + 1, sizeof *strip);
    const bool ok =
        strip && allocate(swath)
            ? fill_blocks(swath, strip, stride, read, user, error)
            : tw_fail(error, TW_ERROR_LIMIT, "out of memory for geolocation arrays of %d by %d",
                      columns, rows);
    VSIFree(strip);
    if (!ok) {
        tw_swath_destroy(swath);
        return NULL;
    }
    for (int i = 1; i <= swath->top; i++)
        fill_level(&swath->levels[i], &swath->levels[i - 1]);
    return swath;
}

void tw_swath_destroy(tw_swath *swath)
{
    if (!swath)
        return;
    for (int i = 0; i <= swath->top; i++)
        VSIFree(swath->levels[i].balls);
    VSIFree(swath->blocks);
    VSIFree(swath->nodes);
    CPLFree(swath);
}

bool tw_swath_is_empty(const tw_swath *swath)
{
    return swath->levels[swath->top].balls->radius < 0;
}

bool tw_swath_is_rough(const tw_swath *swath)
{
    return swath->is_rough;
}

tw_vector tw_swath_place(const tw_swath *swath, tw_point index)
{
    if (!(index.x >= 0 && index.x <= swath->columns - 1 && index.y >= 0 &&
          index.y <= swath->rows - 1))
        return (tw_vector){NAN, NAN, NAN};
    const int column = (int)fmin(index.x / swath->side, swath->levels->columns - 1);
    const int row = (int)fmin(index.y / swath->side, swath->levels->rows - 1);
    return tw_swath_block_place(
        &swath->blocks[index_at(swath->levels, column, row)],
        (tw_point){index.x - column * swath->side, index.y - row * swath->side});
}

static inline bool may_hold(const level *within, int column, int row, tw_vector place)
{
    if (column >= within->columns || row >= within->rows)
        return false;
    const ball *round = &within->balls[index_at(within, column, row)];
    const tw_vector offset = tw_combine(1, place, -1, round->centre);
    return tw_dot(offset, offset) <= round->radius * fabs(round->radius);
}

static void search(const tw_swath *swath, int height, int column, int row, tw_vector place,
                   tw_swath_match *match)
{
    if (height == 0) {
        const tw_swath_block *block = &swath->blocks[index_at(swath->levels, column, row)];
        if (tw_swath_block_find(block, place, match))
            match->index = (tw_point){match->index.x + column * swath->side,
                                      match->index.y + row * swath->side};
        return;
    }
    for (int i = 0; i < 4 && match->miss > 0; i++)
        if (may_hold(&swath->levels[height - 1], 2 * column + i % 2, 2 * row + i / 2, place))
            search(swath, height - 1, 2 * column + i % 2, 2 * row + i / 2, place, match);
}

tw_point tw_swath_find(const tw_swath *swath, tw_vector place)
{
    tw_swath_match match = {{NAN, NAN}, INFINITY};
    if (may_hold(&swath->levels[swath->top], 0, 0, place))
        search(swath, swath->top, 0, 0, place, &match);
    return match.index;
}

static bool is_missing(const tw_swath_block *block, int column, int row)
{
    return column >= 0 && column <= block->side && row >= 0 && row <= block->side &&
           tw_swath_block_node(block, column, row).x == TW_MISSING_NODE;
}

/* `left` and `top` number the block's first node. */
static void visit_block(const tw_swath *swath, const tw_swath_block *block, int left, int top,
                        void (*visit)(void *user, tw_vector node), void *user)
{
    for (int row = 0; row <= block->side; row++)
        for (int column = 0; column <= block->side; column++) {
            const tw_swath_node node = tw_swath_block_node(block, column, row);
            const bool on_edge =
                left + column == 0 || left + column == swath->columns - 1 || top + row == 0 ||
                top + row == swath->rows - 1 || is_missing(block, column - 1, row) ||
                is_missing(block, column + 1, row) || is_missing(block, column, row - 1) ||
                is_missing(block, column, row + 1);
            if (on_edge && node.x != TW_MISSING_NODE)
                visit(user, tw_swath_block_unproject(block, (tw_point){node.x, node.y}));
        }
}

void tw_swath_visit_edge(const tw_swath *swath, void (*visit)(void *user, tw_vector node),
                         void *user)
{
    const level *blocks = swath->levels;
    for (int row = 0; row < blocks->rows; row++)
        for (int column = 0; column < blocks->columns; column++) {
            const size_t index = index_at(blocks, column, row);
            const bool inner =
                column > 0 && column < blocks->columns - 2 && row > 0 && row < blocks->rows - 2;
            if (blocks->balls[index].radius >= 0 && (swath->is_rough || !inner))
                visit_block(swath, &swath->blocks[index], column * swath->side, row * swath->side,
                            visit, user);
        }
}
