#include "cli/batch/resume.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cpl_string.h>
#include <cpl_vsi.h>

#include "base/files.h"
#include "base/strings.h"
#include "cli/json.h"
#include "output/sidecars.h"

enum {
    RECORD_FORMAT = 1
};

/* Appends the paths of the files that make up a dataset. */
static char **add_parts(char **paths, const char *path)
{
    const bool is_folder = tw_is_folder(path);
    char **names = is_folder ? VSIReadDir(path) : tw_list_sidecars(path);
    char *folder = CPLStrdup(is_folder ? path : CPLGetPath(path));
    if (!is_folder)
        paths = CSLAddString(paths, path);
    for (char **name = names; name && *name; name++)
        if (**name != '.')
            paths = CSLAddString(paths, CPLFormFilename(folder, *name, NULL));
    CPLFree(folder);
    CSLDestroy(names);
    return paths;
}

static char **add_input(char **paths, const char *path)
{
    GDALDatasetH virtual = EQUAL(tw_extension(path), "vrt") ? GDALOpenEx(path, 0, NULL, NULL, NULL)
                                                            : NULL;
    char **members = virtual ? GDALGetFileList(virtual) : CSLAddString(NULL, path);
    for (char **member = members; member && *member; member++)
        paths = add_parts(paths, *member);
    CSLDestroy(members);
    if (virtual)
        GDALClose(virtual);
    return paths;
}

/* Maps each path to its size and time. Takes over `paths`. Clears `*known` if one is not there. */
static json_t *describe_files(char **paths, bool with_times, bool *known)
{
    json_t *files = json_object();
    for (char **path = paths; path && *path; path++) {
        VSIStatBufL status = {0};
        *known &= VSIStatL(*path, &status) == 0;
        json_t *name = cli_json_text(*path);
        json_t *file = json_pack("{sI}", "size", (json_int_t)status.st_size);
        if (with_times)
            json_object_set_new(file, "modified",
                                json_pack("[II]", (json_int_t)status.st_mtim.tv_sec,
                                          (json_int_t)status.st_mtim.tv_nsec));
        json_object_set_new(files, json_string_value(name), file);
        json_decref(name);
    }
    CSLDestroy(paths);
    return files;
}

static json_t *describe_inputs(const cli_request *request, bool *known)
{
    const tw_job *job = &request->job;
    char **paths = NULL;
    for (char **source = job->sources; *source; source++)
        paths = add_input(paths, *source);
    if (job->extent.cutline)
        paths = add_input(paths, job->extent.cutline);
    const char *const projections[] = {cli_request_definition(request, NULL), job->crs.source,
                                       job->extent.box_srs};
    for (size_t i = 0; i < TW_COUNT(projections); i++)
        if (projections[i] && access(projections[i], F_OK) == 0)
            paths = CSLAddString(paths, projections[i]);
    return describe_files(paths, true, known);
}

/* A sheet's layers are in the list too, because it matters which option comes before which. */
static json_t *describe_arguments(const cli_request *request)
{
    json_t *arguments = json_array();
    for (char **word = request->words; *word;) {
        const tw_option *option =
            **word == '-' ? cli_option_find(request->command, *word, NULL) : NULL;
        const int count = option ? tw_option_operand_count(option, word) : 0;
        for (int i = 0; i <= count && *word; i++, word++)
            if (!option || !option->incidental)
                json_array_append_new(arguments, cli_json_text(*word));
    }
    return arguments;
}

static bool outputs_are_whole(json_t *outputs)
{
    const char *path;
    const json_t *file;
    json_object_foreach(outputs, path, file)
    {
        VSIStatBufL status;
        if (VSIStatL(path, &status) != 0 ||
            status.st_size != json_integer_value(json_object_get(file, "size")))
            return false;
    }
    return json_object_size(outputs) > 0;
}

cli_freshness cli_record_open(cli_record *record, const cli_request *request)
{
    const char *destination = request->job.destination;
    *record = (cli_record){.request = request, .inputs_known = true};
    record->path = tw_format("%s/.triwarp-resume/%s.json", CPLGetDirname(destination),
                             CPLGetFilename(destination));
    record->content =
        json_pack("{si so so}", "format", RECORD_FORMAT, "arguments", describe_arguments(request),
                  "inputs", describe_inputs(request, &record->inputs_known));
    if (access(record->path, F_OK) != 0)
        return CLI_UNRECORDED;
    json_t *last = json_load_file(record->path, 0, NULL);
    const bool whole = outputs_are_whole(json_object_get(last, "outputs"));
    json_object_del(last, "outputs");
    const bool same = json_equal(last, record->content);
    json_decref(last);
    return whole && same && record->inputs_known ? CLI_UP_TO_DATE : CLI_STALE;
}

/* A record that is cut short reads as stale, so it needs no renaming. */
static bool save(const cli_record *record)
{
    mkdir(CPLGetPath(record->path), 0777);
    return json_dump_file(record->content, record->path, JSON_INDENT(1) | JSON_SORT_KEYS) == 0;
}

void cli_record_begin(const cli_record *record)
{
    save(record);
}

void cli_record_end(cli_record *record, bool done)
{
    char **destinations = cli_job_destinations(record->request);
    char **paths = NULL;
    for (char **path = destinations; done && *path; path++)
        paths = add_parts(paths, *path);
    if (done) {
        bool known = true;
        json_object_set_new(record->content, "outputs", describe_files(paths, false, &known));
        if (!save(record))
            tw_warn(&record->request->job.feedback,
                    "cannot write %s, so -resume will not know of this job", record->path);
    } else if (!tw_path_exists(destinations[0])) {
        unlink(record->path);
        rmdir(CPLGetPath(record->path));
    }
    CSLDestroy(destinations);
}

void cli_record_close(cli_record *record)
{
    CPLFree(record->path);
    json_decref(record->content);
}
