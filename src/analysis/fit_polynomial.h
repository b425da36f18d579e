/* Fitting the polynomial of an optimal or a conformal projection. */
#ifndef TW_ANALYSIS_FIT_POLYNOMIAL_H
#define TW_ANALYSIS_FIT_POLYNOMIAL_H

#include "analysis/basis.h"
#include "analysis/search.h"

typedef struct {
    const tw_paths *region;
    const tw_projection *azimuthal; /* the projection with no polynomial, and no placement */
    double region_radius;           /* radians round its centre */
    int degree;
    tw_criterion criterion;
    double freedom; /* as in tw_basis_problem */
    const tw_feedback *feedback;
} tw_polynomial_fit;

/* Each sets the coefficients of `map`, and gives the size of the distortion that is left. */
bool tw_fit_optimal(const tw_polynomial_fit *fit, tw_fitted *map, double *distortion,
                    tw_error *error);
bool tw_fit_conformal(const tw_polynomial_fit *fit, tw_fitted *map, double *distortion,
                      tw_error *error);

/* The least distortion that is told from none: tw_jacobians is good to about this. */
#define TW_LEAST_DISTORTION 1e-10

/* From an image in the azimuthal map to the polynomial's (x, y). */
static inline tw_point tw_polynomial_argument(const tw_projection *azimuthal, tw_point image)
{
    const double unit = tw_projection_fitted(azimuthal)->unit * tw_projection_radius(azimuthal);
    return (tw_point){image.x / unit, image.y / unit};
}

#endif
