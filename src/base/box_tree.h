/* A packed R-tree: boxes that are all known at the start, searched for those that meet another.
 * Unlike GDAL's quadtree it allocates nothing in a search, and copes with long, thin boxes. */
#ifndef TW_BASE_BOX_TREE_H
#define TW_BASE_BOX_TREE_H

#include <stddef.h>

#include "base/box.h"

/* Threads may share one. */
typedef struct tw_box_tree tw_box_tree;

/* Empty boxes are left out. */
tw_box_tree *tw_box_tree_create(const tw_box *boxes, size_t count);
void tw_box_tree_destroy(tw_box_tree *tree);

/* Gets the number of a box. Returns true to end the search. */
typedef bool tw_box_visitor(void *user, size_t index);

/* `box` must be finite, or NaN. Returns whether the visitor ended it. The order is the same for
 * every search. */
bool tw_box_tree_search(const tw_box_tree *tree, tw_box box, tw_box_visitor *visit, void *user);

#endif
