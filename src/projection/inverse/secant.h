/* The quick way back from the map, for the points for which a mesh has an estimate. */
#ifndef TW_PROJECTION_INVERSE_SECANT_H
#define TW_PROJECTION_INVERSE_SECANT_H

#include "projection/inverse/mesh.h"

/* Replaces up to TW_CHUNK goals with their places in the domain. One becomes NaN if it is off the
 * map, or only a search could find it. It takes about three evaluations of the kernel for each. */
void tw_secant_solve(const tw_kernel *kernel, const tw_domain *domain, const tw_mesh *mesh,
                     size_t count, double *x, double *y);

#endif
