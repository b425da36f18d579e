/* Finding where a map is torn, from its formulas alone. */
#ifndef TW_PROJECTION_DOMAIN_TEARS_H
#define TW_PROJECTION_DOMAIN_TEARS_H

#include "projection/domain/probe_grid.h"

/* For a grid of parallels whose jumps have been found, and a domain that is the whole globe. Cuts
 * the domain if the grid's edges are apart on the map, and gives it a slit along every other tear
 * that is an arc of a circle, as far as there is room. */
void tw_find_tears(const tw_probe_grid *grid, tw_domain *domain);

#endif
