/* What a straight edge on a map was before its Möbius step. */
#ifndef TW_PROJECTION_KERNELS_MOBIUS_EDGE_H
#define TW_PROJECTION_KERNELS_MOBIUS_EDGE_H

#include "base/box.h"
#include "projection/kernels/mobius.h"

/* Whether it was a gentle curve no longer than `longest` radii. */
bool tw_mobius_edge_is_short(const tw_mobius *mobius, double radius, tw_point from, tw_point to,
                             double longest);

#endif
