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
    bool follows;      /* the edge runs here from the sample before */
    bool at_corner;    /* where it meets another edge, from which it may have no inset */
} tw_rim_sample;

/* Start from {0}. */
typedef struct {
    tw_rim_sample *items;
    size_t count;
} tw_rim_samples;

void tw_rim_samples_add(tw_rim_samples *samples, tw_rim_sample sample);
void tw_rim_samples_free(tw_rim_samples *samples);

/* Adds places of the domain, about half a degree apart and `inset` radians from the edges of its
 * box and its rims, in order along each. */
void tw_sample_rims(tw_rim_samples *samples, const tw_domain *domain, double inset);

/* Likewise along one of its rims that is a level set. */
void tw_sample_level_set(tw_rim_samples *samples, const tw_domain *domain, const tw_level_set *set,
                         double inset);

/* Gives the places, and their opposites, at up to TW_CHUNK values of a curve's parameter. */
typedef void tw_curve(const void *context, size_t count, const double *at, tw_rim_sample *out);

/* Goes along a curve in equal steps, and in shorter ones where they are long on the chart. Adds the
 * places that are in the domain, and a corner wherever the curve enters or leaves it. */
void tw_sample_curve(tw_rim_samples *samples, const tw_domain *domain, tw_curve *curve,
                     const void *context, double from, double to, int steps);

/* For a place a little way along the same edge. */
static inline tw_point tw_opposite_of(tw_rim_sample near, tw_point place)
{
    return (tw_point){near.opposite.x + place.x - near.place.x,
                      near.opposite.y + place.y - near.place.y};
}

/* On the chart, the shorter way round. */
static inline tw_point tw_place_between(tw_point a, tw_point b, double share)
{
    return (tw_point){a.x + share * tw_wrap_longitude(b.x - a.x), a.y + share * (b.y - a.y)};
}

#endif
