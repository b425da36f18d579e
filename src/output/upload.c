#include "output/upload.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include <cpl_string.h>

#include "base/files.h"
#include "base/strings.h"

bool tw_is_stream(const char *path)
{
    struct stat status;
    return tw_is_standard_stream(path) || strcmp(path, "/dev/stdout") == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

bool tw_upload_to_stream(const tw_changes *changes, const char *main_name, const char *stream,
                         tw_error *error)
{
    const int count = CSLCount(changes->written);
    const char *name = changes->written[count - 1];
    char *path = tw_join_path(changes->staged_folder, name);
    const bool is_one_file = (count == 1 || strcmp(name, main_name) == 0) && !tw_is_folder(path);
    const bool ok = is_one_file ? tw_copy_file(path, stream, error)
                                : tw_fail(error, TW_ERROR_OUTPUT,
                                          "this format is several files, so it cannot go to a "
                                          "stream; use GeoJSON, FlatGeobuf, CSV or GPKG");
    CPLFree(path);
    return ok;
}

/* The end of the archive's name in a path such as a.zip/b.shp, or NULL. */
static const char *end_of_zip_name(const char *path)
{
    static const char *const extensions[] = {".zip/", ".kmz/", ".shz/"};
    for (const char *at = path; *at; at++)
        for (size_t i = 0; i < TW_COUNT(extensions); i++)
            if (STARTS_WITH_CI(at, extensions[i]))
                return strchr(at, '/');
    return NULL;
}

char *tw_archive_of_destination(const char *path, const char **member)
{
    const char *start = NULL, *end = NULL;
    if (STARTS_WITH(path, "/vsigzip/")) {
        start = path + strlen("/vsigzip/");
        end = start + strlen(start);
    } else if (STARTS_WITH(path, "/vsizip/{")) {
        start = path + strlen("/vsizip/{");
        end = strrchr(start, '}');
    } else if (STARTS_WITH(path, "/vsizip/")) {
        start = path + strlen("/vsizip/");
        end = end_of_zip_name(start);
    }
    if (!end || STARTS_WITH(start, "vsi") || tw_is_virtual(start))
        return NULL;
    *member = end + strspn(end, "}/");
    return tw_format("%.*s", (int)(end - start), start);
}

static bool is_among(const char *member, const char *inner, CSLConstList names)
{
    bool found = false;
    for (CSLConstList name = names; !found && name && *name; name++) {
        char *path = tw_join_path(inner, *name);
        found = tw_is_within(member, path);
        CPLFree(path);
    }
    return found;
}

static bool is_superseded(const tw_changes *changes, const char *inner, const char *member)
{
    return is_among(member, inner, changes->written) || is_among(member, inner, changes->removed);
}

static bool copy_member(const char *from_archive, const char *to_archive, const char *member,
                        tw_error *error)
{
    char *from = tw_format("/vsizip/{%s}/%s", from_archive, member);
    char *to = tw_format("/vsizip/{%s}/%s", to_archive, member);
    const bool ok = tw_is_folder(from) || tw_copy_file(from, to, error);
    CPLFree(from);
    CPLFree(to);
    return ok;
}

/* GDAL can only add to a zip file, so one that loses members is written again. */
static bool drop_superseded(const tw_changes *changes, const char *archive, const char *inner,
                            tw_error *error)
{
    char *root = tw_format("/vsizip/{%s}", archive);
    char **members = tw_path_exists(archive) ? VSIReadDirRecursive(root) : NULL;
    bool loses_some = false;
    for (char **member = members; member && *member; member++)
        loses_some |= is_superseded(changes, inner, *member);
    char *old = tw_format("%s.old.zip", archive);
    bool ok = !loses_some || VSIRename(archive, old) == 0 ||
              tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", archive, strerror(errno));
    for (char **member = members; ok && loses_some && *member; member++)
        ok = is_superseded(changes, inner, *member) || copy_member(old, archive, *member, error);
    if (loses_some)
        VSIUnlink(old);
    CPLFree(old);
    CSLDestroy(members);
    CPLFree(root);
    return ok;
}

static bool copy_entry(const char *from_folder, const char *to_folder, const char *name,
                       tw_error *error)
{
    char *from = tw_join_path(from_folder, name);
    char *to = tw_join_path(to_folder, name);
    const bool ok = !tw_path_exists(from) || tw_copy_tree(from, to, error);
    CPLFree(from);
    CPLFree(to);
    return ok;
}

bool tw_upload_to_zip(const tw_changes *changes, const char *archive, const char *inner,
                      tw_error *error)
{
    char *folder = tw_format("/vsizip/{%s}/%s", archive, inner);
    bool ok = drop_superseded(changes, archive, inner, error);
    for (char **name = changes->written; ok && name && *name; name++)
        ok = copy_entry(changes->staged_folder, folder, *name, error);
    CPLFree(folder);
    return ok;
}

/* GDAL looks for the sidecars of a gzipped file through /vsigzip/ too. A .prj is left plain. */
static char *gzip_path_of(const char *name, bool is_main, const char *archive)
{
    if (is_main)
        return tw_format("/vsigzip/%s", archive);
    if (strstr(name, ".aux.xml"))
        return tw_format("/vsigzip/%s.aux.xml", archive);
    char *sidecar = tw_with_extension(archive, tw_extension(name));
    char *path = tw_format("%s%s", EQUAL(tw_extension(name), "prj") ? "" : "/vsigzip/", sidecar);
    CPLFree(sidecar);
    return path;
}

bool tw_upload_to_gzip(const tw_changes *changes, const char *archive, tw_error *error)
{
    bool ok = true;
    for (char **name = changes->written; ok && name && *name; name++) {
        const bool is_main = !name[1];
        char *from = tw_join_path(changes->staged_folder, *name);
        char *to = gzip_path_of(*name, is_main, archive);
        if (tw_is_folder(from) || (!is_main && tw_words_contain("shx dbf map", tw_extension(from))))
            ok = tw_fail(error, TW_ERROR_OUTPUT,
                         "this format is several files, which gzip cannot hold; write a zip file");
        ok = ok && tw_copy_file(from, to, error);
        CPLFree(to);
        CPLFree(from);
    }
    return ok;
}

bool tw_download_gzip(const char *path, const char *copy, tw_error *error)
{
    char *prj = tw_find_sidecar(path + strlen("/vsigzip/"), "prj");
    char *prj_copy = tw_with_extension(copy, "prj");
    const bool ok = tw_copy_file(path, copy, error) && (!prj || tw_copy_file(prj, prj_copy, error));
    CPLFree(prj_copy);
    CPLFree(prj);
    return ok;
}

static bool remove_entry(const char *folder, const char *name, tw_error *error)
{
    char *path = tw_join_path(folder, name);
    const bool ok = !tw_path_exists(path) ||
                    (tw_is_folder(path) ? VSIRmdirRecursive(path) : VSIUnlink(path)) == 0 ||
                    tw_fail(error, TW_ERROR_OUTPUT, "cannot remove %s", path);
    CPLFree(path);
    return ok;
}

static bool replace_entry(const char *from_folder, const char *folder, const char *name,
                          tw_error *error)
{
    return remove_entry(folder, name, error) && copy_entry(from_folder, folder, name, error);
}

static bool back_up(const char *folder, const char *backups, const char *name, tw_error *error)
{
    char *path = tw_join_path(backups, name);
    char *parent = tw_folder_of(path);
    const bool ok = tw_make_folder(parent, error) && copy_entry(folder, backups, name, error);
    CPLFree(parent);
    CPLFree(path);
    return ok;
}

bool tw_upload_to_folder(const tw_changes *changes, const char *work_folder, tw_error *error)
{
    const char *folder = changes->folder;
    char *backups = tw_join_path(work_folder, "old");
    char **names = CSLInsertStrings(CSLDuplicate(changes->removed), -1, changes->written);
    const int count = CSLCount(names);
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = back_up(folder, backups, names[i], error);
    /* What is to be removed is not among the staged files, so nothing takes its place. */
    int tried = 0;
    tw_commit_enter();
    while (ok && tried < count)
        ok = replace_entry(changes->staged_folder, folder, names[tried++], error);
    while (!ok && tried > 0)
        replace_entry(backups, folder, names[--tried], NULL);
    tw_commit_leave();
    CSLDestroy(names);
    CPLFree(backups);
    return ok;
}
