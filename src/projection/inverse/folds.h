/* Finding places where a map is turned over, or flat. */
#ifndef TW_PROJECTION_INVERSE_FOLDS_H
#define TW_PROJECTION_INVERSE_FOLDS_H

#include "projection/domain/cut_back.h"
#include "projection/domain/joins.h"
#include "projection/inverse/mesh.h"

typedef struct {
    const tw_kernel *kernel;
    const tw_domain *domain;
    const tw_joins *joins;
    double handedness;
} tw_fold_finder;

/* For tw_cut_back. A place where the kernel has no answer is faulty too. */
tw_place_test tw_fold_test(const tw_fold_finder *finder);

/* Adds places of the folds that are too narrow for the grid of tw_cut_back. Those lie along a rim
 * or a join, or at a pole, or else they bend the mesh. */
void tw_find_narrow_folds(const tw_fold_finder *finder, const tw_mesh *mesh, tw_places *faults);

/* A fold may be too thin even for that, as along a row of Robinson's table. If it branches off a
 * wider one that is removed already, it shows where it crosses the rim of the level set. */
void tw_find_branching_folds(const tw_fold_finder *finder, const tw_level_set *set,
                             tw_places *faults);

#endif
