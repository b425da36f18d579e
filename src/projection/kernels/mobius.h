/* The Möbius step, w = (az + b) / (cz + d), with z in radii of the globe. */
#ifndef TW_PROJECTION_KERNELS_MOBIUS_H
#define TW_PROJECTION_KERNELS_MOBIUS_H

#include <complex.h>

#include "base/strings.h"

typedef struct {
    double complex a, b, c, d;
} tw_mobius;

/* Reads "a,b,c,d", each like 1, -2i or 0.5+0.25i. */
bool tw_mobius_parse(tw_mobius *mobius, const char *text, tw_error *error);

/* Appends the form that tw_mobius_parse reads. */
void tw_mobius_write(const tw_mobius *mobius, tw_text *text);
void tw_complex_write(double complex value, tw_text *text);

tw_mobius tw_mobius_inverted(const tw_mobius *mobius);

/* The same map with ad - bc = 1. */
tw_mobius tw_mobius_normalised(const tw_mobius *mobius);

/* The fixed points other than infinity. Returns how many; the identity has none listed. */
size_t tw_mobius_fixed_points(const tw_mobius *mobius, double complex points[2]);

/* "identity", "translation", "rotation", "expansion" or "spiral" if c = 0, and otherwise
 * "parabolic", "elliptic", "hyperbolic" or "loxodromic". */
const char *tw_mobius_kind(const tw_mobius *mobius);

void tw_mobius_apply(const tw_mobius *mobius, double radius, size_t count, double *x, double *y);

#endif
