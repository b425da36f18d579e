/* The name of a projection in plain words, as under a map. */
#ifndef TW_PROJECTION_DEFINITION_TITLE_H
#define TW_PROJECTION_DEFINITION_TITLE_H

#include "base/strings.h"
#include "projection/projection.h"

/* Appends words such as "Chamberlin Trimetric projection". */
void tw_projection_add_title(tw_text *text, const tw_projection *projection);

#endif
