/* The stable forms that need only a longitude and a latitude. */
#ifndef TW_PROJECTION_KERNELS_STABLE_FORMULAS_H
#define TW_PROJECTION_KERNELS_STABLE_FORMULAS_H

#include "base/box.h"

/* From degrees east of the central meridian and north of the equator, to the unit sphere's map. */
typedef tw_point tw_formula(tw_point place);

/* Degrees of latitude at which Goode's map changes from the sinusoidal to Mollweide's. */
#define TW_GOODE_JOIN (40 + 44 / 60.0 + 11.8 / 3600)

/* Maps with straight parallels, and the polyconic. */
tw_formula tw_mollweide, tw_eckert_iv, tw_goode_land, tw_goode_ocean, tw_polyconic;

/* Maps whose meridians are arcs of circles. */
tw_formula tw_van_der_grinten, tw_van_der_grinten_ii, tw_van_der_grinten_iii, tw_van_der_grinten_iv,
    tw_apian, tw_bacon, tw_ortelius;

/* Conformal maps in a square. */
tw_formula tw_guyou, tw_peirce, tw_peirce_horizontal, tw_peirce_vertical, tw_adams_hemisphere,
    tw_adams_world_i, tw_adams_world_ii;

#endif
