/* Choosing among the projected systems of the EPSG dataset, as PROJ's database has it. */
#ifndef TW_ANALYSIS_EPSG_H
#define TW_ANALYSIS_EPSG_H

#include "analysis/criteria.h"
#include "geometry/paths.h"

typedef struct {
    char code[32]; /* such as "EPSG:3035"; empty for none */
    char title[128];
} tw_epsg_system;

/* The least distorted of the systems, not deprecated, whose area of use holds the region. Fails
 * only if it is cancelled. */
bool tw_epsg_find_best(const tw_paths *region, tw_goal goal, const tw_feedback *feedback,
                       tw_epsg_system *best, tw_error *error);

#endif
