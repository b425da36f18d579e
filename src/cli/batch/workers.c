#include "cli/batch/workers.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/array.h"
#include "cli/console.h"

/* The longest wait for a worker. It covers a signal that comes just before the wait starts. */
enum {
    SIGNAL_CHECK_MS = 200
};

typedef struct {
    size_t task, threads;
} assignment;

typedef struct {
    pid_t process; /* 0 if there is none */
    int socket;
    assignment current; /* no threads if it is idle */
    double started;
} worker;

typedef struct {
    const cli_process_pool *pool;
    worker *workers;
    size_t next_task, busy_count, free_threads;
} scheduler;

_Noreturn static void serve(const cli_process_pool *pool, int socket, pid_t parent)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    assignment next;
    while (getppid() == parent && !cli_caught_signal() &&
           recv(socket, &next, sizeof next, MSG_WAITALL) == sizeof next) {
        cli_outcome outcome = {0};
        pool->work(pool->user, next.task, next.threads, &outcome);
        send(socket, &outcome, sizeof outcome, MSG_NOSIGNAL);
    }
    _exit(EXIT_SUCCESS);
}

static bool spawn(const scheduler *self, worker *spawned, tw_error *error)
{
    int ends[2];
    const pid_t parent = getpid();
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return tw_fail(error, TW_ERROR_LIMIT, "cannot start a worker: %s", strerror(errno));
    fflush(NULL);
    const pid_t process = fork();
    if (process == 0) {
        for (size_t i = 0; i < self->pool->worker_count; i++)
            if (self->workers[i].process)
                close(self->workers[i].socket);
        close(ends[0]);
        serve(self->pool, ends[1], parent);
    }
    if (process < 0) {
        tw_error_set(error, TW_ERROR_LIMIT, "cannot start a worker: %s; try a lower -j",
                     strerror(errno));
        close(ends[0]);
    } else {
        *spawned = (worker){.process = process, .socket = ends[0]};
    }
    close(ends[1]);
    return process > 0;
}

/* Returns its wait status. */
static int reap(worker *ended)
{
    int status = 0;
    close(ended->socket);
    while (waitpid(ended->process, &status, 0) < 0 && errno == EINTR)
        continue;
    ended->process = 0;
    return status;
}

static bool assign(scheduler *self, tw_error *error)
{
    const cli_process_pool *pool = self->pool;
    for (worker *idle = self->workers;
         idle < self->workers + pool->worker_count && self->next_task < pool->task_count; idle++) {
        if (idle->current.threads > 0)
            continue;
        if (idle->process && waitpid(idle->process, NULL, WNOHANG) != 0)
            reap(idle);
        if (!idle->process && !spawn(self, idle, error))
            return false;
        const size_t takers =
            tw_min_size(pool->worker_count - self->busy_count, pool->task_count - self->next_task);
        idle->current = (assignment){self->next_task++, self->free_threads / takers};
        idle->started = cli_clock();
        self->free_threads -= idle->current.threads;
        self->busy_count++;
        send(idle->socket, &idle->current, sizeof idle->current, MSG_NOSIGNAL);
    }
    return true;
}

static void collect(scheduler *self, worker *busy)
{
    cli_outcome outcome;
    if (recv(busy->socket, &outcome, sizeof outcome, MSG_WAITALL) != sizeof outcome) {
        const int status = reap(busy);
        outcome = (cli_outcome){.status = CLI_FAILED, .crashed = true};
        tw_error_set(&outcome.error, TW_ERROR_INPUT, "the job crashed: %s",
                     WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "its process ended");
    } else if (outcome.error.status == TW_ERROR_CANCELLED) {
        reap(busy);
    }
    outcome.seconds = cli_clock() - busy->started;
    self->free_threads += busy->current.threads;
    self->busy_count--;
    busy->current.threads = 0;
    self->pool->report(self->pool->user, busy->current.task, &outcome);
}

static void await(scheduler *self, struct pollfd *watched)
{
    const size_t count = self->pool->worker_count;
    for (size_t i = 0; i < count; i++)
        watched[i] = (struct pollfd){
            .fd = self->workers[i].current.threads > 0 ? self->workers[i].socket : -1,
            .events = POLLIN};
    if (poll(watched, count, SIGNAL_CHECK_MS) <= 0)
        return;
    for (size_t i = 0; i < count && !cli_caught_signal(); i++)
        if (watched[i].revents)
            collect(self, &self->workers[i]);
}

bool cli_process_pool_run(const cli_process_pool *pool, tw_error *error)
{
    scheduler self = {.pool = pool,
                      .workers = CPLCalloc(pool->worker_count, sizeof(worker)),
                      .free_threads = pool->threads};
    struct pollfd *watched = CPLCalloc(pool->worker_count, sizeof *watched);
    bool ok = true;
    while (ok && (self.next_task < pool->task_count || self.busy_count > 0)) {
        ok = cli_caught_signal() ? tw_fail(error, TW_ERROR_CANCELLED, "interrupted")
                                 : assign(&self, error);
        if (ok)
            await(&self, watched);
    }
    for (size_t i = 0; !ok && i < pool->worker_count; i++)
        if (self.workers[i].process)
            kill(self.workers[i].process, SIGTERM);
    for (size_t i = 0; i < pool->worker_count; i++)
        if (self.workers[i].process)
            reap(&self.workers[i]);
    CPLFree(watched);
    CPLFree(self.workers);
    return ok;
}
