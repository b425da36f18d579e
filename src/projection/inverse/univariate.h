/* The inverse of a map that one function of one variable describes: a pseudocylindrical one
 * (y from latitude) or an azimuthal one (radius from distance). */
#ifndef TW_PROJECTION_INVERSE_UNIVARIATE_H
#define TW_PROJECTION_INVERSE_UNIVARIATE_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

typedef struct tw_univariate tw_univariate;

/* Tries the kernel for either form. NULL if it has neither. Both must outlive the result. */
tw_univariate *tw_univariate_create(const tw_kernel *kernel, const tw_domain *domain);
void tw_univariate_destroy(tw_univariate *univariate);

/* Like a kernel's inverse. A point off the map gets a place on the rim. */
void tw_univariate_solve(const tw_univariate *univariate, size_t count, double *x, double *y);

#endif
