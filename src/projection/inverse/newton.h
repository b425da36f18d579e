/* From a guess to the place that a kernel maps to a goal, or as near as the domain allows. */
#ifndef TW_PROJECTION_INVERSE_NEWTON_H
#define TW_PROJECTION_INVERSE_NEWTON_H

#include "projection/inverse/equation.h"

/* Whether a step of so many radians, which is the share `shrinkage` of the one before, leaves too
 * little to be worth another. */
bool tw_is_last_step(double length, double shrinkage);

/* Newton's method: a few evaluations from a good guess, which may be outside the domain. */
tw_root tw_newton(const tw_equation *equation, tw_point guess);

#endif
