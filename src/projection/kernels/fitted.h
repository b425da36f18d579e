/* The projections that are fitted to a region: an azimuthal projection, and then a polynomial.
 * docs/projections/optimal.md gives the equations. */
#ifndef TW_PROJECTION_KERNELS_FITTED_H
#define TW_PROJECTION_KERNELS_FITTED_H

#include <stddef.h>

#include <triwarp/projection.h>

#include "base/box.h"
#include "base/sphere.h"

enum {
    TW_FITTED_USUAL_DEGREE = 6,
    TW_FITTED_MOST_DEGREE = 12,
    TW_FITTED_MOST_TERMS = TW_FITTED_MOST_DEGREE * (TW_FITTED_MOST_DEGREE + 3) / 2
};

/* Degrees. Towards the antipode both azimuthal projections stretch without limit. */
#define TW_FITTED_MOST_RANGE 150.0

/* (x, y) is the azimuthal image, in units of `unit`, and the map is `unit` times (u, v). */
typedef struct tw_fitted {
    bool conformal;
    int degree;
    /* The coefficients of x, y, x², xy, y², x³... in u and in v. If conformal, the real and the
     * imaginary parts of those of z, z², z³..., where z = x + iy and the map is u + iv. */
    double u[TW_FITTED_MOST_TERMS], v[TW_FITTED_MOST_TERMS];
    double lon_0, lat_0;
    double unit;        /* the radius of the image of +range on the unit sphere */
    double range;       /* degrees: the radius of the domain */
    double disc_radius; /* of the disc in (x, y) that holds the domain; about 1 */

    /* The conformal map goes by way of the conformal sphere; for the other these are 0, 0 and 1. */
    double e2;            /* the square of the eccentricity */
    int series_terms;     /* e2 to this power is lost in rounding */
    double sphere_radius; /* that makes the scale true at the centre, in equatorial radii */
    tw_frame centre;      /* on that sphere */

    tw_point factor, offset; /* of the similarity that follows, as in tw_similarity */
} tw_fitted;

/* The derivatives of u and v by x and y. */
typedef struct {
    double ux, uy, vx, vy;
} tw_derivatives;

static inline size_t tw_fitted_term_count(bool conformal, int degree)
{
    return (size_t)(conformal ? degree : degree * (degree + 3) / 2);
}

/* Where the coefficient of xⁱyʲ is, if the map is not conformal. */
static inline size_t tw_fitted_term(int i, int j)
{
    return (size_t)((i + j) * (i + j + 1) / 2 + j - 1);
}

/* NULL unless the projection is optimal or conformal. It may still have a Möbius step. */
const tw_fitted *tw_projection_fitted(const tw_projection *projection);

/* Works in place, between degrees and the plane of the unit sphere. The inverse gives NaN beyond
 * the disc, and where its iteration does not converge. */
typedef void tw_fitted_loop(const tw_fitted *fitted, size_t count, double *x, double *y);

/* From (x, y) to the least rate at which (u, v) moves along any line through it, into `x`. */
typedef void tw_fitted_growth_loop(const tw_fitted *fitted, size_t count, double *x,
                                   const double *y);

typedef struct {
    tw_fitted_loop *forward, *inverse;
    tw_fitted_growth_loop *least_growth;
} tw_fitted_loops;

extern const tw_fitted_loops tw_fitted_loops_baseline, tw_fitted_loops_avx2, tw_fitted_loops_avx512;

#endif
