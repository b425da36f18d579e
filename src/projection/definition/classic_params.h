/* Checking the parameters of PROJ's projections. PROJ ignores a name that it does not know, and
 * reads a malformed number as far as it can. */
#ifndef TW_PROJECTION_DEFINITION_CLASSIC_PARAMS_H
#define TW_PROJECTION_DEFINITION_CLASSIC_PARAMS_H

#include "projection/definition/params.h"

/* Whether `name` is one of PROJ's for plain longitude and latitude. */
bool tw_is_geographic_name(const char *name);

/* Fails if PROJ has no such projection. `suggestion` may already have been offered other names. */
bool tw_classic_check_name(const char *name, tw_suggestion *suggestion, tw_error *error);

/* Takes the parameters that are PROJ's, and appends them to `text`. Those that describe a datum are
 * taken only `with_datum`. */
bool tw_classic_take_params(tw_params *params, bool with_datum, tw_text *text, tw_error *error);

/* PROJ 9.1 takes the parameters of the projection inside ob_tran for unused, and leaves them out of
 * a CRS. Returns those that `typed` has and that CRS's `step` lacks, as a new string; or NULL. */
char *tw_classic_lost_params(const char *typed, const char *step);

#endif
