/* Taking geometry from a source's plane to longitude and latitude on the target's datum, with
 * edges short enough to be drawn straight there. */
#ifndef TW_GEOMETRY_UNPROJECT_H
#define TW_GEOMETRY_UNPROJECT_H

#include "crs/transformation.h"
#include "geometry/arcs.h"
#include "geometry/clip.h"

/* Threads may share one. */
typedef struct tw_lifter tw_lifter;

/* `tolerance` is in the target's map units. The projections must outlive the lifter. */
tw_lifter *tw_lifter_create(const tw_projection *source, const tw_projection *target,
                            tw_edge_kind edges, double tolerance, tw_error *error);
void tw_lifter_destroy(tw_lifter *lifter);

/* For a source with no detail finer than `grain` of its own units. Call it before any lifting. */
void tw_lifter_coarsen(tw_lifter *lifter, double grain);

const tw_route *tw_lifter_route(const tw_lifter *lifter);

/* Whether lifting adds no error of its own. */
bool tw_lifter_is_exact(const tw_lifter *lifter);

/* Replaces `paths`. What is off the source's map is dropped; longitudes may run past 180°. */
bool tw_lift(tw_lifter *lifter, tw_dimension dimension, tw_paths *paths, tw_outcome *outcome,
             tw_error *error);

#endif
