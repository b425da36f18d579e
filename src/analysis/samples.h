/* Points that stand for a region: Gauss's rule inside it, and its border for the extremes. */
#ifndef TW_ANALYSIS_SAMPLES_H
#define TW_ANALYSIS_SAMPLES_H

#include "base/sphere.h"
#include "geometry/paths.h"

/* Start from {0}. The weights add up to 1; those on the border are 0. */
typedef struct {
    size_t count;
    double *lon, *lat, *weight;
} tw_samples;

/* Takes about `wanted` points inside. */
void tw_samples_take(tw_samples *samples, const tw_paths *region, size_t wanted);
void tw_samples_add(tw_samples *samples, double lon, double lat, double weight);

/* A detailed coast gives far more points than were wanted. This merges the lightest, leaving at
 * most a few times `inside`, and keeps at most `on_border` of those on the border. */
void tw_samples_thin(tw_samples *samples, size_t inside, size_t on_border);
void tw_samples_free(tw_samples *samples);

/* At the centre of mass, brought out to the sphere. */
tw_frame tw_samples_centre(const tw_samples *samples);

/* The longest arc between two of the points. */
double tw_samples_diameter(const tw_samples *samples);

#endif
