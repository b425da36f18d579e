/* Projecting polygons that are only to be drawn, and so need not be valid. */
#ifndef TW_SHEET_AREAS_H
#define TW_SHEET_AREAS_H

#include "geometry/reprojector.h"

/* Replaces `polygons` with their image, to within `tolerance` on the map. `border` gets the image
 * of their own edges, without those that clipping made. */
bool tw_project_area(const tw_reprojector *reprojector, double tolerance, tw_paths *polygons,
                     tw_paths *border, tw_outcome *outcome, tw_error *error);

#endif
