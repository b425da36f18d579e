/* From a guess to the place that a kernel maps to a goal, or as near as the domain allows. */
#ifndef TW_PROJECTION_INVERSE_NEWTON_H
#define TW_PROJECTION_INVERSE_NEWTON_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

typedef struct {
    const tw_kernel *kernel;
    const tw_domain *domain;
    tw_point goal;
    double allowed; /* the greatest residual that is of any use */
} tw_equation;

typedef struct {
    tw_point place;
    double residual; /* infinite if no place of the domain was found */
    bool settled;    /* no other method would do better from the same guess */
} tw_root;

/* A residual that is only rounding. */
#define TW_EXACT_RESIDUAL 1e-13

/* A residual that no step can reduce. */
#define TW_ROUNDING_RESIDUAL 5e-16

/* The distance from an image to the goal, in radii of the globe. Far from the origin it is
 * relative, as rounding errors are. */
double tw_residual(const tw_equation *equation, tw_point image);

/* Whether a step of so many radians, which is the share `shrinkage` of the one before, leaves too
 * little to be worth another. */
bool tw_is_last_step(double length, double shrinkage);

/* Newton's method: a few evaluations from a good guess, which may be outside the domain. */
tw_root tw_newton(const tw_equation *equation, tw_point guess);

/* Takes only steps that stay in the domain and come nearer. It is ten times slower, but copes
 * with tears, with rims beyond which the kernel has no answer, and with singular points. */
tw_root tw_descend(const tw_equation *equation, tw_point start);

/* No step reaches the pole of a cut globe, so it is tried apart, with Newton's method along it.
 * Replaces `*best` unless that is better by more than rounding. */
void tw_try_pole(const tw_equation *equation, tw_root *best);

#endif
