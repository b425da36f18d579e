/* The domains of projections whose cylinder or cone is set obliquely on the globe. */
#ifndef TW_PROJECTION_DOMAIN_OBLIQUE_H
#define TW_PROJECTION_DOMAIN_OBLIQUE_H

#include "projection/domain/member.h"

bool tw_set_oblique_domain(const tw_member *self); /* omerc and ocea */
bool tw_set_swiss_domain(const tw_member *self);
bool tw_set_krovak_domain(const tw_member *self);
bool tw_set_bipolar_domain(const tw_member *self);

/* Gauss's sphere stretches longitudes from `meridian`, so that the two sides of the far meridian
 * overlap. This cuts the overlap off, and the two sides then meet on the map. */
void tw_trim_gauss_sphere(const tw_member *self, double meridian);

#endif
