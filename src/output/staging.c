#include "output/staging.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/statvfs.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/files.h"
#include "base/strings.h"
#include "output/dataset_files.h"
#include "output/ownership.h"
#include "output/scrub.h"
#include "output/sqlite.h"
#include "output/upload.h"

static bool can_write_folder(const tw_output_options *options)
{
    if (!options->driver)
        return !*tw_extension(options->destination) ||
               tw_words_contain("gdb zarr", tw_extension(options->destination));
    return tw_is_folder_format(options->driver) ||
           tw_driver_is(options->driver, "ESRI_Shapefile CSV MapInfo_File FlatGeobuf");
}

bool tw_staging_check(const tw_output_options *options, tw_error *error)
{
    const char *destination = options->destination;
    if (tw_is_stream(destination) || !tw_name_is_taken(destination))
        return true;
    const bool is_folder = tw_is_folder(destination);
    if (is_folder && !can_write_folder(options))
        return tw_fail(error, TW_ERROR_OUTPUT, "%s is a folder; name a file to write", destination);
    /* A plain folder may hold both the source and new files. */
    if ((!is_folder || tw_is_folder_format(options->driver)) &&
        tw_is_input(options->inputs, destination))
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "%s is both a source and the destination; choose another name", destination);
    return options->overwrite || options->update ||
           tw_fail(error, TW_ERROR_OUTPUT, "%s already exists; use -overwrite to replace it",
                   destination);
}

/* A link with no sidecars of its own beside it stands for the whole dataset that it leads to. */
static bool is_lone_link(const char *path)
{
    char *folder = tw_folder_of(path);
    char **names = NULL;
    bool is_lone = tw_is_link(path) && tw_list_folder(folder, &names, NULL);
    const char *name = CPLGetFilename(path);
    for (char **other = names; is_lone && *other; other++)
        if (tw_shares_stem(*other, name) && strcmp(*other, name) != 0) {
            char *sibling = tw_join_path(folder, *other);
            is_lone = !tw_is_link(sibling);
            CPLFree(sibling);
        }
    CSLDestroy(names);
    CPLFree(folder);
    return is_lone;
}

static char *resolve_destination(const tw_output_options *options)
{
    if (tw_is_standard_stream(options->destination))
        return CPLStrdup("/vsistdout/");
    char *path = CPLStrdup(options->destination);
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/'; length--)
        path[length - 1] = '\0';
    if (!tw_words_contain(". ..", CPLGetFilename(path)) && !(options->update && is_lone_link(path)))
        return path;
    char *absolute = tw_absolute_path(path);
    CPLFree(path);
    return absolute;
}

static bool is_gzipped(const tw_staging *staging)
{
    return staging->archive && STARTS_WITH(staging->destination, "/vsigzip/");
}

/* Without their own extension, some drivers would make a folder. */
static char *choose_staged_name(const tw_staging *staging)
{
    if (is_gzipped(staging) && EQUAL(tw_extension(staging->destination), "gz"))
        return CPLStrdup(CPLGetBasename(staging->destination));
    if (!tw_is_stream(staging->destination))
        return CPLStrdup(CPLGetFilename(staging->destination));
    GDALDriverH driver = staging->options.driver;
    const char *extension = driver ? GDALGetMetadataItem(driver, GDAL_DMD_EXTENSION, NULL) : NULL;
    const char *name = CPLGetFilename(staging->destination);
    if (*tw_extension(name) || !extension || !*extension)
        return CPLStrdup(*name ? name : "stdout");
    return tw_format("%s.%s", *name ? name : "stdout", extension);
}

/* The archive is staged in its turn, so that it too changes whole or not at all. */
static bool open_archive(tw_staging *staging, tw_error *error)
{
    const char *member;
    char *path = tw_archive_of_destination(staging->destination, &member);
    if (!path)
        return true;
    const tw_output_options *options = &staging->options;
    const bool is_zip = STARTS_WITH(staging->destination, "/vsizip/");
    const tw_output_options for_archive = {.destination = path,
                                           .overwrite =
                                               !is_zip && (options->overwrite || options->update),
                                           .update = is_zip,
                                           .inputs = options->inputs};
    staging->archive = CPLCalloc(1, sizeof *staging->archive);
    const bool ok = tw_staging_open(staging->archive, &for_archive, error);
    staging->archive->options.destination = staging->archive->destination;
    CPLFree(path);
    return ok;
}

static bool mirror_destination(tw_staging *staging, const char *copy, tw_error *error)
{
    if (is_gzipped(staging))
        return tw_download_gzip(staging->destination, staging->staged, error);
    if (!tw_is_folder(staging->destination))
        return tw_mirror_file(&staging->mirror, staging->destination, copy, error);
    return tw_mirror_folder(&staging->mirror, staging->destination, tw_unwatched(staging->staged),
                            tw_is_folder_format(staging->options.driver), error);
}

/* GDAL's own I/O for SQLite cannot share memory, which a write-ahead log needs. */
static bool choose_prefix(const tw_staging *staging, const char **prefix, tw_error *error)
{
    tw_sqlite_header header = {0};
    const bool is_sqlite = tw_driver_is(staging->options.driver, "GPKG SQLite MBTiles");
    const bool ok = !is_sqlite || !staging->options.update ||
                    tw_sqlite_read_header(staging->destination, &header, error);
    *prefix = is_sqlite && !header.uses_wal ? TW_WATCH_VIRTUAL_PREFIX : TW_WATCH_PREFIX;
    return ok;
}

bool tw_staging_open(tw_staging *staging, const tw_output_options *options, tw_error *error)
{
    *staging = (tw_staging){.options = *options, .destination = resolve_destination(options)};
    const char *destination = staging->destination;
    const bool is_stream = tw_is_stream(destination);
    staging->options.update = options->update && !is_stream && tw_path_exists(destination);
    const char *prefix;
    if (!tw_staging_check(&staging->options, error) || !open_archive(staging, error) ||
        !(is_stream || tw_is_virtual(destination)
              ? tw_work_folder_create_scratch(&staging->work, error)
              : tw_work_folder_claim(&staging->work, destination, error)) ||
        !choose_prefix(staging, &prefix, error))
        return false;
    char *files = tw_join_path(staging->work.path, "new");
    char *name = choose_staged_name(staging);
    staging->watch = tw_watch_start_private(staging->work.path, staging->archive ? NULL : files);
    staging->folder = tw_format(TW_WATCH_PREFIX "%s", staging->work.path);
    staging->staged = tw_format("%s%s/%s", prefix, files, name);
    const bool ok = tw_make_folder(files, error) &&
                    (!staging->options.update || mirror_destination(staging, files, error));
    CPLFree(name);
    CPLFree(files);
    return ok;
}

bool tw_staging_restart(tw_staging *staging, tw_error *error)
{
    char *files = tw_join_path(staging->work.path, "new");
    tw_remove_tree(files);
    tw_mirror_free(&staging->mirror);
    staging->options.update = false;
    const bool ok = tw_make_folder(files, error);
    CPLFree(files);
    return ok;
}

static bool fail_with_cause(const tw_staging *staging, int cause, tw_error *error)
{
    return tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", staging->options.destination,
                   strerror(cause));
}

bool tw_staging_verify(const tw_staging *staging, tw_error *error)
{
    const int cause = tw_watch_cause(staging->watch);
    if (cause != 0)
        return fail_with_cause(staging, cause, error);
    return !staging->archive || tw_staging_verify(staging->archive, error);
}

/* Some drivers take a failed read for the end of the file, or for zeros. */
static bool verify_inputs(const tw_staging *staging, tw_error *error)
{
    const char *input = NULL;
    const int cause = tw_watch_find_failure(staging->options.inputs, &input);
    return cause == 0 ||
           tw_fail(error, TW_ERROR_INPUT, "cannot read %s: %s", input, strerror(cause));
}

/* This and the next are for libraries that do their own I/O, which the watch cannot see. */
static bool has_reached_size_limit(const tw_staging *staging)
{
    struct rlimit limit;
    VSIStatBufL status;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
           VSIStatL(staging->staged, &status) == 0 && VSI_ISREG(status.st_mode) &&
           (rlim_t)status.st_size >= limit.rlim_cur;
}

static bool is_disk_full(const tw_staging *staging)
{
    struct statvfs disk;
    return statvfs(staging->work.path, &disk) == 0 && disk.f_blocks > 0 && disk.f_bavail == 0;
}

static void replace_text(tw_error *error, const char *old, const char *replacement)
{
    tw_text message = {0};
    const char *rest = error->message;
    for (const char *at; (at = strstr(rest, old)) != NULL; rest = at + strlen(old))
        tw_text_add(&message, "%.*s%s", (int)(at - rest), rest, replacement);
    tw_text_add(&message, "%s", rest);
    CPLStrlcpy(error->message, message.chars, sizeof error->message);
    CPLFree(message.chars);
}

void tw_staging_explain(const tw_staging *staging, tw_error *error)
{
    if (!error || !staging->staged || !verify_inputs(staging, error) ||
        !tw_staging_verify(staging, error))
        return;
    if (error->status == TW_ERROR_OUTPUT && has_reached_size_limit(staging))
        fail_with_cause(staging, EFBIG, error);
    else if (error->status == TW_ERROR_OUTPUT && is_disk_full(staging))
        fail_with_cause(staging, ENOSPC, error);
    char *staged_folder = tw_folder_of(staging->staged);
    char *folder = tw_folder_of(staging->destination);
    replace_text(error, staged_folder, *folder ? folder : ".");
    replace_text(error, tw_unwatched(staged_folder), *folder ? folder : ".");
    CPLFree(folder);
    CPLFree(staged_folder);
}

/* The main file goes last: once it is there, so is everything else. Drivers write its extension in
 * lower case, whatever was asked for. */
static bool put_main_file_last(tw_changes *changes, const char *name, tw_error *error)
{
    int index = CSLFindStringCaseSensitive(changes->written, name);
    if (index < 0)
        index = CSLFindString(changes->written, name);
    if (index < 0 || !changes->written)
        return true;
    char *from = tw_join_path(changes->staged_folder, changes->written[index]);
    char *to = tw_join_path(changes->staged_folder, name);
    const bool ok = strcmp(from, to) == 0 || rename(from, to) == 0 ||
                    tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", name, strerror(errno));
    changes->written = CSLAddString(CSLRemoveStrings(changes->written, index, 1, NULL), name);
    CPLFree(from);
    CPLFree(to);
    return ok;
}

static bool deliver_to_archive(tw_staging *staging, const tw_changes *changes, bool into_folder,
                               tw_error *error)
{
    const char *archive = staging->archive->staged;
    const char *member = "";
    CPLFree(tw_archive_of_destination(staging->destination, &member));
    bool ok = true;
    if (STARTS_WITH(staging->destination, "/vsizip/")) {
        char *inner = into_folder ? CPLStrdup(member) : tw_folder_of(member);
        ok = tw_upload_to_zip(changes, archive, inner, error);
        CPLFree(inner);
    } else {
        ok = tw_upload_to_gzip(changes, archive, error);
    }
    return ok && tw_staging_commit(staging->archive, error);
}

/* `main_name` is NULL if the files go into the destination, a folder that exists. */
static bool deliver(tw_staging *staging, tw_changes *changes, const char *main_name,
                    tw_error *error)
{
    const char *destination = staging->destination;
    if (tw_is_stream(destination))
        return tw_upload_to_stream(changes, main_name, destination, error);
    /* Gzipped files are local files, so the archive's staging settles whose they are. */
    if (!is_gzipped(staging) &&
        !tw_ownership_settle(changes, &staging->options, main_name, staging->work.path, error))
        return false;
    if (staging->archive)
        return deliver_to_archive(staging, changes, !main_name, error);
    return tw_is_virtual(destination) ? tw_upload_to_folder(changes, staging->work.path, error)
                                      : tw_changes_apply(changes, staging->work.path, error);
}

bool tw_staging_commit(tw_staging *staging, tw_error *error)
{
    const tw_output_options *options = &staging->options;
    const char *staged = tw_unwatched(staging->staged);
    const bool into_folder = tw_is_folder(staging->destination) && tw_is_folder(staged);
    const char *main_name = into_folder ? NULL : CPLGetFilename(staged);
    char *watched = tw_folder_of(staging->staged);
    char *folder =
        into_folder ? CPLStrdup(staging->destination) : tw_folder_of(staging->destination);
    tw_changes changes = {.staged_folder = into_folder ? staged : tw_unwatched(watched),
                          .folder = folder,
                          .may_replace = options->overwrite || options->update,
                          .follows_links = options->update};
    bool ok = verify_inputs(staging, error) &&
              tw_scrub_folder_name(watched, options->driver, error) &&
              tw_staging_verify(staging, error) &&
              (!has_reached_size_limit(staging) || fail_with_cause(staging, EFBIG, error)) &&
              tw_mirror_find_changes(&staging->mirror, &changes, error);
    if (ok && !changes.written && !options->update)
        ok = tw_fail(error, TW_ERROR_OUTPUT, "the driver wrote nothing for %s",
                     options->destination);
    if (ok && main_name && tw_is_folder(staging->destination))
        ok = tw_fail(error, TW_ERROR_OUTPUT, "%s is a folder; name a file to write",
                     options->destination);
    ok = ok && (!main_name || put_main_file_last(&changes, main_name, error)) &&
         deliver(staging, &changes, main_name, error);
    tw_changes_free(&changes);
    CPLFree(folder);
    CPLFree(watched);
    return ok;
}

void tw_staging_close(tw_staging *staging)
{
    if (staging->archive)
        tw_staging_close(staging->archive);
    tw_watch_stop(staging->watch);
    tw_work_folder_remove(&staging->work);
    tw_mirror_free(&staging->mirror);
    CPLFree(staging->archive);
    CPLFree(staging->destination);
    CPLFree(staging->folder);
    CPLFree(staging->staged);
    *staging = (tw_staging){0};
}
