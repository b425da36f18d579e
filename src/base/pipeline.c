#include "base/pipeline.h"

#include <pthread.h>
#include <sched.h>

#include <cpl_conv.h>
#include <cpl_multiproc.h>

/* Enough to keep the other threads busy while one has a slow item. */
enum {
    SLOTS_PER_THREAD = 4
};

typedef struct {
    const tw_pipeline *pipeline;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    char *slots;
    bool *ready;
    size_t slot_count, read_count, written_count;
    bool reading, writing, ended, failed;
    tw_error error;
} run_state;

static void *slot_for(const run_state *run, size_t item)
{
    return run->slots + item % run->slot_count * run->pipeline->slot_size;
}

/* Takes the lock back after a stage. */
static void resume(run_state *run, bool ok, const tw_error *error)
{
    pthread_mutex_lock(&run->lock);
    if (!ok && !run->failed) {
        run->failed = true;
        run->error = *error;
    }
    pthread_cond_broadcast(&run->changed);
}

static void write_next(run_state *run)
{
    tw_error error = {0};
    const size_t item = run->written_count;
    run->writing = true;
    pthread_mutex_unlock(&run->lock);
    resume(run, run->pipeline->write(run->pipeline->job, slot_for(run, item), &error), &error);
    run->ready[item % run->slot_count] = false;
    run->written_count++;
    run->writing = false;
}

static void read_and_work(run_state *run)
{
    tw_error error = {0};
    const tw_pipeline *pipeline = run->pipeline;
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

static void *serve(void *argument)
{
    run_state *run = argument;
    pthread_mutex_lock(&run->lock);
    while (!run->failed && !(run->ended && run->written_count == run->read_count)) {
        const bool has_room = run->read_count - run->written_count < run->slot_count;
        if (!run->writing && run->ready[run->written_count % run->slot_count])
            write_next(run);
        else if (!run->reading && !run->ended && has_room)
            read_and_work(run);
        else
            pthread_cond_wait(&run->changed, &run->lock);
    }
    pthread_mutex_unlock(&run->lock);
    return NULL;
}

bool tw_pipeline_run(const tw_pipeline *pipeline, size_t threads, tw_error *error)
{
    run_state run = {.pipeline = pipeline, .slot_count = SLOTS_PER_THREAD * threads};
    run.slots = CPLCalloc(run.slot_count, pipeline->slot_size);
    run.ready = CPLCalloc(run.slot_count, sizeof *run.ready);
    pthread_mutex_init(&run.lock, NULL);
    pthread_cond_init(&run.changed, NULL);

    /* If the system refuses a thread, the others do its share. */
    pthread_t *helpers = CPLCalloc(threads, sizeof *helpers);
    size_t started = 0;
    while (started + 1 < threads && pthread_create(&helpers[started], NULL, serve, &run) == 0)
        started++;
    serve(&run);
    for (size_t i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);

    for (size_t i = 0; i < run.slot_count; i++)
        pipeline->free_slot(pipeline->job, slot_for(&run, i));
    pthread_cond_destroy(&run.changed);
    pthread_mutex_destroy(&run.lock);
    CPLFree(helpers);
    CPLFree(run.ready);
    CPLFree(run.slots);
    if (run.failed && error)
        *error = run.error;
    return !run.failed;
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
