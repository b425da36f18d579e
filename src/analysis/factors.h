/* Tissot's indicatrix, from central differences of the forward map. */
#ifndef TW_ANALYSIS_FACTORS_H
#define TW_ANALYSIS_FACTORS_H

#include <triwarp/distortion.h>

#include "projection/projection.h"

enum {
    TW_PROBE_POINTS = 5
};

/* Places, each with its neighbours east, west, north and south. They suit every projection whose
 * domain has the same cut, so a search can reuse them. Start from {0}. */
typedef struct {
    size_t count;
    double *lon, *lat; /* TW_PROBE_POINTS for each place */
    double *width;     /* the length of a step east, as a share of a step north */
} tw_probes;

void tw_probes_place(tw_probes *probes, const tw_domain *domain, size_t count, const double *lon,
                     const double *lat);
void tw_probes_free(tw_probes *probes);

/* The image of a place, and of a unit step east and north there. NaN outside the domain. */
typedef struct {
    tw_point image, east, north;
} tw_jacobian;

/* For up to TW_CHUNK places, from number `first`. */
void tw_jacobians(const tw_projection *projection, const tw_probes *probes, size_t first,
                  size_t count, tw_jacobian *jacobians);

/* Negative where the map is mirrored. */
static inline double tw_jacobian_area(const tw_jacobian *jacobian)
{
    return jacobian->east.x * jacobian->north.y - jacobian->east.y * jacobian->north.x;
}

void tw_jacobian_axes(const tw_jacobian *jacobian, double *a, double *b);

/* For any number of places. `jacobians` may be NULL. */
void tw_factors_compute(const tw_projection *projection, size_t count, const double *lon,
                        const double *lat, tw_factors *factors, tw_jacobian *jacobians);

#endif
