/* The ellipsoid and datum of those of our projections that are not confined to a sphere. */
#ifndef TW_PROJECTION_DEFINITION_ELLIPSOID_H
#define TW_PROJECTION_DEFINITION_ELLIPSOID_H

#include "projection/definition/build.h"

/* Sets the projection's radius, eccentricity and datum, and appends them to the canonical string.
 * The default is WGS 84. As in PROJ, +R asks for a sphere whatever else is given. But a mix gives
 * +R to every parent, so there it sets only the size. */
bool tw_ellipsoid_read(tw_projection *projection, tw_build *build, tw_error *error);

#endif
