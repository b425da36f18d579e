#include "projection/domain/cut_back.h"

#include <stdint.h>

#include "base/array.h"
#include "base/sphere.h"
#include "projection/kernels/kernel.h"

enum {
    COLUMNS = TW_NODE_COLUMNS,
    ROWS = TW_NODE_ROWS,
    BLOCK = 2 * TW_NODES_PER_DEGREE, /* cells along the side of a block */
    BLOCK_COLUMNS = (COLUMNS - 1) / BLOCK,
    BLOCK_ROWS = (ROWS - 1) / BLOCK,
    HALVINGS = 3, /* of a cell's edge, to find where the verdict changes */
    OVERHANG = 2  /* nodes kept beyond another rim, so that it stays the one that counts */
};

/* Nodes are tested this many degrees to one side, since maps often have a join or a special
 * formula on a round meridian or parallel. */
static const tw_point TEST_OFFSET = {0.013, 0.017};

/* The least share of the globe that is worth a piece of the map to itself. */
static const double LEAST_PIECE = 0.01;

/* If the piece round the centre has less than this share, all other large ones are kept. */
static const double SMALL_MAP = 0.1;

typedef struct {
    int column, row;
} node;

typedef struct {
    tw_level_set *set;
    tw_place_test test;
    bool faults_known; /* all the faulty regions are, so the judge is not needed */
    uint8_t verdict[ROWS][COLUMNS];
    bool kept[ROWS][COLUMNS];
    bool reached[BLOCK_ROWS][BLOCK_COLUMNS]; /* the block's corners are tested */
    bool opened[BLOCK_ROWS][BLOCK_COLUMNS];  /* all of its nodes are to be */
    node queue[ROWS * COLUMNS];              /* of blocks, and later of nodes */
    size_t queued;
    double row_width[ROWS]; /* the cosine of the latitude */
} grid;

void tw_places_add(tw_places *places, tw_point place)
{
    places->items = tw_grow(places->items, places->count, sizeof *places->items);
    places->items[places->count++] = place;
}

void tw_places_free(tw_places *places)
{
    CPLFree(places->items);
    *places = (tw_places){0};
}

static tw_verdict verdict_at(const grid *nodes, node at)
{
    const bool on_grid = at.column >= 0 && at.column < COLUMNS && at.row >= 0 && at.row < ROWS;
    return on_grid ? (tw_verdict)nodes->verdict[at.row][at.column] : TW_PLACE_UNTESTED;
}

static tw_point tested_place(const grid *nodes, node at)
{
    const tw_point place = tw_level_set_node(nodes->set, at.column, at.row);
    return (tw_point){place.x + (at.column < COLUMNS - 1 ? TEST_OFFSET.x : -TEST_OFFSET.x),
                      place.y + (at.row < ROWS - 1 ? TEST_OFFSET.y : -TEST_OFFSET.y)};
}

/* Tests those of the nodes from `first` to `last`, in steps of `stride`, that have no verdict. */
static void test_nodes(grid *nodes, node first, node last, int stride)
{
    _Static_assert(BLOCK_COLUMNS < (int)TW_CHUNK, "a row of block corners is tested in one call");
    node untested[TW_CHUNK];
    tw_point places[TW_CHUNK];
    size_t count = 0;
    for (int row = first.row; row <= last.row; row += stride)
        for (int column = first.column; column <= last.column; column += stride)
            if (nodes->verdict[row][column] == TW_PLACE_UNTESTED) {
                untested[count] = (node){column, row};
                places[count] = tested_place(nodes, untested[count]);
                count++;
            }
    tw_verdict verdicts[TW_CHUNK];
    if (count > 0 && !nodes->faults_known)
        nodes->test.judge(nodes->test.context, count, places, verdicts);
    for (size_t i = 0; nodes->faults_known && i < count; i++)
        verdicts[i] =
            tw_domain_holds(nodes->test.domain, places[i]) ? TW_PLACE_SOUND : TW_PLACE_OUTSIDE;
    for (size_t i = 0; i < count; i++)
        nodes->verdict[untested[i].row][untested[i].column] = (uint8_t)verdicts[i];
}

/* Returns whether any is faulty. */
static bool test_block_corners(grid *nodes)
{
    bool faulty = false;
    for (int row = 0; row < ROWS; row += BLOCK) {
        test_nodes(nodes, (node){0, row}, (node){COLUMNS - 1, row}, BLOCK);
        for (int column = 0; column < COLUMNS; column += BLOCK)
            faulty |= nodes->verdict[row][column] == TW_PLACE_FAULTY;
    }
    return faulty;
}

static node corner_of(node block)
{
    return (node){block.column * BLOCK, block.row * BLOCK};
}

/* A bit for each verdict that a node of the block has. */
static unsigned verdicts_in(const grid *nodes, node block)
{
    const node first = corner_of(block);
    unsigned found = 0;
    for (int row = first.row; row <= first.row + BLOCK; row++)
        for (int column = first.column; column <= first.column + BLOCK; column++)
            found |= 1U << nodes->verdict[row][column];
    return found & ~(1U << TW_PLACE_UNTESTED);
}

static bool is_closed(const grid *nodes, node block)
{
    return block.column >= 0 && block.column < BLOCK_COLUMNS && block.row >= 0 &&
           block.row < BLOCK_ROWS && !nodes->opened[block.row][block.column];
}

static void test_block(grid *nodes, node block, int stride)
{
    const node first = corner_of(block);
    test_nodes(nodes, first, (node){first.column + BLOCK, first.row + BLOCK}, stride);
}

/* Queues a block if it is new, and again when it is opened because its verdicts differ. */
static void reach_block(grid *nodes, node block, bool holds_fault)
{
    const bool is_new = !nodes->reached[block.row][block.column];
    if (is_new)
        test_block(nodes, block, BLOCK);
    const unsigned found = verdicts_in(nodes, block);
    const bool opens = (found & (found - 1)) || (holds_fault && found != 1U << TW_PLACE_FAULTY);
    nodes->reached[block.row][block.column] = true;
    nodes->opened[block.row][block.column] = opens;
    if (is_new || opens)
        nodes->queue[nodes->queued++] = block;
}

static node beside(node at, int side)
{
    static const node steps[4] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return (node){at.column + steps[side].column, at.row + steps[side].row};
}

/* Goes on from the queued blocks to those beside them, or to those that share a faulty node. */
static void spread(grid *nodes, bool only_faults)
{
    for (size_t i = 0; i < nodes->queued; i++) {
        const node block = nodes->queue[i];
        if (nodes->opened[block.row][block.column])
            test_block(nodes, block, 1);
        for (int side = 0; side < 4; side++) {
            const node next = beside(block, side);
            if (is_closed(nodes, next) &&
                (!only_faults || verdicts_in(nodes, next) & 1U << TW_PLACE_FAULTY))
                reach_block(nodes, next, false);
        }
    }
    nodes->queued = 0;
}

/* Follows each change of verdict from block to block, and gives the rest that of their block. */
static void test_near_changes(grid *nodes, const tw_places *faults)
{
    for (size_t i = 0; i < faults->count; i++) {
        const double east = tw_wrap_longitude(faults->items[i].x - nodes->set->meridian);
        const node block = {(int)((east + 180) * TW_NODES_PER_DEGREE) / BLOCK,
                            (int)((faults->items[i].y + 90) * TW_NODES_PER_DEGREE) / BLOCK};
        if (is_closed(nodes, block))
            reach_block(nodes, block, true);
    }
    spread(nodes, true);
    if (nodes->test.domain) {
        nodes->faults_known = true;
        test_block_corners(nodes);
    }
    for (int row = 0; row < BLOCK_ROWS; row++)
        for (int column = 0; column < BLOCK_COLUMNS; column++)
            if (is_closed(nodes, (node){column, row})) {
                nodes->reached[row][column] = true;
                reach_block(nodes, (node){column, row}, false);
            }
    spread(nodes, false);
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            if (nodes->verdict[row][column] == TW_PLACE_UNTESTED)
                nodes->verdict[row][column] =
                    nodes->verdict[row - row % BLOCK][column - column % BLOCK];
}

/* The last faulty place on the way to a sound one. */
static tw_point find_change(const grid *nodes, tw_point faulty, tw_point sound)
{
    for (int halving = 0; halving < HALVINGS; halving++) {
        const tw_point middle = {(faulty.x + sound.x) / 2, (faulty.y + sound.y) / 2};
        tw_verdict verdict;
        nodes->test.judge(nodes->test.context, 1, &middle, &verdict);
        if (verdict == TW_PLACE_FAULTY)
            faulty = middle;
        else
            sound = middle;
    }
    return faulty;
}

/* Adds places along the edge of the faulty part. */
static void outline_faults(const grid *nodes, tw_places *faults)
{
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++) {
            const node at = {column, row};
            for (int side = 0; nodes->verdict[row][column] == TW_PLACE_FAULTY && side < 4; side++) {
                const node next = beside(at, side);
                if (verdict_at(nodes, next) == TW_PLACE_SOUND)
                    tw_places_add(faults, find_change(nodes, tested_place(nodes, at),
                                                      tested_place(nodes, next)));
                else if (verdict_at(nodes, next) != TW_PLACE_FAULTY)
                    tw_places_add(faults, tested_place(nodes, at));
            }
        }
}

/* The margin is in degrees on the chart, which near a pole is no width on the ground. So a fault
 * that comes within the margin of a pole takes all of that pole with it. */
static void add_faulty_poles(const tw_level_set *set, tw_places *faults)
{
    bool faulty[2] = {false, false}; /* south, north */
    for (size_t i = 0; i < faults->count; i++)
        faulty[faults->items[i].y > 0] |= fabs(faults->items[i].y) > 90 - TW_EXCLUDED_MARGIN;
    for (int pole = 0; pole < 2; pole++)
        for (int column = 0; faulty[pole] && column < COLUMNS; column++) {
            const tw_point place = tw_level_set_node(set, column, pole * (ROWS - 1));
            tw_places_add(faults, (tw_point){place.x, place.y - copysign(TEST_OFFSET.y, place.y)});
        }
}

/* The sound node of at least some height that is nearest to a place. Column -1 if there is none. */
static node nearest_node(const grid *nodes, tw_point place, float least_height)
{
    double cosines[COLUMNS];
    for (int column = 0; column < COLUMNS; column++)
        cosines[column] = cos((tested_place(nodes, (node){column, 0}).x - place.x) * TW_DEGREE);
    node nearest = {-1, -1};
    double greatest_cosine = -2;
    for (int row = 0; row < ROWS; row++) {
        const double lat = tested_place(nodes, (node){0, row}).y * TW_DEGREE;
        const double sines = sin(lat) * sin(place.y * TW_DEGREE);
        const double width = cos(lat) * cos(place.y * TW_DEGREE);
        for (int column = 0; column < COLUMNS; column++)
            if (nodes->verdict[row][column] == TW_PLACE_SOUND &&
                nodes->set->height[row][column] >= least_height &&
                sines + width * cosines[column] > greatest_cosine) {
                greatest_cosine = sines + width * cosines[column];
                nearest = (node){column, row};
            }
    }
    return nearest;
}

static void keep(grid *nodes, node at, tw_verdict wanted)
{
    if (!nodes->set->cut)
        at.column = (at.column + COLUMNS) % COLUMNS;
    if (verdict_at(nodes, at) != wanted || nodes->kept[at.row][at.column] ||
        nodes->set->height[at.row][at.column] <= 0)
        return;
    nodes->kept[at.row][at.column] = true;
    nodes->queue[nodes->queued++] = at;
}

/* A flood fill. Returns the share of the globe that it adds. */
static double keep_piece(grid *nodes, node start)
{
    const size_t first = nodes->queued;
    double width = 0;
    keep(nodes, start, TW_PLACE_SOUND);
    for (size_t i = first; i < nodes->queued; i++) {
        width += nodes->row_width[nodes->queue[i].row];
        for (int side = 0; side < 4; side++)
            keep(nodes, beside(nodes->queue[i], side), TW_PLACE_SOUND);
    }
    return width * TW_PI / (2.0 * COLUMNS * ROWS);
}

/* The nodes of a small piece stay marked, but leave the queue. */
static void keep_large_pieces(grid *nodes)
{
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++) {
            const size_t first = nodes->queued;
            if (nodes->kept[row][column] || keep_piece(nodes, (node){column, row}) >= LEAST_PIECE)
                continue;
            for (; nodes->queued > first; nodes->queued--) {
                const node at = nodes->queue[nodes->queued - 1];
                nodes->set->height[at.row][at.column] = -TW_EXCLUDED_MARGIN;
            }
        }
}

static void keep_connected(grid *nodes, node start)
{
    for (int row = 0; row < ROWS; row++)
        nodes->row_width[row] = cos(tw_level_set_node(nodes->set, 0, row).y * TW_DEGREE);
    nodes->queued = 0;
    if (keep_piece(nodes, start) < SMALL_MAP || nodes->test.keeps_pieces)
        keep_large_pieces(nodes);
    size_t done = 0;
    for (int layer = 0; layer <= OVERHANG; layer++)
        for (const size_t end = nodes->queued; done < end; done++)
            for (int side = 0; side < 4; side++)
                keep(nodes, beside(nodes->queue[done], side), TW_PLACE_OUTSIDE);
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            if (!nodes->kept[row][column] && nodes->set->height[row][column] > 0)
                nodes->set->height[row][column] = -TW_EXCLUDED_MARGIN;
}

static void keep_round_centre(grid *nodes, tw_point *centre)
{
    tw_point place = *centre;
    tw_level_set_filter(nodes->set, 1, &place.x, &place.y);
    const bool lost = isnan(place.x);
    const node start = nearest_node(nodes, *centre, lost ? TW_FULL_HEIGHT : TW_EXCLUDED_MARGIN);
    if (start.column < 0) {
        *centre = (tw_point){NAN, NAN};
        return;
    }
    keep_connected(nodes, start);
    tw_level_set_join_edges(nodes->set);
    tw_level_set_filter(nodes->set, 1, &place.x, &place.y);
    if (isnan(place.x))
        *centre = tested_place(nodes, start);
}

void tw_cut_back(tw_level_set *set, tw_place_test test, tw_places *faults, tw_point *centre)
{
    grid *nodes = CPLCalloc(1, sizeof *nodes);
    nodes->set = set;
    nodes->test = test;
    if ((!test.domain && test_block_corners(nodes)) || faults->count > 0) {
        test_near_changes(nodes, faults);
        outline_faults(nodes, faults);
        add_faulty_poles(set, faults);
        /* Only now may the set change, since the test depends on it. */
        for (size_t i = 0; i < faults->count; i++)
            tw_level_set_exclude(set, faults->items[i]);
        tw_level_set_join_edges(set);
        keep_round_centre(nodes, centre);
    }
    CPLFree(nodes);
}
