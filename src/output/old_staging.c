#include "output/old_staging.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"
#include "output/sidecars.h"

static bool is_stream(const char *path)
{
    struct stat status;
    return tw_is_standard_stream(path) || strcmp(path, "/dev/stdout") == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

/* Formats whose dataset is a folder, which is replaced as a whole. */
static bool is_folder_format(const char *path)
{
    return EQUAL(tw_extension(path), "gdb") || EQUAL(tw_extension(path), "zarr");
}

bool tw_output_check(const char *destination, bool overwrite, tw_error *error)
{
    if (is_stream(destination) || !tw_path_exists(destination))
        return true;
    if (tw_is_folder(destination) && *tw_extension(destination) && !is_folder_format(destination))
        return tw_fail(error, TW_ERROR_OUTPUT, "%s is a folder; name a file to write", destination);
    return overwrite || tw_fail(error, TW_ERROR_OUTPUT,
                                "%s already exists; use -overwrite to replace it", destination);
}

/* The folder's name is fixed, so that a later job finds it; a lock shows whether it is in use. */
static bool claim_folder(tw_output *output, tw_error *error)
{
    char name[200];
    CPLStrlcpy(name, CPLGetFilename(output->destination), sizeof name);
    char *folder = tw_format("%s/.%s.triwarp", CPLGetDirname(output->destination), name);
    bool ok = mkdir(folder, 0777) == 0 || errno == EEXIST;
    output->lock = ok ? open(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC) : -1;
    if (output->lock < 0) {
        ok = tw_fail(error, TW_ERROR_OUTPUT, "cannot write in the folder %s: %s",
                     CPLGetDirname(output->destination), strerror(errno));
    } else if (flock(output->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(output->lock);
        ok = tw_fail(error, TW_ERROR_OUTPUT, "another job is writing %s", output->destination);
    }
    if (!ok) {
        CPLFree(folder);
        return false;
    }
    output->folder = folder;
    char **leftovers = VSIReadDir(folder);
    for (char **left = leftovers; left && *left; left++)
        if (!tw_words_contain(". ..", *left))
            tw_remove_tree(CPLFormFilename(folder, *left, NULL));
    CSLDestroy(leftovers);
    return true;
}

bool tw_output_begin(tw_output *output, const char *destination, bool overwrite, tw_error *error)
{
    if (!tw_output_check(destination, overwrite, error))
        return false;
    const bool standard = tw_is_standard_stream(destination);
    *output = (tw_output){
        .destination = CPLStrdup(standard ? "/vsistdout/" : CPLCleanTrailingSlash(destination)),
        .streamed = is_stream(destination) || STARTS_WITH(destination, "/vsi"),
        .lock = -1};
    if (output->streamed ? !(output->folder = tw_scratch_create(error))
                         : !claim_folder(output, error))
        return false;
    char *files = tw_format("%s/new", output->folder);
    output->staged =
        tw_format("%s/%s", files, standard ? "stdout" : CPLGetFilename(output->destination));
    const bool ok =
        mkdir(files, 0777) == 0 ||
        tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", destination, strerror(errno));
    CPLFree(files);
    return ok;
}

static char *beside(const char *path, const char *name)
{
    return tw_format("%s/%s", CPLGetDirname(path), name);
}

static char **list_folder(const char *folder)
{
    char **entries = VSIReadDir(folder);
    char **names = NULL;
    for (char **entry = entries; entry && *entry; entry++)
        if (!tw_words_contain(". ..", *entry))
            names = CSLAddString(names, *entry);
    CSLDestroy(entries);
    return names;
}

bool tw_output_copy_existing(const tw_output *output, tw_error *error)
{
    if (tw_is_folder(output->destination))
        return CPLCopyTree(output->staged, output->destination) == 0 ||
               tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot copy %s", output->destination);
    char **names =
        CSLAddString(tw_list_sidecars(output->destination), CPLGetFilename(output->destination));
    bool ok = true;
    for (char **name = names; ok && *name; name++) {
        char *from = beside(output->destination, *name);
        char *to = beside(output->staged, *name);
        ok = tw_copy_file(from, to, error);
        CPLFree(from);
        CPLFree(to);
    }
    CSLDestroy(names);
    return ok;
}

/* Some drivers do not notice a failed write. What stopped them will stop another write too. */
static bool check_nothing_lost(const tw_output *output, char **names, tw_error *error)
{
    struct rlimit limit;
    const bool limited = getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    for (char **name = names; limited && name && *name; name++) {
        char *path = beside(output->staged, *name);
        struct stat status;
        const bool full = stat(path, &status) == 0 && (rlim_t)status.st_size >= limit.rlim_cur;
        CPLFree(path);
        if (full)
            return tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", output->destination,
                           strerror(EFBIG));
    }
    char filler[8192];
    memset(filler, '.', sizeof filler - 1);
    filler[limited && limit.rlim_cur < sizeof filler ? 1 : sizeof filler - 1] = '\0';
    char *probe = tw_format("%s/probe", output->folder);
    const bool ok =
        tw_write_file(probe, filler, NULL) ||
        tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: the disk is full", output->destination);
    CPLFree(probe);
    return ok;
}

static bool move_entry(const tw_output *output, const char *from, const char *to, tw_error *error);

/* A plain folder may hold other things, so only its datasets of the same names are replaced. */
static bool merge_folder(const tw_output *output, const char *from, const char *to, tw_error *error)
{
    char **names = list_folder(from);
    bool ok = true;
    for (char **name = names; name && *name; name++) {
        char *path = tw_format("%s/%s", to, *name);
        char **stale = EQUAL(tw_extension(path), "shp") ? tw_list_sidecars(path) : NULL;
        for (char **old = stale; old && *old; old++)
            if (CSLFindStringCaseSensitive(names, *old) < 0)
                unlink(CPLFormFilename(to, *old, NULL));
        CSLDestroy(stale);
        CPLFree(path);
    }
    for (char **name = names; ok && name && *name; name++) {
        char *source = tw_format("%s/%s", from, *name);
        char *path = tw_format("%s/%s", to, *name);
        ok = move_entry(output, source, path, error);
        CPLFree(source);
        CPLFree(path);
    }
    CSLDestroy(names);
    return ok;
}

static bool move_entry(const tw_output *output, const char *from, const char *to, tw_error *error)
{
    if (output->streamed)
        return tw_copy_file(from, to, error);
    const bool folders = tw_is_folder(from) && tw_is_folder(to);
    if (folders && !is_folder_format(to))
        return merge_folder(output, from, to, error);
    char *aside = tw_format("%s/old", output->folder);
    const bool moved_aside = folders && rename(to, aside) == 0;
    const bool ok = rename(from, to) == 0 ||
                    tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", to, strerror(errno));
    if (!ok && moved_aside)
        rename(aside, to);
    CPLFree(aside);
    return ok;
}

/* The main file comes last: once it is there, so is everything else. */
static bool move_all(const tw_output *output, char **names, tw_error *error)
{
    /* Drivers write their extension in lower case. */
    const int main_index = CSLFindString(names, CPLGetFilename(output->staged));
    const int count = CSLCount(names);
    if (is_stream(output->destination) && main_index < 0 && count != 1)
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "this format is several files, so it cannot go to a "
                       "stream; use GeoJSON, FlatGeobuf, CSV or GPKG");
    bool ok = true;
    for (int step = 1; ok && step <= count; step++) {
        const int i = (main_index + step) % count;
        const bool is_main = i == main_index || (is_stream(output->destination) && count == 1);
        char *from = beside(output->staged, names[i]);
        char *to = is_main ? CPLStrdup(output->destination) : beside(output->destination, names[i]);
        if (is_main || !is_stream(output->destination))
            ok = move_entry(output, from, to, error);
        CPLFree(from);
        CPLFree(to);
    }
    return ok;
}

bool tw_output_commit(tw_output *output, tw_error *error)
{
    char *files = tw_format("%s/new", output->folder);
    char **names = list_folder(files);
    char **stale = output->streamed ? NULL : tw_list_sidecars(output->destination);
    const bool ok = (names || tw_fail(error, TW_ERROR_OUTPUT, "the driver wrote nothing for %s",
                                      output->destination)) &&
                    check_nothing_lost(output, names, error) && move_all(output, names, error);
    for (char **old = stale; ok && old && *old; old++) {
        char *path = beside(output->destination, *old);
        if (CSLFindStringCaseSensitive(names, *old) < 0 ||
            EQUAL(*old, CPLGetFilename(output->destination)))
            unlink(path);
        CPLFree(path);
    }
    CSLDestroy(stale);
    CSLDestroy(names);
    CPLFree(files);
    return ok;
}

void tw_output_end(tw_output *output)
{
    tw_remove_tree(output->folder);
    if (output->folder && output->lock >= 0)
        close(output->lock);
    CPLFree(output->destination);
    CPLFree(output->folder);
    CPLFree(output->staged);
    *output = (tw_output){0};
}
