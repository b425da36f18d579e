#include "base/pipeline.h"

#include <pthread.h>
#include <sched.h>

#include <cpl_conv.h>
#include <cpl_multiproc.h>
#include <cpl_string.h>

#include "base/gdal_scope.h"

/* Enough to keep the other threads busy while one has a slow item. */
enum {
    SLOTS_PER_THREAD = 4
};

struct tw_pipeline_state {
    tw_pipeline pipeline;
    tw_gdal_settings settings;
    pthread_t *helpers;
    size_t helper_count;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    char *slots;
    bool *ready;
    size_t slot_count, read_count, written_count;
    bool reading, writing, ended, failed, stopped;
    tw_error error;
};

static void *slot_for(const tw_pipeline_state *run, size_t item)
{
    return run->slots + item % run->slot_count * run->pipeline.slot_size;
}

/* Takes the lock back after a stage. */
static void resume(tw_pipeline_state *run, bool ok, const tw_error *error)
{
    pthread_mutex_lock(&run->lock);
    if (!ok && !run->failed) {
        run->failed = true;
        run->error = *error;
    }
    pthread_cond_broadcast(&run->changed);
}

static void release_slot(tw_pipeline_state *run)
{
    run->ready[run->written_count % run->slot_count] = false;
    run->written_count++;
    run->writing = false;
}

static void write_next(tw_pipeline_state *run)
{
    tw_error error = {0};
    const size_t item = run->written_count;
    run->writing = true;
    pthread_mutex_unlock(&run->lock);
    resume(run, run->pipeline.write(run->pipeline.job, slot_for(run, item), &error), &error);
    release_slot(run);
}

static void read_and_work(tw_pipeline_state *run)
{
    tw_error error = {0};
    const tw_pipeline *pipeline = &run->pipeline;
    const size_t item = run->read_count;
    bool ended = false;
    run->reading = true;
    pthread_mutex_unlock(&run->lock);
    resume(run, pipeline->read(pipeline->job, slot_for(run, item), &ended, &error), &error);
    run->reading = false;
    run->ended = ended;
    if (ended || run->failed)
        return;

    run->read_count++;
    pthread_mutex_unlock(&run->lock);
    resume(run, pipeline->work(pipeline->job, slot_for(run, item), &error), &error);
    run->ready[item % run->slot_count] = true;
}

static bool is_over(const tw_pipeline_state *run)
{
    return run->failed || run->stopped || (run->ended && run->written_count == run->read_count);
}

static bool next_is_ready(const tw_pipeline_state *run)
{
    return !run->writing && run->ready[run->written_count % run->slot_count];
}

static void work_or_wait(tw_pipeline_state *run)
{
    const bool has_room = run->read_count - run->written_count < run->slot_count;
    if (!run->reading && !run->ended && has_room)
        read_and_work(run);
    else
        pthread_cond_wait(&run->changed, &run->lock);
}

static void serve(tw_pipeline_state *run)
{
    pthread_mutex_lock(&run->lock);
    while (!is_over(run)) {
        if (run->pipeline.write && next_is_ready(run))
            write_next(run);
        else
            work_or_wait(run);
    }
    pthread_mutex_unlock(&run->lock);
}

static void *help(void *argument)
{
    tw_pipeline_state *run = argument;
    tw_gdal_scope scope = tw_gdal_enter(run->settings.feedback, run->settings.config);
    serve(run);
    tw_gdal_leave(&scope);
    return NULL;
}

tw_pipeline_state *tw_pipeline_start(const tw_pipeline *pipeline, size_t threads)
{
    tw_pipeline_state *run = CPLMalloc(sizeof *run);
    *run = (tw_pipeline_state){.pipeline = *pipeline,
                               .settings = tw_gdal_current_settings(),
                               .slot_count = SLOTS_PER_THREAD * threads};
    run->slots = CPLCalloc(run->slot_count, pipeline->slot_size);
    run->ready = CPLCalloc(run->slot_count, sizeof *run->ready);
    run->helpers = CPLCalloc(threads, sizeof *run->helpers);
    pthread_mutex_init(&run->lock, NULL);
    pthread_cond_init(&run->changed, NULL);
    /* If the system refuses a thread, the others do its share. */
    while (run->helper_count + 1 < threads &&
           pthread_create(&run->helpers[run->helper_count], NULL, help, run) == 0)
        run->helper_count++;
    return run;
}

bool tw_pipeline_next(tw_pipeline_state *run, void **slot, tw_error *error)
{
    pthread_mutex_lock(&run->lock);
    if (run->writing) {
        release_slot(run);
        pthread_cond_broadcast(&run->changed);
    }
    while (!is_over(run) && !next_is_ready(run))
        work_or_wait(run);
    run->writing = !is_over(run);
    *slot = run->writing ? slot_for(run, run->written_count) : NULL;
    const bool ok = !run->failed;
    if (!ok && error)
        *error = run->error;
    pthread_mutex_unlock(&run->lock);
    return ok;
}

void tw_pipeline_stop(tw_pipeline_state *run)
{
    if (!run)
        return;
    pthread_mutex_lock(&run->lock);
    run->stopped = true;
    pthread_cond_broadcast(&run->changed);
    pthread_mutex_unlock(&run->lock);
    for (size_t i = 0; i < run->helper_count; i++)
        pthread_join(run->helpers[i], NULL);

    for (size_t i = 0; i < run->slot_count; i++)
        run->pipeline.free_slot(run->pipeline.job, slot_for(run, i));
    pthread_cond_destroy(&run->changed);
    pthread_mutex_destroy(&run->lock);
    CSLDestroy(run->settings.config);
    CPLFree(run->helpers);
    CPLFree(run->ready);
    CPLFree(run->slots);
    CPLFree(run);
}

bool tw_pipeline_run(const tw_pipeline *pipeline, size_t threads, tw_error *error)
{
    tw_pipeline_state *run = tw_pipeline_start(pipeline, threads);
    serve(run);
    const bool ok = !run->failed;
    if (!ok && error)
        *error = run->error;
    tw_pipeline_stop(run);
    return ok;
}

size_t tw_thread_count(size_t requested)
{
    if (requested > 0)
        return requested;
#ifdef CPU_COUNT
    /* A cluster's scheduler grants fewer cores than the machine has. */
    cpu_set_t granted;
    if (sched_getaffinity(0, sizeof granted, &granted) == 0)
        return (size_t)CPU_COUNT(&granted);
#endif
    return (size_t)CPLGetNumCPUs();
}
