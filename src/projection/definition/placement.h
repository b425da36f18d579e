/* What follows the kernel: radius, scale, rotation, false origin and units. */
#ifndef TW_PROJECTION_DEFINITION_PLACEMENT_H
#define TW_PROJECTION_DEFINITION_PLACEMENT_H

#include "base/box.h"
#include "projection/definition/params.h"

typedef struct {
    double radius; /* metres */
    double k_0, rotation;
    tw_point origin; /* metres */
    double metres_per_unit;
    char units[16]; /* empty if given as +to_meter */
} tw_placement;

/* x + iy is multiplied by `factor` and moved by `offset`. */
typedef struct {
    tw_point factor, offset;
} tw_similarity;

bool tw_placement_read(tw_placement *placement, tw_params *params, double default_radius,
                       tw_error *error);

/* Appends every parameter, for the canonical string. */
void tw_placement_write(const tw_placement *placement, tw_text *text);

/* From the plane of the unit sphere to map units. */
tw_similarity tw_placement_similarity(const tw_placement *placement);

tw_similarity tw_similarity_inverted(tw_similarity similarity);
void tw_similarity_apply(tw_similarity similarity, size_t count, double *x, double *y);

#endif
