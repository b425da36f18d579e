/* At the end of a tear a map may have infinite scale, as tpeqd, tcea and spilhaus do. No iteration
 * can follow it there. */
#ifndef TW_PROJECTION_DOMAIN_SINGULAR_ENDS_H
#define TW_PROJECTION_DOMAIN_SINGULAR_ENDS_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* Leaves out a small circle round each such place, as long as the domain has room for rims. */
void tw_avoid_singular_ends(const tw_kernel *kernel, tw_domain *domain);

#endif
