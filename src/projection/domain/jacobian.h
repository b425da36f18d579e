/* A kernel's first derivatives, good to about six digits: enough for signs and Newton steps. */
#ifndef TW_PROJECTION_DOMAIN_JACOBIAN_H
#define TW_PROJECTION_DOMAIN_JACOBIAN_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* The image of a place, and how fast it moves with each argument of tw_move. */
typedef struct {
    tw_point image, east, north;
} tw_jacobian;

/* Moves a place by radians east and north. On a cut globe these are longitude and latitude, and
 * stop at the box; otherwise they are arcs, so that the poles are ordinary places. */
void tw_move(const tw_domain *domain, double east, double north, double *lon, double *lat);

/* For up to TW_CHUNK points. NaN where the kernel has no answer. */
void tw_kernel_jacobians(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                         const double *lon, const double *lat, tw_jacobian *jacobians);

static inline double tw_jacobian_determinant(const tw_jacobian *jacobian)
{
    return jacobian->east.x * jacobian->north.y - jacobian->east.y * jacobian->north.x;
}

/* 1 if the map keeps the globe's handedness, -1 if its axes mirror it. */
double tw_handedness(const tw_kernel *kernel, const tw_domain *domain);

#endif
