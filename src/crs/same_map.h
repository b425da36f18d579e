/* Telling whether two definitions are one map. */
#ifndef TW_CRS_SAME_MAP_H
#define TW_CRS_SAME_MAP_H

#include "projection/projection.h"

/* Whether they put the same places in the same spots, datums included. */
bool tw_is_same_map(const tw_projection *a, const tw_projection *b);

#endif
