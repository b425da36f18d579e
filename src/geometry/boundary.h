/* A projection's domain as polygons on its chart. */
#ifndef TW_GEOMETRY_BOUNDARY_H
#define TW_GEOMETRY_BOUNDARY_H

#include "geometry/paths.h"
#include "projection/projection.h"

/* The polygons lie just inside each rim, so that no edge of theirs crosses a fold or a tear, and
 * their image is within about `tolerance` map units of the true outline. */
bool tw_domain_polygons(const tw_projection *projection, double tolerance, tw_paths *out,
                        tw_error *error);

#endif
