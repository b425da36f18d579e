/* The part of a source that a box on the map can show. */
#ifndef TW_VIEW_VECTOR_SOURCE_WINDOW_H
#define TW_VIEW_VECTOR_SOURCE_WINDOW_H

#include "view/vector/layer.h"

/* A box in the source's coordinates that every feature meets whose image meets `box`. It is empty
 * if no such box is known, as when `box` reaches the rim. Hold the source's lock. */
tw_box tw_source_window(const tw_view_layer *layer, int column, tw_box box);

#endif
