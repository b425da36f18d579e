/* Forms of some spherical projections that keep all their digits. PROJ's lose half or more in
 * places: vandg beside its axes, laea and aeqd towards the antipode, tmerc beside the equator, and
 * moll, eck4 and igh towards the poles. A mix is inverted through its parents' forward formulas, so
 * their noise would be its error. */
#ifndef TW_PROJECTION_KERNELS_STABLE_H
#define TW_PROJECTION_KERNELS_STABLE_H

#include "projection/definition/params.h"
#include "projection/kernels/kernel.h"
#include "projection/kernels/simd.h"

/* Replaces PROJ's kernel for `params` by one with no inverse, if there is a form of that name and
 * it gives PROJ's numbers at ordinary places. It also closes the steps in robin and igh. */
void tw_use_stable_form(tw_kernel *kernel, const tw_simd *simd, const tw_params *params);

#endif
