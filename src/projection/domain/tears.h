/* Finding where a map is torn, from its formulas alone. */
#ifndef TW_PROJECTION_DOMAIN_TEARS_H
#define TW_PROJECTION_DOMAIN_TEARS_H

#include "projection/domain/probe_grid.h"

/* In radians: the tolerance of a tear that is an arc of a circle but for rounding. */
#define TW_EXACT_TEAR 1e-7

/* For a grid of parallels whose jumps have been found, and a domain that is the whole globe. Cuts
 * the domain if the grid's edges are apart on the map, and gives it a slit along every other tear
 * that keeps within `tolerance` radians of a circle, as far as there is room. Unless that is
 * TW_EXACT_TEAR, the slits are wide enough to hold their tears. Returns false if a tear then runs
 * on out of one. */
bool tw_find_tears(const tw_probe_grid *grid, double tolerance, tw_domain *domain);

#endif
