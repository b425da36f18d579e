/* Running a whole job: from its sources to its destination. */
#ifndef TW_JOB_RUN_H
#define TW_JOB_RUN_H

#include "view/job.h"

/* Finds the faults that show without opening a file. */
bool tw_job_check(const tw_job *job, tw_error *error);

/* The job must have passed the check. */
bool tw_job_run(const tw_job *job, tw_target *target, tw_report *report, tw_error *error);

#endif
