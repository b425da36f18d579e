/* Maps of the plane by polynomials in two variables, fitted by least squares. */
#ifndef TW_CRS_POLYNOMIAL_H
#define TW_CRS_POLYNOMIAL_H

#include "base/strings.h"

enum {
    TW_MOST_DEGREE = 22
};

/* terms[k][j][i] multiplies xⁱ yʲ in coordinate k. */
typedef struct {
    int degree;
    double terms[2][TW_MOST_DEGREE + 1][TW_MOST_DEGREE + 1];
} tw_polynomial;

/* The normal equations for some sample points, which should lie within the unit disc. */
typedef struct tw_fitter tw_fitter;

/* Keeps the pointers. NULL if the points cannot determine a polynomial. */
tw_fitter *tw_fitter_create(int degree, size_t count, const double *x, const double *y);
void tw_fitter_destroy(tw_fitter *fitter);

/* Fits the polynomial that takes the sample points to (u, v). Returns the greatest miss. */
double tw_fitter_solve(const tw_fitter *fitter, const double *u, const double *v,
                       tw_polynomial *fitted);

/* In place. */
void tw_polynomial_apply(const tw_polynomial *polynomial, size_t count, double *x, double *y);

void tw_polynomial_round(tw_polynomial *polynomial, int decimals);
double tw_round_decimals(double value, int decimals);

/* Appends " +PREFIX_u=... +PREFIX_v=..." for PROJ's horner. */
void tw_polynomial_write(const tw_polynomial *polynomial, const char *prefix, tw_text *text);

#endif
