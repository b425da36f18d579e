/* Lines and faces that rise straight up, so that several of their vertices share one place on the
 * map. */
#ifndef TW_GEOMETRY_WALLS_H
#define TW_GEOMETRY_WALLS_H

#include <ogr_api.h>

#include "geometry/reprojector.h"

/* Appends the pieces of a line's image to `lines`, a multi-line, with every vertex that is on the
 * map. */
bool tw_reproject_upright_line(const tw_reprojector *reprojector, OGRGeometryH line,
                               OGRGeometryH lines, tw_outcome *outcome, tw_error *error);

/* Puts the pieces of a polygon's image in `faces`, an empty multi-polygon. Its rings are followed
 * as lines, and never repaired. Where they are cut, the ends are joined up and down the cut, which
 * is right only for an upright face: `*was_cut` says whether that happened. */
bool tw_reproject_wall(const tw_reprojector *reprojector, OGRGeometryH polygon, OGRGeometryH faces,
                       bool *was_cut, tw_outcome *outcome, tw_error *error);

#endif
