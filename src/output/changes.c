#include "output/changes.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/files.h"
#include "base/strings.h"

typedef struct {
    char *staged; /* NULL to remove the target */
    char *target;
    char *backup;
    bool is_backed_up, is_placed;
} step;

/* The functions of this file that take no tw_error leave the cause of a failure in errno. */

static bool sync_tree(const char *path)
{
    char **names = NULL;
    bool ok = !tw_is_folder(path) || tw_list_folder(path, &names, NULL);
    for (char **name = names; ok && name && *name; name++) {
        char *inner = tw_join_path(path, *name);
        ok = sync_tree(inner);
        CPLFree(inner);
    }
    CSLDestroy(names);
    return ok && tw_sync_path(path);
}

/* Only root may give a file away, and some file systems have no modes, so this is best effort. */
static void copy_permissions(const char *from, const char *to)
{
    struct stat status;
    if (stat(from, &status) != 0 || S_ISDIR(status.st_mode) != tw_is_folder(to))
        return;
    const bool has_group =
        chown(to, status.st_uid, status.st_gid) == 0 || chown(to, (uid_t)-1, status.st_gid) == 0;
    const mode_t all = S_IRWXU | S_IRWXG | S_IRWXO | S_ISGID;
    const mode_t mode = status.st_mode & all;
    /* Our own group must not gain the right to write. */
    chmod(to, has_group ? mode : mode & ~(mode_t)S_IWGRP);
}

/* A link can lead to another file system, which no rename reaches. */
static bool move_across(const char *from, const char *to)
{
    char *copy = tw_format("%s.triwarp-%ld", to, (long)getpid());
    bool ok = tw_clone_file(from, copy);
    if (ok)
        copy_permissions(from, copy);
    ok = ok && tw_sync_path(copy) && rename(copy, to) == 0;
    const int cause = errno;
    unlink(ok ? from : copy);
    CPLFree(copy);
    errno = cause;
    return ok;
}

static bool move(const char *from, const char *to)
{
    return rename(from, to) == 0 || (errno == EXDEV && move_across(from, to));
}

static bool move_without_replacing(const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return true;
    if (errno != EINVAL && errno != ENOSYS && errno != EXDEV)
        return false;
#endif
    if (!tw_name_is_taken(to))
        return move(from, to);
    errno = EEXIST;
    return false;
}

/* With a hard link as the backup, one rename replaces the file, and its name is never missing. */
static bool take_step(step *self, bool may_replace)
{
    if (may_replace && tw_name_is_taken(self->target)) {
        self->is_backed_up = (self->staged && !tw_is_folder(self->staged) &&
                              link(self->target, self->backup) == 0) ||
                             move(self->target, self->backup);
        if (!self->is_backed_up)
            return false;
    }
    if (!self->staged)
        return true;
    self->is_placed = self->is_backed_up ? move(self->staged, self->target)
                                         : move_without_replacing(self->staged, self->target);
    return self->is_placed;
}

static bool undo_step(const step *self)
{
    const bool rename_will_replace =
        self->is_backed_up && !tw_is_folder(self->target) && !tw_is_folder(self->backup);
    if (self->is_placed && !rename_will_replace)
        tw_remove_tree(self->target);
    return !self->is_backed_up || tw_same_file(self->backup, self->target) ||
           move(self->backup, self->target);
}

/* The work folder is about to be removed, so what cannot be put back moves out of it. */
static void undo_steps(const step *steps, size_t count, const char *backups,
                       const char *work_folder, tw_error *error)
{
    bool undone = true;
    for (size_t i = count; i-- > 0;)
        undone &= undo_step(&steps[i]);
    char *rescued = tw_format("%s-old-%ld", work_folder, (long)getpid());
    if (!undone && rename(backups, rescued) == 0)
        tw_error_prefix(error, "some old files could not be put back, and are in %s", rescued);
    CPLFree(rescued);
}

static bool sync_folders(const step *steps, size_t count, const step **failed)
{
    char **synced = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        *failed = &steps[i];
        char *folder = tw_folder_of(steps[i].target);
        if (CSLFindStringCaseSensitive(synced, folder) < 0) {
            synced = CSLAddString(synced, folder);
            ok = tw_sync_path(folder);
        }
        CPLFree(folder);
    }
    CSLDestroy(synced);
    return ok;
}

static bool prepare_step(const step *self, const tw_changes *changes)
{
    if (!self->staged)
        return true;
    /* A rename needs no right to the file, but an update should. */
    if (changes->follows_links && access(self->target, W_OK) != 0 && errno != ENOENT)
        return false;
    if (!sync_tree(self->staged))
        return false;
    copy_permissions(self->target, self->staged);
    return true;
}

static bool fail_step(const step *failed, tw_error *error)
{
    return tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", failed->target, strerror(errno));
}

static bool take_steps(step *steps, size_t count, bool may_replace, tw_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!take_step(&steps[i], may_replace))
            return fail_step(&steps[i], error);
    const step *failed = steps;
    return sync_folders(steps, count, &failed) || fail_step(failed, error);
}

static step plan_step(const tw_changes *changes, const char *name, bool is_written,
                      const char *backups, size_t number)
{
    char *path = tw_join_path(changes->folder, name);
    const bool follows = is_written && changes->follows_links && tw_is_link(path);
    const step planned = {.staged = is_written ? tw_join_path(changes->staged_folder, name) : NULL,
                          .target = follows ? tw_absolute_path(path) : CPLStrdup(path),
                          .backup =
                              tw_format("%s/%zu-%.200s", backups, number, CPLGetFilename(name))};
    CPLFree(path);
    return planned;
}

/* The journal has three strings for each step, each ending in a zero byte: the inode of the new
 * file or 0, the target, and the backup. */
static bool write_journal(const step *steps, size_t count, const char *work_folder, tw_error *error)
{
    char *path = tw_join_path(work_folder, "journal");
    char *current = tw_absolute_path("");
    FILE *file = fopen(path, "wbe");
    for (size_t i = 0; file && i < count; i++) {
        struct stat status = {0};
        if (steps[i].staged)
            lstat(steps[i].staged, &status);
        fprintf(file, "%ju%c%s/%s%c%s%c", (uintmax_t)status.st_ino, 0,
                *steps[i].target == '/' ? "" : current, steps[i].target, 0, steps[i].backup, 0);
    }
    const bool is_written = file && !ferror(file);
    const bool ok = file && fclose(file) == 0 && is_written;
    if (!ok)
        fail_step(&steps[count - 1], error);
    CPLFree(current);
    CPLFree(path);
    return ok;
}

/* A file counts as placed only if it is still the very one, so nothing made since is undone. */
static step recall_step(const char *inode, char *target, char *backup)
{
    struct stat status;
    const bool is_there = lstat(target, &status) == 0;
    const bool is_placed = is_there && status.st_ino == strtoumax(inode, NULL, 10);
    return (step){.target = target,
                  .backup = backup,
                  .is_placed = is_placed,
                  .is_backed_up = tw_name_is_taken(backup) && (is_placed || !is_there)};
}

bool tw_changes_recover(const char *work_folder, tw_error *error)
{
    char *path = tw_join_path(work_folder, "journal");
    GByte *bytes = NULL;
    vsi_l_offset size = 0;
    bool ok = !tw_path_exists(path) || VSIIngestFile(NULL, path, &bytes, &size, -1);
    step *steps = NULL;
    size_t count = 0, field_count = 0;
    char *fields[3];
    bool is_finished = true;
    for (size_t at = 0; at < size; at += strlen((char *)bytes + at) + 1) {
        fields[field_count++] = (char *)bytes + at;
        if (field_count < TW_COUNT(fields))
            continue;
        field_count = 0;
        steps = tw_grow(steps, count, sizeof *steps);
        steps[count] = recall_step(fields[0], fields[1], fields[2]);
        /* Steps are taken in order, so the last one tells. */
        is_finished = steps[count++].is_placed;
    }
    while (ok && !is_finished && count > 0)
        ok = undo_step(&steps[--count]);
    if (!ok)
        tw_error_set(error, TW_ERROR_OUTPUT,
                     "a job was killed while it replaced files, and those in %s/old cannot be put "
                     "back: %s",
                     work_folder, strerror(errno));
    CPLFree(steps);
    VSIFree(bytes);
    CPLFree(path);
    return ok;
}

bool tw_changes_apply(const tw_changes *changes, const char *work_folder, tw_error *error)
{
    const size_t removals = (size_t)CSLCount(changes->removed);
    const size_t count = removals + (size_t)CSLCount(changes->written);
    char *backups = tw_join_path(work_folder, "old");
    step *steps = CPLCalloc(count + 1, sizeof *steps);
    /* Removals come first: where letter case does not count, an old name may be a new one too. */
    for (size_t i = 0; i < count; i++) {
        const char *name = i < removals ? changes->removed[i] : changes->written[i - removals];
        steps[i] = plan_step(changes, name, i >= removals, backups, i);
    }
    bool ok = tw_make_folder(backups, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = prepare_step(&steps[i], changes) || fail_step(&steps[i], error);
    ok = ok && (count < 2 || write_journal(steps, count, work_folder, error));
    tw_commit_enter();
    ok = ok && take_steps(steps, count, changes->may_replace, error);
    if (!ok)
        undo_steps(steps, count, backups, work_folder, error);
    /* Or the next job could undo this one, if it were killed while its folder is being removed. */
    char *journal = tw_join_path(work_folder, "journal");
    unlink(journal);
    CPLFree(journal);
    tw_commit_leave();
    for (size_t i = 0; i < count; i++) {
        CPLFree(steps[i].staged);
        CPLFree(steps[i].target);
        CPLFree(steps[i].backup);
    }
    CPLFree(steps);
    CPLFree(backups);
    return ok;
}

void tw_changes_free(tw_changes *changes)
{
    CSLDestroy(changes->written);
    CSLDestroy(changes->removed);
    *changes = (tw_changes){0};
}
