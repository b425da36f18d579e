/* Work that is read in order, done in parallel and written in order. */
#ifndef TW_BASE_PIPELINE_H
#define TW_BASE_PIPELINE_H

#include <stddef.h>

#include "base/status.h"

/* `read` and `write` each run on one thread at a time, beside each other and beside `work`.
 * A slot starts zeroed and is used again once it has been written. Every thread has the GDAL
 * options and the scope (see gdal_scope.h) of the one that started the pipeline. */
typedef struct {
    void *job;
    size_t slot_size;
    bool (*read)(void *job, void *slot, bool *ended, tw_error *error);
    bool (*work)(void *job, void *slot, tw_error *error);
    bool (*write)(void *job, void *slot, tw_error *error);
    void (*free_slot)(void *job, void *slot);
} tw_pipeline;

/* Runs on `threads` threads, the caller's among them, and stops at the first failure. */
bool tw_pipeline_run(const tw_pipeline *pipeline, size_t threads, tw_error *error);

/* The same work, for a caller that asks for each slot in turn in place of `write`. The other
 * threads work ahead by a few slots. */
typedef struct tw_pipeline_state tw_pipeline_state;

tw_pipeline_state *tw_pipeline_start(const tw_pipeline *pipeline, size_t threads);

/* `*slot` is good until the next call. It is NULL at the end, and after a failure. */
bool tw_pipeline_next(tw_pipeline_state *run, void **slot, tw_error *error);

/* Waits for the work in progress. Accepts NULL. */
void tw_pipeline_stop(tw_pipeline_state *run);

/* `requested`, or for 0 the number of cores that this process may use. */
size_t tw_thread_count(size_t requested);

#endif
