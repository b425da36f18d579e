/* Running a whole job: from its sources to its destination. */
#ifndef TW_JOB_RUN_H
#define TW_JOB_RUN_H

#include "job/open.h"

/* The job must have passed the check. `target` is NULL to open the job's own. `error` is not
 * NULL. */
bool tw_job_run(const tw_job *job, tw_target *target, tw_report *report, tw_error *error);

/* The same, on datasets that are open already unless those are NULL. On success, `*projection` is
 * the target's definition, for CPLFree, or NULL if there is no one target. */
bool tw_job_run_on(const tw_job *job, tw_target *target, size_t count, const GDALDatasetH *datasets,
                   tw_report *report, char **projection, tw_error *error);

#endif
