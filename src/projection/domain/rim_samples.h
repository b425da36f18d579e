/* Places along every edge of a domain, for checking what a map does there. */
#ifndef TW_PROJECTION_DOMAIN_RIM_SAMPLES_H
#define TW_PROJECTION_DOMAIN_RIM_SAMPLES_H

#include "projection/domain/domain.h"

enum {
    TW_SAMPLES_PER_CIRCLE = 720
};

/* The share of a step by which samples are shifted, to keep them off round meridians and
 * parallels, where maps often have a join or a special formula. */
#define TW_SAMPLE_PHASE 0.37

/* Radians from a pole at which samples stop. Nearer, several of PROJ's formulas are ragged. */
#define TW_POLE_INSET 2e-4

typedef struct {
    tw_point place;
    tw_point opposite; /* the place just across a tear; NaN if there is none */
} tw_rim_sample;

/* Start from {0}. */
typedef struct {
    tw_rim_sample *items;
    size_t count;
} tw_rim_samples;

/* Adds places of the domain, about half a degree apart and `inset` radians from the edges of its
 * box and its rims, in order along each. */
void tw_sample_rims(tw_rim_samples *samples, const tw_domain *domain, double inset);

/* Adds one, if it is in the domain. */
void tw_rim_samples_add(tw_rim_samples *samples, const tw_domain *domain, tw_point place,
                        tw_point opposite);
void tw_rim_samples_free(tw_rim_samples *samples);

#endif
