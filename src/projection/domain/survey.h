/* The part of a parent over which +true_area is measured. Stored mixes depend on their scale, so
 * this must not follow improvements to the domain. It is the whole globe or a cap, by a coarse
 * survey that knows nothing of tears. */
#ifndef TW_PROJECTION_DOMAIN_SURVEY_H
#define TW_PROJECTION_DOMAIN_SURVEY_H

#include "projection/domain/domain.h"

/* For a PROJ string of a sphere. `domain` is left as it is for a projection whose domain has always
 * been exact, or if the survey finds none. */
void tw_survey_domain(const char *definition, tw_domain *domain);

#endif
