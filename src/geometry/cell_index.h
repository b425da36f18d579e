/* A coarse grid over an area, which says at once where most small boxes lie. */
#ifndef TW_GEOMETRY_CELL_INDEX_H
#define TW_GEOMETRY_CELL_INDEX_H

#include "geometry/edges.h"

typedef enum {
    TW_ASTRIDE, /* an edge may pass through it */
    TW_INSIDE,
    TW_OUTSIDE
} tw_position;

/* Threads may share one. */
typedef struct {
    tw_box bounds;
    tw_point cells_per_unit;
    unsigned char *cells; /* a tw_position each; NULL if there are too few edges to gain from it */
} tw_cell_index;

/* `bounds` are those of the edges. */
tw_cell_index tw_cell_index_build(const tw_edges *edges, tw_box bounds);
void tw_cell_index_free(tw_cell_index *index);

/* TW_ASTRIDE whenever the edges must be asked. */
tw_position tw_cell_index_locate(const tw_cell_index *index, tw_box box);

#endif
