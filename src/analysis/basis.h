/* The unknowns of a polynomial fit, and the solver that finds them.
 *
 * The polynomial's derivatives are linear in its coefficients. Powers of x and y are nearly
 * dependent, though, so the unknowns are instead the weights of polynomials that are orthogonal
 * over the region. In those, the problem is well scaled for a quasi-Newton method. */
#ifndef TW_ANALYSIS_BASIS_H
#define TW_ANALYSIS_BASIS_H

#include <nlopt.h>

#include "base/status.h"
#include "projection/kernels/fitted.h"

typedef struct {
    bool conformal;
    int degree;
    double scale; /* with every unknown at 0, the polynomial only multiplies by this */
    double step;  /* a change of 1 in an unknown changes the distortion by about this */

    size_t count;     /* of unknowns */
    double *triangle; /* R of the QR factorisation, by columns */
    size_t rim_count; /* points at and near the edge of the unit disc */
    tw_derivatives *rim_rates;
    tw_derivatives *spoke_rates; /* the means along the lines from the centre to the edge */
} tw_basis;

/* Fills in the rest of a basis whose first four fields are set, for weighted points of the unit
 * disc. Free it also after a failure. */
bool tw_basis_open(tw_basis *basis, size_t count, const tw_point *points, const double *weights,
                   tw_error *error);
void tw_basis_free(tw_basis *basis);

/* How the derivatives at a point change with each unknown. */
void tw_basis_rates(const tw_basis *basis, tw_point at, tw_derivatives *rates);

/* The derivatives at the point that `rates` is for. */
tw_derivatives tw_basis_evaluate(const tw_basis *basis, const tw_derivatives *rates,
                                 const double *unknowns);

/* The chain rule: `slope` is the gradient of something by the derivatives at that point, and this
 * adds its gradient by the unknowns. */
void tw_basis_add_gradient(const tw_basis *basis, const tw_derivatives *rates, tw_derivatives slope,
                           double *gradient);

/* Sets the coefficients of `map`. */
void tw_basis_coefficients(const tw_basis *basis, const double *unknowns, tw_fitted *map);

typedef struct {
    size_t extra_unknowns; /* these follow those of the basis */
    nlopt_func objective;
    nlopt_mfunc constraints; /* each must be at most 0; may be NULL */
    size_t constraint_count;
    void *user;
    double freedom; /* how far the Jacobian may stray from `scale` at the rim, as a share of it */
    const tw_feedback *feedback;
} tw_basis_problem;

/* Moves `unknowns` to the best point, which may break the constraints a little. Fails if it is
 * cancelled or runs out of memory. */
bool tw_basis_minimise(const tw_basis *basis, const tw_basis_problem *problem, double *unknowns,
                       tw_error *error);

#endif
