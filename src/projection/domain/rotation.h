/* Turning a domain with the globe, as PROJ's ob_tran turns a map. */
#ifndef TW_PROJECTION_DOMAIN_ROTATION_H
#define TW_PROJECTION_DOMAIN_ROTATION_H

#include "projection/definition/params.h"
#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* Where the three axes of the turned globe point. */
typedef struct {
    tw_vector x, y, z;
} tw_rotation;

/* From the turned globe to the true one, and back. */
tw_vector tw_rotation_apply(const tw_rotation *rotation, tw_vector v);
tw_vector tw_rotation_undo(const tw_rotation *rotation, tw_vector v);

/* Divides an ob_tran's parameters into its rotation, and those of the projection that follows. */
bool tw_rotation_read(const tw_params *params, tw_rotation *rotation, tw_params *inner,
                      tw_error *error);

/* A map's formulas as they were before the rotation. */
typedef struct {
    const tw_kernel *turned;
    tw_rotation rotation;
} tw_upright_map;

/* It has no inverse, and `map` must outlive it. */
tw_kernel tw_upright_kernel(tw_upright_map *map);

/* The box does not survive a rotation, so its edges become rims. */
void tw_domain_rotate(tw_domain *domain, const tw_rotation *rotation);

#endif
