/* Fitting a projection's parameters to a region. */
#ifndef TW_ANALYSIS_FIT_H
#define TW_ANALYSIS_FIT_H

#include "analysis/baselines.h"

typedef struct {
    const char *start;
    const tw_paths *region; /* NULL for the default */
    tw_criterion criterion;
    double min_side; /* degrees; 0 for the default */
    const tw_feedback *feedback;
    int degree;          /* of an optimal or conformal map's polynomial; 0 for the default */
    bool skips_measures; /* of such a map only the projection is wanted, which is quicker */
} tw_fit_request;

typedef struct {
    tw_projection *projection; /* the caller destroys it */
    tw_goal goal;              /* what the values here measure */
    double before, after;
    double min_side; /* NaN unless it is trimetric */
    tw_baseline baselines[TW_BASELINES];
} tw_fit_result;

/* `before` and the baselines are left out unless `with_baselines`. */
bool tw_fit_run(const tw_fit_request *request, bool with_baselines, tw_fit_result *result,
                tw_error *error);

/* The parts of the work. A returned definition is freed with CPLFree, and is NULL on failure. */
char *tw_fit_weights(tw_search *search, const tw_paths *region, const tw_projection *start,
                     tw_error *error);
char *tw_fit_triangle(tw_search *search, const tw_paths *region, const tw_projection *start,
                      double min_side, tw_error *error);

/* The parameters of an equilateral triangle that spans the samples. */
char *tw_triangle_over(const tw_samples *samples);

#endif
