/* Trying several steps at once, for where the straight way to a goal leaves the domain. */
#ifndef TW_PROJECTION_INVERSE_TRIALS_H
#define TW_PROJECTION_INVERSE_TRIALS_H

#include "projection/inverse/equation.h"

enum {
    TW_TRIALS_IN_RING = 8,
    TW_MOST_TRIALS = 2 * TW_TRIALS_IN_RING
};

typedef struct {
    tw_point from;
    double lon[TW_MOST_TRIALS], lat[TW_MOST_TRIALS];
    size_t count;
} tw_trials;

void tw_trials_add(const tw_equation *equation, tw_trials *list, tw_point step);

/* Aims at a ring of points round the goal. If the goal is beyond a rim or in a tear, or the
 * straight way to it is blocked, some of them are still on the near side. */
void tw_trials_add_ring(const tw_equation *equation, const tw_linear_form *at, double residual,
                        tw_trials *list);

/* Empties the list, and puts its best place in `best` if that is better. */
void tw_trials_take_best(const tw_equation *equation, tw_trials *list, tw_root *best);

/* For a root that is outside the domain: a place inside whose residual is allowed, if any. */
tw_root tw_step_inside(const tw_equation *equation, const tw_linear_form *at, tw_point root);

#endif
