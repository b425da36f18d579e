/* A zone of a mix that is narrower than the steps of the walk in walk.h, and so could hide a fold
 * from it. As there, the coordinates in stored files depend on these numbers. */
#ifndef TW_PROJECTION_KERNELS_ZONE_H
#define TW_PROJECTION_KERNELS_ZONE_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"
#include "projection/kernels/weight.h"

/* If `weight` is such a zone and the map folds in it, ends `domain` where the zone starts. */
void tw_stop_at_folding_zone(const tw_kernel *kernel, tw_domain *domain, const tw_weight *weight,
                             int measure, double meridian);

#endif
