/* The part of the map that a job covers. */
#ifndef TW_VIEW_EXTENT_H
#define TW_VIEW_EXTENT_H

#include "view/job.h"
#include "view/polygons.h"

typedef struct {
    tw_projector projector;  /* its domain is narrowed to any cutline */
    tw_box box;              /* empty if the data is to decide */
    bool box_is_exact;       /* it was given by number, so pixels must fit it */
    tw_paths planar_cutline; /* in map units, if it does not narrow the projector */
} tw_extent;

/* Fails if the options contradict each other. */
bool tw_extent_check(const tw_extent_options *options, tw_error *error);

/* Close the extent also after a failure. */
bool tw_extent_open(tw_extent *extent, const tw_extent_options *options, tw_target *target,
                    double tolerance, const tw_feedback *feedback, tw_error *error);

/* The same for a job that reprojects nothing. A cutline in the target's CRS stays on its plane. */
bool tw_extent_open_planar(tw_extent *extent, const tw_extent_options *options, tw_target *target,
                           double tolerance, const tw_feedback *feedback, tw_error *error);

void tw_extent_close(tw_extent *extent);

/* `box` with the margin added on every side. */
tw_box tw_add_margin(tw_box box, const tw_extent_options *options);

/* The control triangle with great circles for sides, in longitude and latitude. */
bool tw_triangle_polygon(const tw_projection *projection, double tolerance, tw_paths *out,
                         tw_error *error);

#endif
