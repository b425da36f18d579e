/* Cutting a domain back until no two of its places share an image.
 *
 * A map whose Jacobian keeps its sign is one-to-one near each place. It can then overlap itself
 * only if some place on the edge of its domain shares an image with another place (Meisters and
 * Olech, "Locally one-to-one mappings and a classical theorem on schlicht functions", 1963). Both
 * conditions are checked, on samples, and what fails is removed until they hold. Of two places
 * that share an image, the one nearer the centre stays. */
#ifndef TW_PROJECTION_INVERSE_ONE_TO_ONE_H
#define TW_PROJECTION_INVERSE_ONE_TO_ONE_H

#include "base/status.h"
#include "projection/domain/joins.h"
#include "projection/internal.h"

/* For a builder that has set the kernel and the domain. If the map is one-to-one already, nothing
 * changes. Otherwise it sets `projection->level_set` and adds that as a rim. The domain must have
 * its joins. Fails if no part is one-to-one. */
bool tw_keep_one_to_one(tw_projection *projection, tw_error *error);

#endif
