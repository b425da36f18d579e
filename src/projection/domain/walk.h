/* The part of a folding map that a walk from its centre reaches. +true_area is measured over it, so
 * the coordinates in stored files depend on every number in walk.c. It is not the map's domain, and
 * need not be one-to-one. */
#ifndef TW_PROJECTION_DOMAIN_WALK_H
#define TW_PROJECTION_DOMAIN_WALK_H

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"

/* If the walk meets a fold within `*domain`, replaces `*kernel` by one that has no answer beyond
 * the walk's reach, and `*domain` by one without the rims that this makes needless. The first
 * kernel must outlive the new one, which the caller destroys. Returns whether it did so. */
bool tw_limit_to_walk(tw_kernel *kernel, tw_domain *domain);

#endif
