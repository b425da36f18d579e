/* Distortion over a region. */
#ifndef TW_ANALYSIS_MEASURE_H
#define TW_ANALYSIS_MEASURE_H

#include "analysis/criteria.h"
#include "analysis/factors.h"
#include "analysis/samples.h"

/* Enough for means that are good to four digits. */
enum {
    TW_REPORT_SAMPLES = 100 * 1000
};

/* Fails if every sample is off the map. */
bool tw_measure_samples(const tw_projection *projection, const tw_samples *samples,
                        tw_distortion *distortion, tw_error *error);

/* NaN if part of the region is off the map. */
double tw_measure_goal(const tw_projection *projection, const tw_samples *samples, tw_goal goal);

/* `region` is NULL for the default. */
bool tw_measure_region(const tw_projection *projection, const tw_paths *region,
                       tw_distortion *distortion, tw_error *error);

#endif
