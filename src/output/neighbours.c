#include "output/neighbours.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"

bool tw_is_neighbour(const char *name, CSLConstList names)
{
    for (CSLConstList other = names; other && *other; other++)
        if (tw_shares_stem(name, *other) || tw_shares_stem(*other, name))
            return true;
    return false;
}

/* Puts a link to `name` of `folder` in the trial folder. With no folder, only removes the old one.
 */
static bool set_link(const tw_neighbours *neighbours, const char *folder, const char *name,
                     tw_error *error)
{
    char *absolute = folder ? tw_absolute_path(folder) : NULL;
    char *target = folder ? tw_join_path(absolute, name) : NULL;
    char *path = tw_join_path(neighbours->trial, name);
    unlink(path);
    const bool ok = !folder || symlink(target, path) == 0 ||
                    tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", path, strerror(errno));
    CPLFree(path);
    CPLFree(target);
    CPLFree(absolute);
    return ok;
}

/* FAT has no links, so there the trial goes among the temporary files. */
static char *create_trial_folder(const char *work_folder, tw_error *error)
{
    char *trial = tw_join_path(work_folder, "trial");
    const bool has_links = symlink(".", trial) == 0 && unlink(trial) == 0;
    if (has_links && tw_make_folder(trial, error))
        return trial;
    CPLFree(trial);
    return has_links ? NULL : tw_scratch_create(error);
}

bool tw_neighbours_open(tw_neighbours *neighbours, const char *folder, CSLConstList names,
                        const char *work_folder, tw_error *error)
{
    char **entries = NULL;
    bool ok = tw_list_folder(folder, &entries, error);
    for (char **entry = entries; *entry; entry++)
        if (tw_is_neighbour(*entry, names))
            neighbours->names = CSLAddString(neighbours->names, *entry);
    CSLDestroy(entries);
    if (!ok || !neighbours->names || tw_is_virtual(folder)) {
        neighbours->visible = CPLStrdup(folder);
        return ok;
    }
    neighbours->trial = create_trial_folder(work_folder, error);
    if (!neighbours->trial)
        return false;
    neighbours->watch = tw_watch_start_private(neighbours->trial, NULL);
    neighbours->visible = tw_format(TW_WATCH_PREFIX "%s", neighbours->trial);
    for (char **name = neighbours->names; ok && *name; name++)
        ok = set_link(neighbours, folder, *name, error);
    return ok;
}

tw_dataset_files tw_neighbours_describe(const tw_neighbours *neighbours, const char *name)
{
    char *path = tw_join_path(neighbours->visible, name);
    tw_dataset_files files = tw_dataset_files_find(path);
    const size_t folder_length = strlen(path) - strlen(name);
    char **names = NULL;
    for (char **file = files.paths; *file; file++)
        if (strncmp(*file, path, folder_length) == 0 && !strchr(*file + folder_length, '/'))
            names = CSLAddString(names, *file + folder_length);
    CSLDestroy(files.paths);
    files.paths = names;
    if (files.prj)
        memmove(files.prj, files.prj + folder_length, strlen(files.prj + folder_length) + 1);
    CPLFree(path);
    return files;
}

bool tw_neighbours_try(const tw_neighbours *neighbours, const tw_changes *changes, tw_error *error)
{
    if (!neighbours->trial)
        return true;
    bool ok = true;
    for (char **name = changes->removed; ok && name && *name; name++)
        ok = strchr(*name, '/') || set_link(neighbours, NULL, *name, error);
    for (char **name = changes->written; ok && name && *name; name++)
        ok = strchr(*name, '/') || set_link(neighbours, changes->staged_folder, *name, error);
    return ok;
}

bool tw_neighbours_verify(const tw_neighbours *neighbours, tw_error *error)
{
    const int cause = tw_watch_cause(neighbours->watch);
    return cause == 0 || tw_fail(error, TW_ERROR_OUTPUT,
                                 "cannot read %s, or a file of a like name, to see whose it is: %s",
                                 neighbours->names[0], strerror(cause));
}

void tw_neighbours_close(tw_neighbours *neighbours)
{
    tw_watch_stop(neighbours->watch);
    tw_remove_tree(neighbours->trial);
    CSLDestroy(neighbours->names);
    CPLFree(neighbours->trial);
    CPLFree(neighbours->visible);
    *neighbours = (tw_neighbours){0};
}
