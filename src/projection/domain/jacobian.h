/* A kernel's first derivatives, good to about six digits: enough for signs and Newton steps. */
#ifndef TW_PROJECTION_DOMAIN_JACOBIAN_H
#define TW_PROJECTION_DOMAIN_JACOBIAN_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* The image of a place, and how fast it moves with each argument of tw_move. */
typedef struct {
    tw_point image, east, north;
} tw_linear_form;

/* Moves a place by radians east and north. On a cut globe these are longitude and latitude, and
 * stop at the box; otherwise they are arcs, so that the poles are ordinary places. */
void tw_move(const tw_domain *domain, double east, double north, double *lon, double *lat);

/* NaN outside the domain. */
static inline tw_point tw_image_within(const tw_kernel *kernel, const tw_domain *domain,
                                       tw_point place)
{
    tw_domain_filter(domain, 1, &place.x, &place.y);
    kernel->forward(kernel->state, 1, &place.x, &place.y);
    return place;
}

/* By forward differences. NaN where the kernel has no answer. */
void tw_kernel_jacobians(const tw_kernel *kernel, const tw_domain *domain, size_t count,
                         const double *lon, const double *lat, tw_linear_form *jacobians);

/* By central differences over `step` radians. Slower, but not misled by a sharp bend, nor by a
 * tear within the step. */
tw_linear_form tw_central_jacobian(const tw_kernel *kernel, const tw_domain *domain, tw_point place,
                                   double step);

/* One derivative from the differences on the two sides of a point: their mean if they are alike,
 * else the smaller, since the other may cross a tear or be NaN. */
tw_point tw_limited_slope(tw_point before, tw_point after);

static inline double tw_jacobian_determinant(const tw_linear_form *jacobian)
{
    return jacobian->east.x * jacobian->north.y - jacobian->east.y * jacobian->north.x;
}

/* For moves in other units. */
static inline tw_linear_form tw_jacobian_scaled(tw_linear_form jacobian, double east, double north)
{
    jacobian.east = (tw_point){jacobian.east.x * east, jacobian.east.y * east};
    jacobian.north = (tw_point){jacobian.north.x * north, jacobian.north.y * north};
    return jacobian;
}

/* Nearly the ratio of the greatest scale to the least, if that is large. */
static inline double tw_jacobian_squeeze(const tw_linear_form *jacobian)
{
    const tw_point east = jacobian->east, north = jacobian->north;
    return (east.x * east.x + east.y * east.y + north.x * north.x + north.y * north.y) /
           fabs(tw_jacobian_determinant(jacobian));
}

/* The move east and north that shifts the image by `shift`, to first order. */
static inline tw_point tw_jacobian_solve(const tw_linear_form *jacobian, tw_point shift)
{
    const double determinant = tw_jacobian_determinant(jacobian);
    return (tw_point){(shift.x * jacobian->north.y - shift.y * jacobian->north.x) / determinant,
                      (shift.y * jacobian->east.x - shift.x * jacobian->east.y) / determinant};
}

/* 1 if the map keeps the globe's handedness, -1 if its axes mirror it. */
double tw_handedness(const tw_kernel *kernel, const tw_domain *domain);

#endif
