/* The inverse of a map that one function of one variable describes: a pseudocylindrical one
 * (y from latitude) or an azimuthal one (radius from distance). */
#ifndef TW_PROJECTION_INVERSE_UNIVARIATE_H
#define TW_PROJECTION_INVERSE_UNIVARIATE_H

#include "projection/projection.h"

typedef struct tw_profile tw_profile;

/* Tries the kernel for either form. NULL if it has neither. */
tw_profile *tw_profile_create(const tw_projection *projection);
void tw_profile_destroy(tw_profile *profile);

/* Like a kernel's inverse. A point off the map gets a place on the rim. */
void tw_profile_solve(const tw_profile *profile, size_t count, double *x, double *y);

#endif
