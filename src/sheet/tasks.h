/* Doing independent parts of a sheet side by side. */
#ifndef TW_SHEET_TASKS_H
#define TW_SHEET_TASKS_H

#include <pthread.h>

#include "base/status.h"

typedef bool tw_task(void *user, tw_error *error);

/* Runs both, on two threads unless `threads`, a job's, allows only one. If both fail, the error is
 * that of the first. */
bool tw_run_both(tw_task *first, tw_task *second, void *user, size_t threads, tw_error *error);

/* Feedback that tasks may share: it passes on their calls one at a time. */
typedef struct {
    tw_feedback feedback;
    const tw_feedback *outer;
    pthread_mutex_t lock;
} tw_shared_feedback;

void tw_shared_feedback_open(tw_shared_feedback *shared, const tw_feedback *outer);
void tw_shared_feedback_close(tw_shared_feedback *shared);

#endif
