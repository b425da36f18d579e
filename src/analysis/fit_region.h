/* Making an optimal or a conformal projection for a region: its centre, range and string. */
#ifndef TW_ANALYSIS_FIT_REGION_H
#define TW_ANALYSIS_FIT_REGION_H

#include "analysis/search.h"

/* Whether `start` names one of the two, alone or with parameters. */
bool tw_names_fitted_projection(const char *start);

/* `degree` is 0 for the +degree of `start`, or else the usual one. Returns the definition, and in
 * `before` the one to compare it with: `start` if that is whole, or else the azimuthal projection
 * that the polynomial follows. Free both with CPLFree. NULL on failure. */
char *tw_fit_to_region(tw_search *search, const tw_paths *region, const char *start, int degree,
                       char **before, tw_error *error);

#endif
