/* The careful way back from the map, for one point that the quick ways have missed. */
#ifndef TW_PROJECTION_INVERSE_SEARCH_H
#define TW_PROJECTION_INVERSE_SEARCH_H

#include "projection/inverse/equation.h"
#include "projection/inverse/mesh.h"

/* Tries the estimate, and then several guesses, since the best may be across a tear or a gap. */
tw_root tw_search_mesh(const tw_mesh *mesh, const tw_equation *equation,
                       const tw_estimate *estimate);

/* From a place near the answer. NaN if that leads to none. */
tw_point tw_follow_hint(const tw_equation *equation, tw_point hint);

#endif
