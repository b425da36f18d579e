/* Sharing a mix's parameters between its two parents. */
#ifndef TW_PROJECTION_DEFINITION_PARENTS_H
#define TW_PROJECTION_DEFINITION_PARENTS_H

#include "projection/definition/build.h"

/* Every parameter not yet taken goes to both parents, but +1_NAME and +2_NAME go to one.
 * The caller owns `parents`, also after a failure. */
bool tw_parents_build(tw_projection *parents[2], tw_build *build, double radius, tw_error *error);

/* Appends +proj_1, +proj_2 and the parameters of both. */
void tw_parents_write(tw_projection *const parents[2], double radius, tw_text *text);

#endif
