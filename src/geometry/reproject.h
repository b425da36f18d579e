/* Reprojecting one geometry field of one layer. */
#ifndef TW_GEOMETRY_REPROJECT_H
#define TW_GEOMETRY_REPROJECT_H

#include <ogr_api.h>

#include "geometry/projector.h"
#include "geometry/unproject.h"

/* Threads may share one. */
typedef struct {
    tw_projection *source;
    tw_unprojector *unprojector;
    tw_projector projector; /* borrows the domain of the one given */
    bool has_window;
    tw_clip window;
    bool clockwise; /* shells are turned so, and holes the other way */
} tw_reprojector;

/* Takes over `source`. Images are clipped to `window` unless that is empty. Close the reprojector
 * also after a failure. */
bool tw_reprojector_open(tw_reprojector *reprojector, tw_projection *source,
                         const tw_projector *projector, tw_box window, tw_edge_kind edges,
                         tw_error *error);
void tw_reprojector_close(tw_reprojector *reprojector);

/* Replaces paths in the source's plane with their image. */
bool tw_reproject_paths(const tw_reprojector *reprojector, tw_dimension dimension, tw_paths *paths,
                        tw_outcome *outcome, tw_error *error);

/* `*image` is a new geometry, or NULL if all of it is outside. What was empty, or had to be mended
 * away, gives an empty one. */
bool tw_reproject(const tw_reprojector *reprojector, OGRGeometryH geometry, OGRGeometryH *image,
                  tw_outcome *outcome, tw_error *error);

#endif
