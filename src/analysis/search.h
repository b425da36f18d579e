/* What the searches for a best projection share: scoring a candidate, and NLopt. */
#ifndef TW_ANALYSIS_SEARCH_H
#define TW_ANALYSIS_SEARCH_H

#include "analysis/criteria.h"
#include "analysis/factors.h"
#include "analysis/samples.h"
#include "projection/definition/params.h"

enum {
    TW_MOST_UNKNOWNS = 6
};

/* Any candidate that leaves part of the region off its map scores more than this. */
#define TW_UNFIT_SCORE 1e6

typedef struct {
    tw_criterion criterion;
    const tw_feedback *feedback;
    double progress; /* the caller moves it on */
    tw_samples samples;
    tw_probes probes;
    tw_strains strains;
} tw_search;

/* Takes about `wanted` samples of the region, in place of any that it had. */
void tw_search_sample(tw_search *search, const tw_paths *region, size_t wanted);
void tw_search_free(tw_search *search);

/* The criterion for `definition`. If `scale` is not NULL, the map is enlarged by the best factor,
 * which is stored there. Every candidate must have the same cut. */
double tw_search_score(tw_search *search, const char *definition, tw_role role, double *scale);

typedef struct {
    unsigned count;
    double start[TW_MOST_UNKNOWNS], step[TW_MOST_UNKNOWNS];
    double low[TW_MOST_UNKNOWNS], high[TW_MOST_UNKNOWNS];
    double precision; /* as a share of `step` */
    int most_trials;
    double (*score)(void *user, const double *unknowns);
    void *user;
} tw_problem;

/* Leaves the best point in `problem->start`. Fails only if the search is cancelled. */
bool tw_search_minimise(const tw_search *search, tw_problem *problem, double *best,
                        tw_error *error);

/* The place that is so many radians east and north of another, as unknowns that suit the poles. */
tw_vector tw_offset_place(const tw_frame *from, const double offset[2]);

/* `definition` with the parameters of `changes` in place of its own. Free with CPLFree. */
char *tw_definition_with(const char *definition, const char *changes);

#endif
