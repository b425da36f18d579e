/* A grid of nodes on the sphere, and the search for the cell that holds a point.
 *
 * The grid is cut into blocks. Each keeps its nodes on a stereographic plane of its own, so 180°
 * and the poles are places like any other, and 16 bits hold a coordinate to 1/1000 of a cell. */
#ifndef TW_VIEW_GEOREFERENCE_SWATH_H
#define TW_VIEW_GEOREFERENCE_SWATH_H

#include <stddef.h>

#include "base/box.h"
#include "base/sphere.h"
#include "base/status.h"

/* Threads may share one. */
typedef struct tw_swath tw_swath;

/* Fills in one row of nodes, as unit vectors; NaN for a node that is missing. */
typedef bool tw_node_reader(void *user, int row, tw_vector *nodes, tw_error *error);

/* Reads each row once, in order. There must be at least 2 by 2 nodes. */
tw_swath *tw_swath_create(int columns, int rows, tw_node_reader *read, void *user, tw_error *error);
void tw_swath_destroy(tw_swath *swath);

/* Whether no cell has all four of its nodes. */
bool tw_swath_is_empty(const tw_swath *swath);

/* Whether nodes are missing, or their spacing jumps, as it does between a scanner's sweeps. */
bool tw_swath_is_rough(const tw_swath *swath);

/* The place at a fractional column and row, by bilinear interpolation. NaN beside a missing node.
 */
tw_vector tw_swath_place(const tw_swath *swath, tw_point index);

/* The fractional column and row of a place, or NaN. Where cells overlap, always the same one. */
tw_point tw_swath_find(const tw_swath *swath, tw_vector place);

/* Calls `visit` with each node that is on the grid's border or beside a missing one. */
void tw_swath_visit_edge(const tw_swath *swath, void (*visit)(void *user, tw_vector node),
                         void *user);

#endif
