/* The way from one projection to another: inverse, datum shift, forward. */
#ifndef TW_CRS_TRANSFORMATION_H
#define TW_CRS_TRANSFORMATION_H

#include "crs/datum.h"

/* The projections must outlive the route. Threads may share it. */
typedef struct {
    const tw_projection *source, *target;
    tw_datum_shift *shift;
    double source_middle; /* the x round which a periodic source repeats */
} tw_route;

bool tw_route_open(tw_route *route, const tw_projection *source, const tw_projection *target,
                   tw_error *error);
void tw_route_close(tw_route *route);

/* Whether the coordinates are plain longitude and latitude, in whatever unit. */
static inline bool tw_is_plain_geographic(const tw_projection *projection)
{
    return projection->geographic && projection->period > 0;
}

/* From the source's plane to longitude and latitude on its own datum. A cylindrical source may run
 * past its edge; a geographic one then keeps its turn round the globe. */
void tw_route_unproject(const tw_route *route, size_t count, double *x, double *y);

/* These work in place, and give NaN where either domain ends. */
void tw_route_forward(const tw_route *route, size_t count, double *x, double *y);
void tw_route_backward(const tw_route *route, size_t count, double *x, double *y);

#endif
