#include "output/mirror.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/files.h"
#include "base/strings.h"
#include "output/dataset_files.h"

static void remember(tw_mirror *mirror, const char *name)
{
    mirror->names = tw_grow(mirror->names, mirror->count, sizeof *mirror->names);
    mirror->names[mirror->count++] = CPLStrdup(name);
}

static bool is_regular(const char *path)
{
    VSIStatBufL status;
    return VSIStatL(path, &status) == 0 && VSI_ISREG(status.st_mode);
}

static bool copy_file(const char *from, const char *to, tw_error *error)
{
    if (tw_is_virtual(from))
        return tw_copy_file(from, to, error);
    return tw_clone_file(from, to) ||
           tw_fail(error, TW_ERROR_OUTPUT, "cannot make a copy of %s to update: %s", from,
                   strerror(errno));
}

static bool link_or_copy(const char *from, const char *to, tw_error *error)
{
    char *absolute = tw_absolute_path(from);
    const bool linked = !tw_is_virtual(from) && symlink(absolute, to) == 0;
    CPLFree(absolute);
    return linked || copy_file(from, to, error);
}

bool tw_mirror_file(tw_mirror *mirror, const char *path, const char *copy, tw_error *error)
{
    mirror->main_path = CPLStrdup(path);
    if (VSIStatL(path, &mirror->main_status) != 0)
        return tw_fail(error, TW_ERROR_OUTPUT, "cannot read %s: %s", path, strerror(errno));
    const char *main_name = CPLGetFilename(path);
    char *folder = tw_folder_of(path);
    char **names = NULL;
    bool ok = tw_list_folder(folder, &names, error);
    if (CSLFindStringCaseSensitive(names, main_name) < 0)
        names = CSLAddString(names, main_name);
    for (char **name = names; ok && *name; name++) {
        char *from = tw_join_path(folder, *name);
        char *to = tw_join_path(copy, *name);
        const bool is_main = strcmp(*name, main_name) == 0;
        if (is_main || (tw_shares_stem(*name, main_name) && is_regular(from))) {
            ok = is_main ? copy_file(from, to, error) : link_or_copy(from, to, error);
            remember(mirror, *name);
        }
        CPLFree(from);
        CPLFree(to);
    }
    CSLDestroy(names);
    CPLFree(folder);
    return ok;
}

/* `inner` is the path from the top folder: "" at first. */
static bool mirror_level(tw_mirror *mirror, const char *folder, const char *copy, const char *inner,
                         bool deep, tw_error *error)
{
    char **names = NULL;
    bool ok = tw_make_folder(copy, error) && tw_list_folder(folder, &names, error);
    for (char **name = names; ok && *name; name++) {
        char *from = tw_join_path(folder, *name);
        char *to = tw_join_path(copy, *name);
        char *relative = tw_join_path(inner, *name);
        if (is_regular(from)) {
            ok = link_or_copy(from, to, error);
            remember(mirror, relative);
        } else if (deep && tw_is_folder(from) && !tw_is_link(from) &&
                   !STARTS_WITH(*name, ".triwarp")) {
            ok = mirror_level(mirror, from, to, relative, deep, error);
        }
        CPLFree(relative);
        CPLFree(from);
        CPLFree(to);
    }
    CSLDestroy(names);
    return ok;
}

bool tw_mirror_folder(tw_mirror *mirror, const char *folder, const char *copy, bool deep,
                      tw_error *error)
{
    return mirror_level(mirror, folder, copy, "", deep, error);
}

static bool was_mirrored_folder(const tw_mirror *mirror, const char *relative)
{
    for (size_t i = 0; i < mirror->count; i++)
        if (tw_is_within(mirror->names[i], relative))
            return true;
    return false;
}

static bool find_written(const tw_mirror *mirror, tw_changes *changes, const char *inner,
                         tw_error *error)
{
    char *folder = tw_join_path(changes->staged_folder, inner);
    char **names = NULL;
    bool ok = tw_list_folder(folder, &names, error);
    for (char **name = names; ok && *name; name++) {
        char *path = tw_join_path(folder, *name);
        char *relative = tw_join_path(inner, *name);
        if (tw_is_folder(path) && was_mirrored_folder(mirror, relative))
            ok = find_written(mirror, changes, relative, error);
        else if (!tw_is_link(path))
            changes->written = CSLAddString(changes->written, relative);
        CPLFree(relative);
        CPLFree(path);
    }
    CSLDestroy(names);
    CPLFree(folder);
    return ok;
}

static bool is_original_unchanged(const tw_mirror *mirror)
{
    const VSIStatBufL *was = &mirror->main_status;
    VSIStatBufL now = {0};
    return !mirror->main_path ||
           (VSIStatL(mirror->main_path, &now) == 0 && now.st_size == was->st_size &&
            now.st_ino == was->st_ino && now.st_mtim.tv_sec == was->st_mtim.tv_sec &&
            now.st_mtim.tv_nsec == was->st_mtim.tv_nsec);
}

bool tw_mirror_find_changes(const tw_mirror *mirror, tw_changes *changes, tw_error *error)
{
    if (!is_original_unchanged(mirror))
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "another program changed %s during the job; run the job again",
                       mirror->main_path);
    for (size_t i = 0; i < mirror->count; i++) {
        char *path = tw_join_path(changes->staged_folder, mirror->names[i]);
        if (access(path, F_OK) != 0 && errno == ENOENT && !tw_is_link(path))
            changes->removed = CSLAddString(changes->removed, mirror->names[i]);
        CPLFree(path);
    }
    return find_written(mirror, changes, "", error);
}

void tw_mirror_free(tw_mirror *mirror)
{
    for (size_t i = 0; i < mirror->count; i++)
        CPLFree(mirror->names[i]);
    CPLFree(mirror->names);
    CPLFree(mirror->main_path);
    *mirror = (tw_mirror){0};
}
