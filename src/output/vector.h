/* The vector half of the warper. */
#ifndef TW_OUTPUT_VECTOR_H
#define TW_OUTPUT_VECTOR_H

#include "view/job.h"
#include "view/source.h"

bool tw_warp_vectors(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error);

#endif
