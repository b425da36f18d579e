/* Where a mix's weight changes within kilometres, that strip of ground may be stretched far across
 * the map. A mesh takes it for a tear, and Newton's method steps over it. */
#ifndef TW_PROJECTION_INVERSE_THIN_ZONES_H
#define TW_PROJECTION_INVERSE_THIN_ZONES_H

#include "projection/inverse/equation.h"

/* Threads may share one. */
typedef struct tw_thin_zones tw_thin_zones;

/* NULL if the domain has none. */
tw_thin_zones *tw_thin_zones_create(const tw_kernel *kernel, const tw_domain *domain);
void tw_thin_zones_destroy(tw_thin_zones *zones);

/* The best root within any of them. */
tw_root tw_thin_zones_solve(const tw_thin_zones *zones, const tw_equation *equation);

#endif
