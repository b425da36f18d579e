/* The inverse of Adams's World in a Square II, which PROJ finds only by a slow iteration. */
#ifndef TW_PROJECTION_KERNELS_ADAMS_H
#define TW_PROJECTION_KERNELS_ADAMS_H

#include "base/box.h"

/* In radii: half a side, which is the complete integral. */
#define TW_ADAMS_HALF_SIDE 1.8540746773013719

/* From the map of the unit sphere, standing on a corner, to degrees. NaN well outside the square.
 * PROJ's forward formula is a series, so the two agree only to about 1e-7 radii. */
tw_point tw_adams_square_place(tw_point image);

#endif
