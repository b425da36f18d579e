#include "output/ownership.h"

#include <string.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/files.h"
#include "base/strings.h"
#include "output/neighbours.h"

typedef struct {
    char *name;
    char **files;
} other_dataset;

/* All names are those in `changes->folder`. */
typedef struct {
    tw_changes *changes;
    const tw_output_options *options;
    const char *main_name;
    tw_neighbours neighbours;
    char **unchanged; /* staged, with the bytes that are there already */
    char **old_files; /* of the datasets that the job replaces or updates */
    GDALDriverH old_driver;
    other_dataset *others;
    size_t other_count;
} settlement;

static bool has(CSLConstList names, const char *name)
{
    return CSLFindStringCaseSensitive(names, name) >= 0;
}

static char **without(char **names, const char *name)
{
    const int index = CSLFindStringCaseSensitive(names, name);
    return index < 0 ? names : CSLRemoveStrings(names, index, 1, NULL);
}

bool tw_is_input(CSLConstList inputs, const char *path)
{
    if (!tw_path_exists(path))
        return false;
    char *folder = tw_is_folder(path) ? tw_absolute_path(path) : NULL;
    bool found = false;
    for (CSLConstList input = inputs; !found && input && *input; input++) {
        const char *plain = tw_unwatched(*input);
        char *absolute = folder ? tw_absolute_path(plain) : NULL;
        found = strcmp(plain, path) == 0 || tw_same_file(plain, path) ||
                (folder && tw_path_exists(plain) && tw_is_within(absolute, folder));
        CPLFree(absolute);
    }
    CPLFree(folder);
    return found;
}

static bool is_input(const settlement *self, const char *name)
{
    char *path = tw_join_path(self->changes->folder, name);
    const bool found = tw_is_input(self->options->inputs, path);
    CPLFree(path);
    return found;
}

static bool is_main(const settlement *self, const char *name)
{
    return self->main_name && strcmp(name, self->main_name) == 0;
}

/* The other dataset that reads the file, or NULL. */
static const char *user_of(const settlement *self, const char *name)
{
    for (size_t i = 0; i < self->other_count; i++)
        if (has(self->others[i].files, name))
            return self->others[i].name;
    return NULL;
}

/* A new main file always takes its place, so that its time shows that the job ran. */
static void set_aside_unchanged(settlement *self)
{
    tw_changes *changes = self->changes;
    char **staged = changes->written;
    changes->written = NULL;
    for (char **name = staged; name && *name; name++) {
        char *from = tw_join_path(changes->staged_folder, *name);
        char *to = tw_join_path(changes->folder, *name);
        if (!is_main(self, *name) && tw_same_bytes(from, to))
            self->unchanged = CSLAddString(self->unchanged, *name);
        else
            changes->written = CSLAddString(changes->written, *name);
        CPLFree(from);
        CPLFree(to);
    }
    CSLDestroy(staged);
}

static char **names_of_job(const settlement *self)
{
    char **names = CSLDuplicate(self->changes->written);
    names = CSLInsertStrings(names, -1, self->changes->removed);
    names = CSLInsertStrings(names, -1, self->unchanged);
    return self->main_name && !has(names, self->main_name) ? CSLAddString(names, self->main_name)
                                                           : names;
}

static char **append_files(char **names, const tw_dataset_files *files)
{
    names = CSLInsertStrings(names, -1, files->paths);
    return files->prj ? CSLAddString(names, files->prj) : names;
}

/* In a destination that is a folder, the job's datasets are the layers that it writes. */
static bool is_own_dataset(const settlement *self, const char *name, const tw_dataset_files *files)
{
    return self->main_name ? is_main(self, name) : files->driver == self->options->driver;
}

static bool may_use_one_of(const char *name, CSLConstList names)
{
    for (CSLConstList file = names; file && *file; file++)
        if (tw_shares_stem(*file, name))
            return true;
    return false;
}

static void find_old_files(settlement *self, CSLConstList names)
{
    /* Adding to a layer may leave its main file as it is, as it does a .tab file. */
    const bool updates_layers = !self->main_name && self->options->update;
    for (char **name = self->neighbours.names; name && *name; name++) {
        const bool is_touched = updates_layers ? may_use_one_of(*name, names) : has(names, *name);
        if (!is_touched || (self->main_name && !is_main(self, *name)))
            continue;
        tw_dataset_files files = tw_neighbours_describe(&self->neighbours, *name);
        if (is_own_dataset(self, *name, &files)) {
            self->old_files = append_files(self->old_files, &files);
            self->old_driver = files.driver;
        }
        tw_dataset_files_free(&files);
    }
}

/* Tiles and chunks have numbers for names, and Zarr's own files start with ".z". */
static bool is_part_of_folder_dataset(const char *folder, const char *name)
{
    char *array = tw_format("%s/%s/.zarray", folder, name);
    const bool is_part = name[strspn(name, "0123456789.")] == '\0' ||
                         tw_words_contain(".zarray .zattrs .zgroup .zmetadata pam.aux.xml", name) ||
                         tw_path_exists(array);
    CPLFree(array);
    return is_part;
}

/* GDAL lists only the folder of such a dataset, though a user may keep other things in it. */
static bool find_old_folder_files(settlement *self, tw_error *error)
{
    char **names = NULL;
    const bool ok = tw_list_folder(self->changes->folder, &names, error);
    const bool is_dataset =
        has(names, ".zgroup") || has(names, ".zarray") || has(names, "metadata.json");
    for (char **name = names; is_dataset && *name; name++)
        if (is_part_of_folder_dataset(self->changes->folder, *name))
            self->old_files = CSLAddString(self->old_files, *name);
    CSLDestroy(names);
    return ok;
}

/* Such as x.tif.ovr, which is a TIFF file in its own right. */
static bool extends_main_name(const settlement *self, const char *name)
{
    return self->main_name && STARTS_WITH(name, self->main_name) &&
           tw_words_contain(".ovr .msk .msk.ovr .aux", name + strlen(self->main_name));
}

static void find_others(settlement *self, CSLConstList names)
{
    for (char **name = self->neighbours.names; name && *name; name++) {
        if (has(self->old_files, *name) || extends_main_name(self, *name) ||
            !may_use_one_of(*name, names))
            continue;
        tw_dataset_files files = tw_neighbours_describe(&self->neighbours, *name);
        /* Beside a header, GDAL takes any file of that stem for a raw raster. */
        const bool borrows_header = files.is_too_short && files.driver == self->old_driver;
        if (files.driver && !borrows_header) {
            self->others = tw_grow(self->others, self->other_count, sizeof *self->others);
            self->others[self->other_count++] =
                (other_dataset){CPLStrdup(*name), append_files(NULL, &files)};
        }
        tw_dataset_files_free(&files);
    }
}

/* What others need stays, and is then no longer the job's. */
static void settle_removals(settlement *self)
{
    tw_changes *changes = self->changes;
    char **unwanted = changes->removed;
    changes->removed = NULL;
    if (!self->options->update)
        unwanted = CSLInsertStrings(unwanted, -1, self->old_files);
    for (char **name = unwanted; name && *name; name++) {
        if (has(changes->written, *name) || has(self->unchanged, *name) ||
            has(changes->removed, *name))
            continue;
        if (user_of(self, *name) || is_input(self, *name))
            self->old_files = without(self->old_files, *name);
        else
            changes->removed = CSLAddString(changes->removed, *name);
    }
    CSLDestroy(unwanted);
}

static bool refuse_shared(const settlement *self, const char *verb, const char *name,
                          const char *other, tw_error *error)
{
    const char *destination = self->options->destination;
    char *path = tw_join_path(self->changes->folder, name);
    char *dataset = tw_join_path(self->changes->folder, other);
    char *suggestion = self->main_name ? tw_format("such as %s_2.%s", CPLGetBasename(destination),
                                                   tw_extension(destination))
                                       : CPLStrdup("or give the layer another with -nln");
    tw_error_set(error, TW_ERROR_OUTPUT, "%s would %s %s, which %s %s; choose another name, %s",
                 destination, verb, path, dataset,
                 tw_path_exists(path) ? "uses" : "would then use too", suggestion);
    CPLFree(suggestion);
    CPLFree(dataset);
    CPLFree(path);
    return false;
}

static bool check_replacement(const settlement *self, const char *name, const char *path,
                              tw_error *error)
{
    const tw_output_options *options = self->options;
    if (!tw_name_is_taken(path))
        return true;
    if (user_of(self, name) && !(is_input(self, name) && strcmp(user_of(self, name), name) == 0))
        return refuse_shared(self, "replace", name, user_of(self, name), error);
    if (is_input(self, name))
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "%s would replace %s, which the job reads; choose another name",
                       options->destination, path);
    const bool is_own = has(self->old_files, name) || (options->update && !self->main_name &&
                                                       tw_is_folder_format(options->driver));
    if (!is_own && tw_is_folder(path))
        return tw_fail(error, TW_ERROR_OUTPUT,
                       "%s would replace the folder %s; choose another name", options->destination,
                       path);
    return options->overwrite || (options->update && is_own) ||
           tw_fail(error, TW_ERROR_OUTPUT, "%s already exists; use -overwrite to replace it", path);
}

static bool check_replacements(const settlement *self, tw_error *error)
{
    bool ok = true;
    for (char **name = self->changes->written; ok && name && *name; name++) {
        char *path = tw_join_path(self->changes->folder, *name);
        ok = check_replacement(self, *name, path, error);
        CPLFree(path);
    }
    return ok;
}

/* A dataset that had no .prj, say, would be moved by the one that we add. */
static bool check_others_read_as_before(const settlement *self, tw_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < self->other_count; i++) {
        tw_dataset_files files = tw_neighbours_describe(&self->neighbours, self->others[i].name);
        char **names = append_files(NULL, &files);
        for (char **name = names; ok && name && *name; name++)
            if (has(self->changes->written, *name))
                ok = refuse_shared(self, "add", *name, self->others[i].name, error);
        CSLDestroy(names);
        tw_dataset_files_free(&files);
    }
    return ok;
}

static bool is_accounted_for(const settlement *self, const char *name)
{
    return has(self->changes->written, name) || has(self->changes->removed, name) ||
           has(self->unchanged, name) || (self->options->update && has(self->old_files, name));
}

/* The new dataset would take this file, which the job did not write, for a part of itself. */
static bool settle_stray(const settlement *self, const char *name, tw_error *error)
{
    if (user_of(self, name))
        return refuse_shared(self, "be read with", name, user_of(self, name), error);
    if (self->options->overwrite && !is_input(self, name)) {
        self->changes->removed = CSLAddString(self->changes->removed, name);
        return true;
    }
    return tw_fail(error, TW_ERROR_OUTPUT,
                   "%s would be read with the existing %s; choose another name%s",
                   self->options->destination, name,
                   is_input(self, name) ? "" : ", or use -overwrite to remove that");
}

static bool has_unaccounted_neighbour(const settlement *self)
{
    for (char **name = self->neighbours.names; *name; name++)
        if (!is_accounted_for(self, *name))
            return true;
    return false;
}

static bool settle_strays(const settlement *self, tw_error *error)
{
    if (!has_unaccounted_neighbour(self))
        return true;
    bool ok = true;
    for (char **name = self->changes->written; ok && name && *name; name++) {
        if (self->main_name && !is_main(self, *name))
            continue;
        tw_dataset_files files = tw_neighbours_describe(&self->neighbours, *name);
        const bool is_own = is_own_dataset(self, *name, &files);
        for (char **file = files.paths; ok && is_own && file && *file; file++)
            if (has(self->neighbours.names, *file) && !is_accounted_for(self, *file))
                ok = settle_stray(self, *file, error);
        tw_dataset_files_free(&files);
    }
    return ok;
}

static bool settle_among_neighbours(settlement *self, const char *work_folder, tw_error *error)
{
    char **names = names_of_job(self);
    bool ok =
        tw_neighbours_open(&self->neighbours, self->changes->folder, names, work_folder, error);
    if (ok) {
        find_old_files(self, names);
        find_others(self, names);
        settle_removals(self);
    }
    CSLDestroy(names);
    ok = ok && tw_neighbours_verify(&self->neighbours, error) && check_replacements(self, error);
    if (!ok || !self->neighbours.trial)
        return ok;
    return tw_neighbours_try(&self->neighbours, self->changes, error) &&
           check_others_read_as_before(self, error) && settle_strays(self, error) &&
           tw_neighbours_verify(&self->neighbours, error);
}

static bool settle_folder_dataset(settlement *self, tw_error *error)
{
    if (!find_old_folder_files(self, error))
        return false;
    settle_removals(self);
    return check_replacements(self, error);
}

bool tw_ownership_settle(tw_changes *changes, const tw_output_options *options,
                         const char *main_name, const char *work_folder, tw_error *error)
{
    settlement self = {.changes = changes, .options = options, .main_name = main_name};
    set_aside_unchanged(&self);
    const bool ok = !main_name && tw_is_folder_format(options->driver)
                        ? settle_folder_dataset(&self, error)
                        : settle_among_neighbours(&self, work_folder, error);
    for (size_t i = 0; i < self.other_count; i++) {
        CPLFree(self.others[i].name);
        CSLDestroy(self.others[i].files);
    }
    CPLFree(self.others);
    CSLDestroy(self.old_files);
    CSLDestroy(self.unchanged);
    tw_neighbours_close(&self.neighbours);
    return ok;
}
