/* The Airy criteria, and the range of scale. */
#ifndef TW_ANALYSIS_CRITERIA_H
#define TW_ANALYSIS_CRITERIA_H

#include <triwarp/distortion.h>

enum {
    TW_CRITERIA = 3
};

/* In the order of tw_criterion, and then NULL. */
extern const char *const tw_criterion_names[TW_CRITERIA + 1];

/* The distortion at weighted points. */
typedef struct {
    size_t count;
    const double *weight;
    double *stretch; /* a / b */
    double *area;    /* a · b */
} tw_strains;

tw_strains tw_strains_create(size_t count, const double *weight);
void tw_strains_free(tw_strains *strains);

/* The term under the mean. */
double tw_criterion_term(tw_criterion criterion, double stretch, double area);

/* For the map enlarged by `scale`. */
double tw_criterion_value(tw_criterion criterion, const tw_strains *strains, double scale);

/* The scale at which the value is least. */
double tw_criterion_best_scale(tw_criterion criterion, const tw_strains *strains);

double tw_criterion_of(const tw_distortion *distortion, tw_criterion criterion);

/* What a fit makes least. The range of scale is the greatest a over the least b, minus 1. */
typedef struct {
    bool scale_range; /* or else the criterion */
    tw_criterion criterion;
} tw_goal;

const char *tw_goal_name(tw_goal goal);
double tw_goal_value(tw_goal goal, const tw_strains *strains, double scale);

/* For the range of scale, this is the one that puts 1 in the middle of the range. */
double tw_goal_best_scale(tw_goal goal, const tw_strains *strains);

#endif
