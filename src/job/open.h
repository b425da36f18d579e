/* A job with its sources and its target open, ready to be a view or to be written. */
#ifndef TW_JOB_OPEN_H
#define TW_JOB_OPEN_H

#include "view/job.h"

/* Finds the faults that show without opening a file. The destination may be NULL. */
bool tw_job_check(const tw_job *job, tw_error *error);

/* Every file that the job depends on, as a list for CSLDestroy. */
char **tw_job_list_inputs(const tw_job *job);

/* Do not move it while it is open. */
typedef struct {
    tw_job job; /* borrows from the one given, but for `sources` and `input_files` */
    tw_sources sources;
    bool is_raster;
    tw_target *target; /* NULL for vectors that keep their CRS */
    tw_target own_target;
} tw_open_job;

/* `target` is NULL to open the job's own, and `datasets` is NULL to open its sources by name. Close
 * it also after a failure. */
bool tw_job_open(tw_open_job *opened, const tw_job *job, tw_target *target, size_t count,
                 const GDALDatasetH *datasets, tw_error *error);
void tw_job_close(tw_open_job *opened);

#endif
