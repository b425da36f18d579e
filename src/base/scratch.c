#include "base/scratch.h"

#include <errno.h>
#include <ftw.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/strings.h"

enum {
    WALK_DESCRIPTORS = 16, /* how many folders nftw may hold open */
    REMOVAL_ATTEMPTS = 5   /* a job that still runs may add a file meanwhile */
};

static pthread_mutex_t folders_lock = PTHREAD_MUTEX_INITIALIZER;
static char **folders;
static pid_t folders_owner; /* a child process inherits the list, but not the folders */

static pthread_rwlock_t commit_lock = PTHREAD_RWLOCK_INITIALIZER;

void tw_scratch_adopt(const char *folder)
{
    pthread_mutex_lock(&folders_lock);
    if (folders_owner != getpid()) {
        CSLDestroy(folders);
        folders = NULL;
        folders_owner = getpid();
    }
    folders = CSLAddString(folders, folder);
    pthread_mutex_unlock(&folders_lock);
}

static void forget(const char *path)
{
    pthread_mutex_lock(&folders_lock);
    const int index = CSLFindStringCaseSensitive(folders, path);
    if (index >= 0)
        folders = CSLRemoveStrings(folders, index, 1, NULL);
    pthread_mutex_unlock(&folders_lock);
}

char *tw_scratch_create(tw_error *error)
{
    const char *parent = CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", "/tmp"));
    char *absolute = realpath(*parent ? parent : "/tmp", NULL);
    char *folder = absolute ? tw_format("%s/triwarp-XXXXXX", absolute) : NULL;
    if (folder && mkdtemp(folder)) {
        tw_scratch_adopt(folder);
    } else {
        tw_error_set(error, TW_ERROR_OUTPUT, "cannot make a scratch folder in %s: %s; set TMPDIR",
                     parent, strerror(errno));
        CPLFree(folder);
        folder = NULL;
    }
    free(absolute);
    return folder;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

static void remove_tree(const char *path)
{
    nftw(path, remove_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS);
}

void tw_remove_tree(const char *path)
{
    if (!path)
        return;
    remove_tree(path);
    forget(path);
}

void tw_commit_enter(void)
{
    pthread_rwlock_rdlock(&commit_lock);
}

void tw_commit_leave(void)
{
    pthread_rwlock_unlock(&commit_lock);
}

/* Both locks stay taken. */
void tw_outputs_abandon(void)
{
    pthread_rwlock_wrlock(&commit_lock);
    pthread_mutex_lock(&folders_lock);
    for (char **folder = folders; folders_owner == getpid() && folder && *folder; folder++)
        for (int attempt = 0; attempt < REMOVAL_ATTEMPTS && access(*folder, F_OK) == 0; attempt++)
            remove_tree(*folder);
}
