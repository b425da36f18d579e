/* The best ordinary projections for a region, to set beside a fit. */
#ifndef TW_ANALYSIS_BASELINES_H
#define TW_ANALYSIS_BASELINES_H

#include "analysis/search.h"

typedef enum {
    TW_BASELINE_AEQD, /* these two are on the sphere */
    TW_BASELINE_LAEA,
    TW_BASELINE_AZIMUTHAL, /* the best of aeqd, laea and stere */
    TW_BASELINE_CONIC,     /* the best of aea, eqdc and lcc */
    TW_BASELINE_TMERC,
    TW_BASELINE_EPSG, /* the best of those whose area of use holds the region */
    TW_BASELINES
} tw_baseline_kind;

typedef struct {
    char definition[160];
    char title[128];                 /* of an EPSG system */
    double value;                    /* NaN if none of its kind shows the whole region */
    double best_scale, scaled_value; /* what a scale factor would make of aeqd or laea */
} tw_baseline;

/* They are on WGS 84 if `fitted` is on an ellipsoid, and otherwise on a sphere. Fails only if it is
 * cancelled. */
bool tw_baselines_find(const tw_search *search, const tw_paths *region, tw_goal goal,
                       const tw_projection *fitted, tw_baseline baselines[TW_BASELINES],
                       tw_error *error);

#endif
