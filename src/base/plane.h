/* Points of the plane, taken as vectors. */
#ifndef TW_BASE_PLANE_H
#define TW_BASE_PLANE_H

#include "base/box.h"

static inline double tw_inner(tw_point a, tw_point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double tw_length(tw_point a)
{
    return sqrt(tw_inner(a, a));
}

static inline tw_point tw_minus(tw_point a, tw_point b)
{
    return (tw_point){a.x - b.x, a.y - b.y};
}

static inline tw_point tw_times(double factor, tw_point a)
{
    return (tw_point){factor * a.x, factor * a.y};
}

/* a + factor·b */
static inline tw_point tw_plus(tw_point a, double factor, tw_point b)
{
    return (tw_point){a.x + factor * b.x, a.y + factor * b.y};
}

#endif
