/* Slits that are wide enough to hold a tear which is no arc of a circle. */
#ifndef TW_PROJECTION_DOMAIN_WIDE_SLITS_H
#define TW_PROJECTION_DOMAIN_WIDE_SLITS_H

#include "projection/domain/probe_grid.h"

/* For these, the domain's rims must all be slits. */

bool tw_is_in_wide_slit(const tw_domain *domain, tw_vector place);

/* Looks round each wide slit for a place where a tear leaves it, and is in no other. */
bool tw_find_loose_end(tw_formulas formulas, const tw_domain *domain, tw_vector *end);

#endif
