/* The way that one geometry field of one layer takes to the map. */
#ifndef TW_GEOMETRY_REPROJECTOR_H
#define TW_GEOMETRY_REPROJECTOR_H

#include "crs/heights.h"
#include "geometry/projector.h"
#include "geometry/unproject.h"

/* Threads may share one. */
typedef struct {
    tw_projection *source;       /* NULL if it only clips */
    tw_unprojector *unprojector; /* likewise */
    tw_projector projector;      /* borrows the domain of the one given */
    tw_heights *heights;         /* NULL if Z stays as it is */
    double source_handedness;
    bool has_window;
    tw_clip window;
    bool clockwise; /* shells are turned so, and holes the other way; but not those of a solid */
} tw_reprojector;

/* Takes over `source`. Images are clipped to `window` unless that is empty. Close the reprojector
 * also after a failure. */
bool tw_reprojector_open(tw_reprojector *reprojector, tw_projection *source,
                         const tw_projector *projector, tw_box window, tw_edge_kind edges,
                         tw_error *error);

/* One that stays on the plane, and only repairs and clips. Takes over `area`, valid polygons. */
void tw_reprojector_open_clip(tw_reprojector *reprojector, tw_paths *area);

void tw_reprojector_close(tw_reprojector *reprojector);

/* Replaces paths in the source's plane with their image. */
bool tw_reproject_paths(const tw_reprojector *reprojector, tw_dimension dimension, tw_paths *paths,
                        tw_outcome *outcome, tw_error *error);

/* Takes one point of an image back to the source's plane, on the turn round the globe that is
 * nearest to `near_x`. NaN if that fails. */
tw_point tw_reprojector_back(const tw_reprojector *reprojector, tw_point image, double near_x);

/* Whether images turn the other way from their sources. */
bool tw_reprojector_mirrors(const tw_reprojector *reprojector);

#endif
