#include "output/work_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"
#include "output/changes.h"

enum {
    LONGEST_NAME = 200, /* bytes of the destination's name, leaving room within NAME_MAX */
    MOST_ATTEMPTS = 10
};

typedef enum {
    CLAIMED,
    IN_USE,
    VANISHED, /* the job that had it ended meanwhile */
    NO_LOCK,  /* nothing can show whether it is in use */
    FAILED    /* errno says why */
} claim;

static claim lock_folder(const char *path, int descriptor, bool is_new)
{
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0)
        return errno == EWOULDBLOCK ? IN_USE : NO_LOCK;
    struct stat locked, present;
    if (fstat(descriptor, &locked) != 0 || lstat(path, &present) != 0 ||
        locked.st_ino != present.st_ino)
        return VANISHED;
    /* Another user could swap the files in a folder of theirs. */
    return is_new || locked.st_uid == geteuid() ? CLAIMED : NO_LOCK;
}

static claim try_claim(const char *path, int *lock)
{
    const bool is_new = mkdir(path, 0700) == 0;
    if (!is_new && errno != EEXIST)
        return FAILED;
    *lock = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    claim result = errno == ENOENT ? VANISHED : NO_LOCK;
    if (*lock >= 0)
        result = lock_folder(path, *lock, is_new);
    if (*lock >= 0 && result != CLAIMED)
        close(*lock);
    if (is_new && result == NO_LOCK)
        rmdir(path);
    return result;
}

static bool clear_folder(const char *folder, tw_error *error)
{
    char **names = NULL;
    const bool ok = tw_list_folder(folder, &names, error);
    for (char **name = names; *name; name++) {
        char *path = tw_join_path(folder, *name);
        tw_remove_tree(path);
        CPLFree(path);
    }
    CSLDestroy(names);
    return ok;
}

/* GDAL takes the first of these extensions in a /vsizip/ path for the end of the archive's name. */
static char *name_for(const char *destination)
{
    static const char *const archives[] = {".zip",  ".kmz",  ".dwf", ".ods",
                                           ".xlsx", ".xlsm", ".shz"};
    char *name = tw_format(".%.*s.triwarp", LONGEST_NAME, CPLGetFilename(destination));
    for (char *at = name; *at; at++)
        for (size_t i = 0; i < TW_COUNT(archives); i++)
            if (STARTS_WITH_CI(at, archives[i]))
                *at = '_';
    return name;
}

/* The name is fixed, so that a later job finds the folder. Without a lock it is random, so that no
 * other job does. */
bool tw_work_folder_claim(tw_work_folder *folder, const char *destination, tw_error *error)
{
    const bool inside = tw_is_folder(destination);
    char *parent = inside ? CPLStrdup(destination) : tw_folder_of(destination);
    char *absolute = tw_absolute_path(parent);
    char *name = inside ? CPLStrdup(".triwarp") : name_for(destination);
    char *path = tw_join_path(absolute, name);
    claim result = VANISHED;
    for (int attempt = 0; result == VANISHED && attempt < MOST_ATTEMPTS; attempt++)
        result = try_claim(path, &folder->lock);
    folder->is_locked = result == CLAIMED;
    if (result == NO_LOCK) {
        char *unique = tw_format("%s-XXXXXX", path);
        CPLFree(path);
        path = unique;
        result = mkdtemp(path) ? CLAIMED : FAILED;
    }
    if (result == FAILED)
        tw_error_set(error, TW_ERROR_OUTPUT, "cannot write in the folder %s: %s",
                     *parent ? parent : ".", strerror(errno));
    else if (result != CLAIMED)
        tw_error_set(error, TW_ERROR_OUTPUT, "another job is writing %s", destination);
    /* A folder whose old files cannot be put back must stay. */
    if (result == CLAIMED && tw_changes_recover(path, error)) {
        folder->path = CPLStrdup(path);
        tw_scratch_adopt(path);
    }
    CPLFree(path);
    CPLFree(name);
    CPLFree(absolute);
    CPLFree(parent);
    return folder->path && clear_folder(folder->path, error);
}

bool tw_work_folder_create_scratch(tw_work_folder *folder, tw_error *error)
{
    folder->path = tw_scratch_create(error);
    return folder->path != NULL;
}

void tw_work_folder_remove(tw_work_folder *folder)
{
    tw_remove_tree(folder->path);
    if (folder->is_locked)
        close(folder->lock);
    CPLFree(folder->path);
    *folder = (tw_work_folder){0};
}
