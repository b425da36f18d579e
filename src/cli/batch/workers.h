/* Running tasks in worker processes, so that one that crashes spoils no other. */
#ifndef TW_CLI_BATCH_WORKERS_H
#define TW_CLI_BATCH_WORKERS_H

#include <stddef.h>

#include "base/status.h"

typedef enum {
    CLI_DONE,
    CLI_SKIPPED,
    CLI_FAILED
} cli_task_status;

typedef struct {
    cli_task_status status;
    bool crashed;
    double seconds;
    tw_error error;
} cli_outcome;

typedef struct {
    size_t task_count, worker_count;
    size_t threads; /* for all workers together */
    void *user;
    void (*work)(void *user, size_t task, size_t threads, cli_outcome *outcome); /* in a worker */
    void (*report)(void *user, size_t task, const cli_outcome *outcome);
} cli_process_pool;

/* Fails if it is interrupted, or cannot start a process. */
bool cli_process_pool_run(const cli_process_pool *pool, tw_error *error);

#endif
