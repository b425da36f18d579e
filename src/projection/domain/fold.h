/* The rim of a trimetric map. Along each great circle from the centre, it is where the Jacobian
 * first reaches zero or the kernel first has no answer. */
#ifndef TW_PROJECTION_DOMAIN_FOLD_H
#define TW_PROJECTION_DOMAIN_FOLD_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

typedef struct {
    const tw_kernel *kernel;  /* must outlive the fold */
    bool kernel_stops_itself; /* it is NaN beyond the fold, so no Jacobian is needed */
    const tw_vector *corners; /* three places where the rim may have a corner */
} tw_fold_recipe;

/* Gives `domain`, which must be the whole globe, the fold as its rim. The caller owns the fold. */
tw_fold *tw_fold_create(const tw_fold_recipe *recipe, tw_domain *domain);
void tw_fold_destroy(tw_fold *fold);

/* These take up to TW_CHUNK values. */
void tw_fold_filter(const tw_fold *fold, size_t count, double *lon, double *lat);
void tw_fold_distances(const tw_fold *fold, size_t count, const double *turn, double *distance);

size_t tw_fold_corners(const tw_fold *fold, double turns[3]);

#endif
