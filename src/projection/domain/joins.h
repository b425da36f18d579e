/* Circles on the globe along which a map's formula changes, abruptly or within a narrow band. */
#ifndef TW_PROJECTION_DOMAIN_JOINS_H
#define TW_PROJECTION_DOMAIN_JOINS_H

#include "projection/domain/rim_samples.h"
#include "projection/kernels/kernel.h"

typedef struct {
    tw_frame centre;
    double radius, half_width; /* radians */
    bool western_half;         /* it is only that half of the circle, as a meridian is */
    bool may_tear;             /* the map may jump there, and not only bend */
} tw_join;

/* Start from {0}. */
struct tw_joins {
    tw_join *items;
    size_t count;
};

/* In degrees. `width` is that of the band. */
void tw_joins_add_circle(tw_joins *joins, tw_point centre, double radius, double width,
                         bool may_tear);
void tw_joins_add_meridian(tw_joins *joins, double lon, double width, bool may_tear);
void tw_joins_free(tw_joins *joins);

/* At an angle round its circle, and `offset` radians outside its middle. */
tw_point tw_join_place(const tw_join *join, double angle, double offset);

/* Adds places of the domain along the middle of a join, and `inset` radians outside each edge. */
void tw_sample_join(tw_rim_samples *samples, const tw_domain *domain, const tw_join *join,
                    double inset);

/* Adds rows of places across a narrow zone, and none for any other join. */
void tw_sample_across_join(tw_rim_samples *samples, const tw_domain *domain, const tw_join *join);

/* Slits the domain along each join of no width whose sides do not meet on the map, so that
 * polygons are cut there. Returns false if there is no room for the rims. */
bool tw_joins_slit(const tw_joins *joins, const tw_kernel *kernel, tw_domain *domain);

#endif
