/* The area of a whole map, to about eleven digits, or four if it was cut back at a fold. */
#ifndef TW_PROJECTION_KERNELS_AREA_H
#define TW_PROJECTION_KERNELS_AREA_H

#include "projection/internal.h"

/* The domain's area on the unit sphere, divided by the area of its image under the kernel. */
double tw_area_ratio(const tw_projection *projection);

#endif
