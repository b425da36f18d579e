/* A warp or a sheet, as its own command or as a line of a batch. */
#ifndef TW_CLI_JOB_H
#define TW_CLI_JOB_H

#include "cli/options.h"
#include "job/run.h"

/* Takes the sources and the destination from the operands, and finds the faults that show without
 * opening a file. */
bool cli_job_prepare(cli_request *request, tw_error *error);

/* `target` is NULL to leave it to the job. */
bool cli_job_run(const cli_request *request, tw_target *target, tw_report *report, tw_error *error);

/* The files that it writes, without their sidecars, as a list for CSLDestroy. */
char **cli_job_destinations(const cli_request *request);

#endif
