/* Measuring distortion, and fitting a projection to a region. */
#ifndef TRIWARP_DISTORTION_H
#define TRIWARP_DISTORTION_H

#include <ogr_api.h>

#include "projection.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Distortion at one place. */
typedef struct tw_factors {
    double a, b;               /**< The greatest and least scale: Tissot's semi-axes. */
    double omega;              /**< The greatest error in an angle, in degrees. */
    double areal_scale;        /**< a times b. */
    double distance_deviation; /**< Metres; NaN unless the map is trimetric. */
} tw_factors;

/** Every factor is NaN outside the domain, and at a pole that the map stretches into a line. */
TW_API tw_factors tw_factors_at(const tw_projection *projection, double lon, double lat);

/** Each is the root of a mean over the region. 0 is a perfect map. */
typedef enum tw_criterion {
    TW_AIRY = 0,           /**< (a/b - 1)² + (ab - 1)² */
    TW_AIRY_MODIFIED = 1,  /**< (a/b - 1)² + (max(ab, 1/ab) - 1)² */
    TW_AIRY_KAVRAYSKIY = 2 /**< ln²(a/b) + ln²(ab) */
} tw_criterion;

typedef struct tw_spread {
    double min, mean, max;
} tw_spread;

/** Distortion over a region. Means are weighted by area on the sphere. */
typedef struct tw_distortion {
    tw_spread omega, areal_scale, distance_deviation;
    double sigma; /**< The greatest areal scale over the least, minus 1. */
    double airy, airy_modified, airy_kavrayskiy;
    double outside_fraction; /**< The share of the region that is off the map, and not counted. */
} tw_distortion;

/** `region` holds polygons in degrees of longitude and latitude, which may run past 180°. NULL
 *  stands for the control triangle, or else for the domain within 85° of the equator. */
TW_API tw_status tw_measure(const tw_projection *projection, OGRGeometryH region,
                            tw_distortion *distortion, tw_error *error);

/** Varies the weight of the mix `start`, or the control points and scale of a trimetric one, to
 *  make `criterion` least over `region`, which is as for tw_measure. `start` may be just "mattri"
 *  or "chamb". No side is shorter than `min_side` degrees; 0 stands for a quarter of the region's
 *  diameter. The same arguments give the same result. Returns NULL on failure. */
TW_API tw_projection *tw_fit(const char *start, OGRGeometryH region, tw_criterion criterion,
                             double min_side, tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
