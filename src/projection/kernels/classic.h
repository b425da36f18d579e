/* Projections that PROJ computes, and geographic coordinates. */
#ifndef TW_PROJECTION_KERNELS_CLASSIC_H
#define TW_PROJECTION_KERNELS_CLASSIC_H

#include "projection/definition/build.h"

/* PROJ ignores a parameter that it does not know, so check them here. Returns the string to hand
 * on, or NULL. */
char *tw_classic_check(tw_params *params, tw_error *error);

/* Returns a new string, or NULL for a CRS that is not a map of a globe. */
char *tw_crs_proj_string(OGRSpatialReferenceH crs, tw_error *error);

tw_projection *tw_classic_from_crs(OGRSpatialReferenceH crs, const char *proj_string,
                                   tw_projection_options options, tw_error *error);

tw_builder tw_classic_build_parent;

#endif
