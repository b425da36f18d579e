#include "sheet/tasks.h"

#include <cpl_string.h>

#include "base/gdal_scope.h"
#include "base/pipeline.h"

typedef struct {
    tw_task *task;
    void *user;
    tw_gdal_settings settings;
    bool ok;
    tw_error error;
} side_task;

static void *run_aside(void *argument)
{
    side_task *side = argument;
    tw_gdal_scope scope = tw_gdal_enter(side->settings.feedback, side->settings.config);
    side->ok = side->task(side->user, &side->error);
    tw_gdal_leave(&scope);
    return NULL;
}

bool tw_run_both(tw_task *first, tw_task *second, void *user, size_t threads, tw_error *error)
{
    side_task side = {.task = second, .user = user, .settings = tw_gdal_current_settings()};
    pthread_t thread;
    const bool is_aside =
        tw_thread_count(threads) > 1 && pthread_create(&thread, NULL, run_aside, &side) == 0;
    const bool ok = first(user, error);
    if (is_aside)
        pthread_join(thread, NULL);
    else if (ok)
        side.ok = second(user, &side.error);
    CSLDestroy(side.settings.config);
    if (ok && !side.ok && error)
        *error = side.error;
    return ok && side.ok;
}

static void pass_warning(void *user, const char *message)
{
    tw_shared_feedback *shared = user;
    pthread_mutex_lock(&shared->lock);
    tw_warn(shared->outer, "%s", message);
    pthread_mutex_unlock(&shared->lock);
}

static bool pass_progress(void *user, double fraction)
{
    tw_shared_feedback *shared = user;
    pthread_mutex_lock(&shared->lock);
    const bool goes_on = tw_progress(shared->outer, fraction, NULL);
    pthread_mutex_unlock(&shared->lock);
    return goes_on;
}

void tw_shared_feedback_open(tw_shared_feedback *shared, const tw_feedback *outer)
{
    shared->feedback = (tw_feedback){pass_warning, pass_progress, shared};
    shared->outer = outer;
    pthread_mutex_init(&shared->lock, NULL);
}

void tw_shared_feedback_close(tw_shared_feedback *shared)
{
    pthread_mutex_destroy(&shared->lock);
}
