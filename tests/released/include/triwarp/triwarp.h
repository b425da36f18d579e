/* libtriwarp: trimetric, mixed and classic map projections, clipped to their domains. */
#ifndef TRIWARP_TRIWARP_H
#define TRIWARP_TRIWARP_H

#include "distortion.h"
#include "projection.h"
#include "status.h"
#include "transformer.h"

#endif
