/* Mending PROJ's Nicolosi Globular projection, which folds over itself near the poles. */
#ifndef TW_PROJECTION_KERNELS_NICOLOSI_H
#define TW_PROJECTION_KERNELS_NICOLOSI_H

#include "base/box.h"

/* Places are in degrees from the central meridian and the equator. */

/* Whether the image of a place differs from PROJ's. */
bool tw_nicolosi_is_corner(tw_point place);

/* In radii. */
tw_point tw_nicolosi_image(tw_point place);

#endif
