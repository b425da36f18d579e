/* The domains of PROJ's projections. */
#ifndef TW_PROJECTION_DOMAIN_FAMILIES_H
#define TW_PROJECTION_DOMAIN_FAMILIES_H

#include "projection/definition/params.h"
#include "projection/internal.h"

typedef struct {
    double radius; /* metres */
    double eccentricity;
    double prime_meridian;
} tw_figure;

/* For a projection whose kernel is set. Names that are in no family get a surveyed domain. */
bool tw_family_set_domain(tw_projection *projection, tw_params *params, const tw_figure *figure,
                          tw_projection_options options, tw_error *error);

/* The names in family number `index`, separated by spaces, and what they are; NULL past the end. */
const char *tw_family_describe(size_t index, const char **title);

#endif
