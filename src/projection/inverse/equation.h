/* The problem that every method of inversion solves: which place has a given image? */
#ifndef TW_PROJECTION_INVERSE_EQUATION_H
#define TW_PROJECTION_INVERSE_EQUATION_H

#include "base/plane.h"
#include "projection/domain/jacobian.h"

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

#define TW_NO_ROOT ((tw_root){{NAN, NAN}, INFINITY, false})

/* A residual that no step can reduce, and one that is only rounding. */
#define TW_ROUNDING_RESIDUAL 5e-16
#define TW_EXACT_RESIDUAL 1e-13

/* A residual. A point this near the map is on it, as it may have been rounded: 6 mm. */
#define TW_ON_MAP 1e-9

/* An allowed residual above this, 6 cm on the Earth, is slack for points off the map. */
#define TW_LEAST_SLACK 1e-8

/* Radians: 0.03 mm on the Earth. A search ends when the next step would be shorter. */
#define TW_LAST_STEP 5e-12

/* Radians. A linear form says nothing about a longer step. */
#define TW_LONGEST_STEP 0.5

/* Radians. For central differences. */
#define TW_SLOPE_STEP 1e-6

/* A search ends after two steps that leave this share of the way to go, or more. */
#define TW_STALLED 0.9

/* Beyond this latitude a world map may be singular: its scale goes to zero or infinity. */
#define TW_SINGULAR_LATITUDE 89.9

/* The goal may be off the map by `slack`, in the kernel's units. */
tw_equation tw_equation_for(const tw_kernel *kernel, const tw_domain *domain, tw_point goal,
                            double slack);

/* The distance from an image to the goal, in radii of the globe. Far from the origin it is
 * relative, as rounding errors are. */
double tw_residual(const tw_equation *equation, tw_point image);

/* The length on the map of a residual of 1. */
double tw_residual_unit(const tw_equation *equation);

static inline tw_root tw_better_root(tw_root a, tw_root b)
{
    return b.residual < a.residual ? b : a;
}

/* NaN if its residual is more than is allowed. */
static inline tw_point tw_allowed_place(const tw_equation *equation, tw_root root)
{
    return root.residual <= equation->allowed ? root.place : (tw_point){NAN, NAN};
}

/* Steps are in radians east and north, as for tw_move. */
tw_point tw_moved(const tw_domain *domain, tw_point place, tw_point step);

/* What is left of a step when it stops at the box of a cut globe. */
tw_point tw_step_within_box(const tw_domain *domain, tw_point place, tw_point step);

/* Where the box stops one part of Newton's step, the other part is found again by least squares,
 * so that the step slides along the edge. */
tw_point tw_newton_step(const tw_equation *equation, const tw_linear_form *at, tw_point place);

#endif
