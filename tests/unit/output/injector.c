#include "injector.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/files.h"
#include "base/strings.h"

static const struct {
    int number;
    call_kind kind;
} calls[] = {{SYS_read, READS},       {SYS_pread64, READS}, {SYS_write, WRITES},
             {SYS_pwrite64, WRITES},  {SYS_writev, WRITES}, {SYS_ftruncate, WRITES},
             {SYS_close, CLOSES},     {SYS_fsync, SYNCS},   {SYS_fdatasync, SYNCS},
#ifdef SYS_rename
             {SYS_rename, RENAMES},
#endif
#ifdef SYS_renameat
             {SYS_renameat, RENAMES},
#endif
             {SYS_renameat2, RENAMES}};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char *watched; /* NULL while no fault is planned */
static fault plan;
static int seen[CALL_KINDS];

static atomic_int listener = -1;
static atomic_bool has_ended;

void start_injecting(const char *folder, fault planned)
{
    char *absolute = tw_absolute_path(folder);
    pthread_mutex_lock(&lock);
    watched = absolute;
    plan = planned;
    memset(seen, 0, sizeof seen);
    pthread_mutex_unlock(&lock);
}

void stop_injecting(int counts[CALL_KINDS])
{
    pthread_mutex_lock(&lock);
    CPLFree(watched);
    watched = NULL;
    memcpy(counts, seen, sizeof seen);
    pthread_mutex_unlock(&lock);
}

static bool is_watched(int descriptor)
{
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return readlink(link, path, sizeof path - 1) > 0 && tw_is_within(path, watched);
}

/* The errno for this call, or 0 to let it through. The caller holds the lock. */
static int judge(const struct seccomp_data *call)
{
    size_t index = 0;
    while (calls[index].number != call->nr)
        index++;
    const call_kind kind = calls[index].kind;
    const int descriptor = (int)call->args[0];
    if (!watched || (kind != RENAMES && !is_watched(descriptor)))
        return 0;
    const int number = ++seen[kind];
    if (kind != plan.kind || plan.number == 0 || number < plan.number ||
        (number > plan.number && !plan.persist))
        return 0;
    /* Linux frees the descriptor even if closing fails. */
    if (kind == CLOSES)
        close(descriptor);
    return plan.cause;
}

static void answer_call(void)
{
    struct seccomp_notif request = {0};
    if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &request) != 0)
        return;
    pthread_mutex_lock(&lock);
    const int cause = judge(&request.data);
    pthread_mutex_unlock(&lock);
    struct seccomp_notif_resp response = {
        .id = request.id, .error = -cause, .flags = cause ? 0 : SECCOMP_USER_NOTIF_FLAG_CONTINUE};
    ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

static int install_filter(void)
{
    enum {
        COUNT = TW_COUNT(calls)
    };
    struct sock_filter steps[COUNT + 3] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        [COUNT + 1] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF)};
    for (size_t i = 0; i < COUNT; i++)
        steps[i + 1] =
            (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, calls[i].number, COUNT - i, 0);
    const struct sock_fprog program = {TW_COUNT(steps), steps};
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    return (int)syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER,
                        &program);
}

typedef struct {
    int (*body)(void);
    int result;
} task;

static void *run_filtered(void *user)
{
    task *self = user;
    listener = install_filter();
    if (listener < 0)
        perror("seccomp, which needs Linux 5.5");
    self->result = listener < 0 ? EXIT_FAILURE : self->body();
    has_ended = true;
    return NULL;
}

/* The main thread stays unfiltered, since the leak checker starts from it once all others stop. */
int run_with_injector(int (*body)(void))
{
    task work = {.body = body};
    pthread_t thread;
    if (pthread_create(&thread, NULL, run_filtered, &work) != 0)
        return EXIT_FAILURE;
    while (!has_ended || pthread_tryjoin_np(thread, NULL) != 0) {
        struct pollfd waiting = {.fd = listener, .events = POLLIN};
        if (poll(&waiting, 1, 20) > 0 && waiting.revents & POLLIN)
            answer_call();
    }
    close(listener);
    return work.result;
}
