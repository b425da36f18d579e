/* The quick way back from the map, for many points at once, where it is smooth. */
#ifndef TW_PROJECTION_INVERSE_SECANT_H
#define TW_PROJECTION_INVERSE_SECANT_H

#include "projection/inverse/cell.h"

/* Replaces up to TW_CHUNK goals by their places, with about three evaluations of the kernel for
 * each. A place is NaN if its estimate is not regular, or leads to none in the domain. */
void tw_secant_solve(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                     const tw_estimate *estimates, double *x, double *y);

/* The same from a place near each answer, with about four. A hint may be NaN. */
void tw_secant_follow(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                      const tw_point *hints, double *x, double *y);

#endif
