/* One square block of a swath's cells, on the stereographic plane that touches its middle. */
#ifndef TW_VIEW_GEOREFERENCE_SWATH_BLOCK_H
#define TW_VIEW_GEOREFERENCE_SWATH_BLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/box.h"
#include "base/sphere.h"

enum {
    TW_LARGEST_BLOCK_SIDE = 32,
    TW_BLOCK_GROUPS = 4, /* a block has this many groups of cells along each side */
    TW_MISSING_NODE = UINT16_MAX
};

typedef struct {
    uint16_t x, y;
} tw_swath_node;

typedef struct {
    int side;             /* in cells; a multiple of TW_BLOCK_GROUPS */
    bool clockwise;       /* the way that most cells turn */
    tw_swath_node *nodes; /* side + 1 rows of side + 1 */
    tw_frame frame;
    tw_point origin; /* a node holds (its place on the plane - origin) * scale */
    double scale;
    struct {
        tw_swath_node low, high;
    } groups[TW_BLOCK_GROUPS * TW_BLOCK_GROUPS];
} tw_swath_block;

/* The cell that suits a place best so far. Start with an infinite `miss`. */
typedef struct {
    tw_point index;
    double miss; /* in cells; 0 ends the search */
} tw_swath_match;

/* Fills in a block whose `side` and `nodes` are set, from rows of `stride` places. Returns the
 * chord from `frame.up` within which the block can match a place, or -1 if it has no cells. */
double tw_swath_block_fill(tw_swath_block *block, const tw_vector *places, size_t stride);

static inline tw_swath_node tw_swath_block_node(const tw_swath_block *block, int column, int row)
{
    return block->nodes[row * (block->side + 1) + column];
}

/* Looks at the nodes from `first` to `last`, in columns and rows. */
bool tw_swath_block_is_rough(const tw_swath_block *block, const int first[2], const int last[2]);

/* From the units of the nodes to the sphere. */
tw_vector tw_swath_block_unproject(const tw_swath_block *block, tw_point point);

/* NaN beside a missing node. */
tw_vector tw_swath_block_place(const tw_swath_block *block, tw_point index);

/* Returns whether it improved the match, whose index then counts from this block's corner. */
bool tw_swath_block_find(const tw_swath_block *block, tw_vector place, tw_swath_match *match);

#endif
