/* The inverse of any projection: the kernel's own where it has one, checked; otherwise a search. */
#ifndef TW_PROJECTION_INVERSE_SOLVER_H
#define TW_PROJECTION_INVERSE_SOLVER_H

#include "projection/internal.h"

tw_solver *tw_solver_create(const tw_projection *projection);
void tw_solver_destroy(tw_solver *solver);

/* From up to TW_CHUNK results of the kernel back to the chart; NaN off the map. A point that is off
 * it by up to `slack`, in the kernel's units, gets a place on or just beyond the rim. That takes a
 * search, so a kernel with a complete inverse ignores the slack. `hints` is NULL, or has for each
 * point a place near the answer or NaN. */
void tw_solve(tw_solver *solver, double slack, size_t count, const tw_point *hints, double *x,
              double *y);

#endif
