/* The vector half of the warper. */
#ifndef TW_WARP_VECTOR_VECTOR_H
#define TW_WARP_VECTOR_VECTOR_H

#include "warp/job.h"
#include "warp/source.h"

bool tw_warp_vectors(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error);

/* -tolerance in map units, or its default. */
double tw_job_tolerance(const tw_job *job, const tw_projection *projection);

#endif
