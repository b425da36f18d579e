/* A target projection, with the slow parts of its set-up kept from one job to the next. */
#ifndef TW_VIEW_TARGET_H
#define TW_VIEW_TARGET_H

#include "crs/output_crs.h"
#include "geometry/projector.h"

/* For one job at a time. */
typedef struct {
    tw_projection *projection;
    bool from_source; /* there was no -t_srs, so it is the CRS of the first source */
    bool has_no_crs;  /* nor has that one: the projection is only a plane, and is not recorded */
    tw_projector projector;
    tw_output_crs record;
    bool record_is_earthly;
} tw_target;

/* `radius` is in degrees; 0 for the default. */
bool tw_target_open(tw_target *target, const char *definition, double radius, tw_error *error);
/* A target that is the map of `source`, for a job with no -t_srs. */
bool tw_target_open_like(tw_target *target, const tw_projection *source, double radius,
                         tw_error *error);
void tw_target_close(tw_target *target);

/* Does the two slow parts of set-up side by side. A failure shows when the part is asked for. */
void tw_target_prepare(tw_target *target, double tolerance);

/* Opens a projector that the caller closes. */
bool tw_target_projector(tw_target *target, double tolerance, tw_projector *projector,
                         tw_error *error);

/* The CRS to write for data from `source`, which may be NULL. Good until the next call. */
const tw_output_crs *tw_target_crs(tw_target *target, const tw_projection *source, tw_error *error);

#endif
