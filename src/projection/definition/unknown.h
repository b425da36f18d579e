/* What to say about a projection that neither triwarp nor GDAL knows. */
#ifndef TW_PROJECTION_DEFINITION_UNKNOWN_H
#define TW_PROJECTION_DEFINITION_UNKNOWN_H

#include "base/strings.h"

/* Sets the error, with a guess at what was meant. GDAL's last message is the cause if there is
 * none. */
void tw_explain_unknown_crs(const char *text, tw_error *error);

/* Offers the names of triwarp's own projections. */
void tw_offer_kernels(tw_suggestion *suggestion);

#endif
