/* The Airy criteria. */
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

/* The term under the mean. */
double tw_criterion_term(tw_criterion criterion, double stretch, double area);

/* For the map enlarged by `scale`. */
double tw_criterion_value(tw_criterion criterion, const tw_strains *strains, double scale);

/* The scale at which the value is least. */
double tw_criterion_best_scale(tw_criterion criterion, const tw_strains *strains);

double tw_criterion_of(const tw_distortion *distortion, tw_criterion criterion);

#endif
