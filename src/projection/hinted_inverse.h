/* The inverse of a projection, for a caller that knows roughly where the places are. */
#ifndef TW_PROJECTION_HINTED_INVERSE_H
#define TW_PROJECTION_HINTED_INVERSE_H

#include "projection/projection.h"

/* Whether it has no formula, and so takes many times as long as the way out. */
bool tw_inverse_is_searched(const tw_projection *projection);

/* tw_inverse_near, but quicker where that would have to search. Each hint is a place in the
 * domain's chart, or NaN. A wrong one costs only time. */
void tw_inverse_hinted(const tw_projection *projection, double slack, size_t count,
                       const tw_point *hints, double *x, double *y);

#endif
