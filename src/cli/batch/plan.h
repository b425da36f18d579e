/* The jobs of a batch, checked before any of them starts. */
#ifndef TW_CLI_BATCH_PLAN_H
#define TW_CLI_BATCH_PLAN_H

#include <jansson.h>

#include "cli/job.h"

enum {
    CLI_KEPT_TARGETS = 32
};

typedef struct {
    cli_request request;
    char *source;      /* as it was written, for reports */
    char *origin;      /* such as "jobs.csv, line 3" */
    tw_target *target; /* NULL if there is none, or it was not kept open */
} cli_task;

/* Start from {.batch = request}. */
typedef struct {
    const cli_request *batch;
    const char *list_path; /* NULL with -outdir */
    cli_task *tasks;
    size_t count, fault_count;
    tw_target targets[CLI_KEPT_TARGETS];
    size_t target_count;
    json_t *target_numbers, *task_of_destination; /* maps from text to an index */
} cli_plan;

/* Each cell may be NULL or empty. */
typedef struct {
    const char *source, *destination, *projection, *options, *command;
} cli_cells;

/* Adds a job; or reports its fault on standard error, and counts it. */
void cli_plan_add(cli_plan *plan, const cli_cells *cells, const char *origin);

/* Makes the checks that need every job, and fails if any had a fault. */
bool cli_plan_finish(cli_plan *plan, tw_error *error);
void cli_plan_free(cli_plan *plan);

/* Adds the jobs that the operands give: those of a CSV file, or with -outdir one for each. */
bool cli_plan_read(cli_plan *plan, tw_error *error);

#endif
