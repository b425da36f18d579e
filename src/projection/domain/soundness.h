/* Which cells of a grid a one-to-one map can keep. */
#ifndef TW_PROJECTION_DOMAIN_SOUNDNESS_H
#define TW_PROJECTION_DOMAIN_SOUNDNESS_H

#include "projection/domain/probe_grid.h"

/* Marks the cells where the formulas fail, fold or tear, and those that land on cells nearer to the
 * domain's centre. Cells outside the domain are not judged, and those at a slit only for other
 * tears. */
void tw_probe_grid_mark_unsound(tw_probe_grid *grid, const tw_domain *domain);

/* Whether every jump that the grid has found is on one of the slits. */
bool tw_slits_hold_jumps(const tw_probe_grid *grid, const tw_domain *domain);

#endif
