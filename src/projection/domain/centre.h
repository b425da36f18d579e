/* Where a projection is centred. One that was made for a single country does not say. */
#ifndef TW_PROJECTION_DOMAIN_CENTRE_H
#define TW_PROJECTION_DOMAIN_CENTRE_H

#include "projection/domain/probe_grid.h"

/* `stated` is the longitude and latitude that its parameters give, and `origin` its false origin,
 * in the kernel's units, or NaN. The grid must have been sampled. */
tw_point tw_find_centre(const tw_probe_grid *grid, tw_point stated, tw_point origin);

/* The geometric mean of the two scales at a place, as a multiple of the formulas' unit. */
double tw_formulas_scale(tw_formulas formulas, tw_point place);

#endif
