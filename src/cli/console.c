#include "cli/console.h"

#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/redact.h"
#include "base/strings.h"

enum {
    BAR_WIDTH = 40,
    MOST_WARNINGS = 40
};
static const double BAR_DELAY = 0.3, BAR_INTERVAL = 0.1;

/* How long a job has to stop by itself, so that a signal ends it within a second. */
static const double GRACE_SECONDS = 0.6;

static atomic_int caught_signal;
static sem_t signalled;
static pid_t watched_process;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    bool wants_bar, shows_bar;
    double next_drawing;
    const char *subject;
    char **warnings;
} console;

double cli_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void erase_bar(void)
{
    if (console.shows_bar)
        fputs("\r\033[K", stderr);
    console.shows_bar = false;
}

void cli_hide_progress(void)
{
    pthread_mutex_lock(&lock);
    erase_bar();
    pthread_mutex_unlock(&lock);
}

void cli_show_progress(double fraction, const char *note)
{
    if (!console.wants_bar)
        return;
    pthread_mutex_lock(&lock);
    const double now = cli_clock();
    if (now >= console.next_drawing) {
        /* When the end is unknown, a short block slides along. */
        const int end =
            isnan(fraction) ? (int)fmod(now * 10, BAR_WIDTH) + 1 : (int)(fraction * BAR_WIDTH);
        char bar[BAR_WIDTH + 1] = {0};
        for (int i = 0; i < BAR_WIDTH; i++)
            bar[i] = i < end && (!isnan(fraction) || i >= end - 4) ? '#' : '.';
        fprintf(stderr, "\r[%s] %s %s\033[K", bar,
                isnan(fraction) ? "" : CPLSPrintf("%3.0f%%", 100 * fraction), note ? note : "");
        console.shows_bar = true;
        console.next_drawing = now + BAR_INTERVAL;
    }
    pthread_mutex_unlock(&lock);
}

void cli_say(const char *format, ...)
{
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    CPLvsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    char *redacted = tw_redact(line);
    pthread_mutex_lock(&lock);
    erase_bar();
    fprintf(stderr, "%s\n", redacted);
    pthread_mutex_unlock(&lock);
    CPLFree(redacted);
}

static void warn(void *user, const char *message)
{
    (void)user;
    pthread_mutex_lock(&lock);
    const int count = CSLCount(console.warnings);
    const bool is_new =
        count <= MOST_WARNINGS && CSLFindStringCaseSensitive(console.warnings, message) < 0;
    if (is_new)
        console.warnings = CSLAddString(console.warnings, message);
    pthread_mutex_unlock(&lock);
    if (is_new)
        cli_say("triwarp: warning: %s%s%s", console.subject ? console.subject : "",
                console.subject ? ": " : "",
                count < MOST_WARNINGS ? message : "further warnings are not shown");
}

static bool progress(void *user, double fraction)
{
    (void)user;
    cli_show_progress(fraction, NULL);
    return caught_signal == 0;
}

/* GDAL's errors reach the user as the cause in one of ours. */
static void CPL_STDCALL handle_gdal_message(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    if (level == CE_Warning)
        warn(NULL, message);
    else if (level == CE_Debug || level == CE_Fatal)
        cli_say("%s", message);
}

/* A job notices a signal between two steps of its work. If it is in a step that takes too long,
 * this ends the process for it. */
static void *end_if_slow_to_stop(void *unused)
{
    (void)unused;
    while (sem_wait(&signalled) != 0)
        continue;
    struct timespec rest = {.tv_nsec = (long)(GRACE_SECONDS * 1e9)};
    while (nanosleep(&rest, &rest) != 0)
        continue;
    tw_outputs_abandon();
    cli_hide_progress();
    signal(caught_signal, SIG_DFL);
    kill(getpid(), caught_signal);
    return NULL;
}

/* Once in each process, as a fork keeps no threads. */
static void start_watchdog(void)
{
    if (watched_process == getpid())
        return;
    watched_process = getpid();
    sem_init(&signalled, 0, 0);
    /* The signal must reach the thread that may be waiting for input. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pthread_t thread;
    if (pthread_create(&thread, NULL, end_if_slow_to_stop, NULL) == 0)
        pthread_detach(thread);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

tw_feedback cli_console_open(bool quiet)
{
    if (watched_process != 0)
        start_watchdog();
    console.wants_bar = !quiet && isatty(STDERR_FILENO);
    console.next_drawing = cli_clock() + BAR_DELAY;
    CPLSetErrorHandler(handle_gdal_message);
    return (tw_feedback){warn, progress, NULL};
}

void cli_console_set_subject(const char *subject)
{
    console.subject = subject;
    CSLDestroy(console.warnings);
    console.warnings = NULL;
}

static void note_signal(int number)
{
    caught_signal = number;
    sem_post(&signalled);
}

void cli_catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    start_watchdog();
    for (size_t i = 0; i < TW_COUNT(numbers); i++) {
        /* Without SA_RESTART, so that a wait for input ends too. nohup's SIGHUP stays ignored. */
        const struct sigaction action = {.sa_handler = note_signal,
                                         .sa_flags = numbers[i] == SIGINT ? (int)SA_RESETHAND : 0};
        struct sigaction before;
        if (numbers[i] != SIGHUP ||
            (sigaction(SIGHUP, NULL, &before) == 0 && before.sa_handler != SIG_IGN))
            sigaction(numbers[i], &action, NULL);
    }
}

int cli_caught_signal(void)
{
    return caught_signal;
}
