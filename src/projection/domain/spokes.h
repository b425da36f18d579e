/* How far a domain extends from its centre. */
#ifndef TW_PROJECTION_DOMAIN_SPOKES_H
#define TW_PROJECTION_DOMAIN_SPOKES_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* How far each of up to TW_CHUNK spokes (see tw_domain_spoke) runs inside the domain. */
void tw_domain_reaches(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                       const double *turn, double *reach);

#endif
