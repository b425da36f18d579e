/* Taking geometry from a source's plane to longitude and latitude on the target's datum, with
 * edges short enough to be drawn straight there. */
#ifndef TW_GEOMETRY_UNPROJECT_H
#define TW_GEOMETRY_UNPROJECT_H

#include "crs/transformation.h"
#include "geometry/arcs.h"
#include "geometry/clip.h"

/* Threads may share one. */
typedef struct tw_unprojector tw_unprojector;

/* `tolerance` is in the target's map units. The projections must outlive the unprojector. */
tw_unprojector *tw_unprojector_create(const tw_projection *source, const tw_projection *target,
                                      tw_edge_kind edges, double tolerance, tw_error *error);

/* The same, on a transformation that is open already and outlives it. */
tw_unprojector *tw_unprojector_create_on(const tw_transformation *transformation,
                                         tw_edge_kind edges, double tolerance);
void tw_unprojector_destroy(tw_unprojector *unprojector);

/* For a source with no detail finer than `grain` of its own units. Call it before any unprojecting.
 */
void tw_unprojector_coarsen(tw_unprojector *unprojector, double grain);

const tw_transformation *tw_unprojector_transformation(const tw_unprojector *unprojector);

/* Whether unprojecting adds no error of its own. */
bool tw_unprojector_is_exact(const tw_unprojector *unprojector);

/* Replaces `paths`. What is off the source's map is dropped; longitudes may run past 180°. */
bool tw_unproject(tw_unprojector *unprojector, tw_dimension dimension, tw_paths *paths,
                  tw_outcome *outcome, tw_error *error);

#endif
