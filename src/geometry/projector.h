/* Taking geometry from longitude and latitude to the map: clip, densify, project, dissolve the
 * seam, and make valid. */
#ifndef TW_GEOMETRY_PROJECTOR_H
#define TW_GEOMETRY_PROJECTOR_H

#include "geometry/clip.h"
#include "projection/projection.h"

/* Threads may share one. */
typedef struct {
    const tw_projection *projection;
    double tolerance; /* map units */
    tw_clip domain;   /* within any cutline, and just clear of rims and tears */
    bool has_cutline;
    tw_clip cutline;       /* by itself, for what is exactly on a rim or a tear */
    bool pole_is_point[2]; /* south, north */
    double handedness;
} tw_projector;

/* 10 m on the Earth, and in proportion on other globes. In map units. */
double tw_default_tolerance(const tw_projection *projection);

bool tw_projector_open(tw_projector *projector, const tw_projection *projection, double tolerance,
                       tw_error *error);
void tw_projector_close(tw_projector *projector);

/* Narrows the domain to some polygons in longitude and latitude. */
bool tw_projector_restrict(tw_projector *projector, const tw_paths *cutline, tw_error *error);

/* Replaces `paths`, whose longitudes may run past 180°, with their valid image. */
bool tw_project(const tw_projector *projector, tw_dimension dimension, tw_paths *paths,
                tw_outcome *outcome, tw_error *error);

/* The image of the whole domain. */
bool tw_project_outline(const tw_projector *projector, tw_paths *out, tw_error *error);

/* Whether the map shows the pole at `lat` as a point rather than a line. */
bool tw_pole_is_point(const tw_projection *projection, double lat);

/* Whether some stretch of it is, so that a longitude read back there may mean nothing. */
bool tw_pole_has_point(const tw_projection *projection, double lat);

#endif
