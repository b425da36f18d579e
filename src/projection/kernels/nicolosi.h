/* Mending PROJ's Nicolosi Globular projection, which folds over itself near the poles. */
#ifndef TW_PROJECTION_KERNELS_NICOLOSI_H
#define TW_PROJECTION_KERNELS_NICOLOSI_H

#define TW_NICOLOSI_WARNING                                                               \
    "PROJ's nicol overlaps itself beyond 45 degrees of latitude and 90 from its central " \
    "meridian; "                                                                          \
    "triwarp unfolds those corners, so other programs place them differently"

/* In radii: what to add to PROJ's northing, at degrees from the central meridian and the equator.
 */
double tw_nicolosi_correction(double lon, double lat);

#endif
