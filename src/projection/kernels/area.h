/* The area of a whole map, to about eleven digits. */
#ifndef TW_PROJECTION_KERNELS_AREA_H
#define TW_PROJECTION_KERNELS_AREA_H

#include "projection/internal.h"

/* The domain's area on the unit sphere, divided by the area of its image under the kernel. */
double tw_area_ratio(const tw_kernel *kernel, const tw_domain *domain);

/* The same for a kernel that may fold within the domain, over the part described in walk.h. NaN if
 * that is next to nothing, as when the centre is on a fold. */
double tw_area_ratio_before_folds(const tw_kernel *kernel, const tw_domain *domain);

/* Those follow the outer edge alone, whose image may enclose next to nothing if a slit runs beside
 * it. This returns `ratio`, or else the true one if that is absurdly far from it. */
double tw_area_ratio_checked(const tw_kernel *kernel, const tw_domain *domain, double ratio);

#endif
