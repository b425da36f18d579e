/* The domains of PROJ's projections. */
#ifndef TW_PROJECTION_DOMAIN_FAMILIES_H
#define TW_PROJECTION_DOMAIN_FAMILIES_H

#include "projection/domain/classic_map.h"

/* Sets the domain, and any warning, of a projection whose kernel is set. That of a name which is in
 * no family is found by probing. */
bool tw_family_set_domain(tw_projection *projection, const tw_classic_map *map, tw_error *error);

/* Whether the map repeats along its equator. */
bool tw_family_is_cylindrical(const tw_classic_map *map);

/* The names in family number `index`, separated by spaces, and what they are; NULL past the end. */
const char *tw_family_describe(size_t index, const char **title);

#endif
