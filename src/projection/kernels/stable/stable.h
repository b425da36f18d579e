/* Forms of some spherical projections that keep all their digits. PROJ's lose half or more beside
 * axes, antipodes and poles. A mix is inverted through its parents' forward formulas, so their
 * noise would be its error. */
#ifndef TW_PROJECTION_KERNELS_STABLE_STABLE_H
#define TW_PROJECTION_KERNELS_STABLE_STABLE_H

#include "projection/kernels/kernel.h"
#include "projection/kernels/simd.h"

/* Replaces PROJ's kernel for a PROJ string by one with no inverse, if there is a form of that name
 * and it gives PROJ's numbers at ordinary places. It also closes any steps in the map. */
void tw_use_stable_form(tw_kernel *kernel, const tw_simd *simd, const char *definition);

#endif
