/* Projections that PROJ computes, and geographic coordinates. */
#ifndef TW_PROJECTION_KERNELS_CLASSIC_H
#define TW_PROJECTION_KERNELS_CLASSIC_H

#include "projection/definition/build.h"

/* `typed` is the text that the CRS was made from, or NULL for a dataset's. Refuses a CRS for which
 * the result would not give PROJ's own numbers. */
tw_projection *tw_classic_from_crs(OGRSpatialReferenceH crs, const char *typed,
                                   tw_projection_options options, tw_error *error);

tw_builder tw_classic_build_parent;

#endif
