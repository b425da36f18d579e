#include "cli/batch/resume.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cpl_hash_set.h>
#include <cpl_string.h>
#include <cpl_vsi.h>

#include "base/files.h"
#include "base/redact.h"
#include "base/strings.h"
#include "cli/json.h"
#include "output/dataset_files.h"
#include "output/input_files.h"

enum {
    RECORD_FORMAT = 1
};

json_t *cli_json_redacted(const char *text)
{
    char *redacted = tw_redact(text);
    json_t *value = cli_json_text(redacted);
    CPLFree(redacted);
    return value;
}

/* Clears `*known` if the file is not there. */
static json_t *describe_file(const char *path, bool with_time, bool *known)
{
    VSIStatBufL status = {0};
    *known &= VSIStatL(path, &status) == 0;
    json_t *file = json_pack("{sI}", "size", (json_int_t)status.st_size);
    if (with_time)
        json_object_set_new(file, "modified",
                            json_pack("[II]", (json_int_t)status.st_mtim.tv_sec,
                                      (json_int_t)status.st_mtim.tv_nsec));
    return file;
}

/* Maps each path to its description. Takes over `paths`. */
static json_t *describe_files(char **paths, bool with_times, bool *known)
{
    json_t *files = json_object();
    for (char **path = paths; path && *path; path++) {
        json_t *name = cli_json_redacted(*path);
        json_object_set_new(files, json_string_value(name),
                            describe_file(*path, with_times, known));
        json_decref(name);
    }
    CSLDestroy(paths);
    return files;
}

/* The operands of an option that starts at `words`, or 0 for any other word. */
static int count_operands(const cli_request *request, char **words, const tw_option **option)
{
    *option = **words == '-' ? cli_option_find(request->command, *words, NULL) : NULL;
    const int wanted = *option ? tw_option_operand_count(*option, words) : 0;
    const int present = CSLCount(words) - 1;
    return wanted < present ? wanted : present;
}

/* Option files need no entry, since their words are among the arguments. */
static json_t *describe_inputs(const cli_request *request, bool *known)
{
    char **paths = NULL;
    for (char **source = request->job.sources; *source; source++)
        paths = tw_add_input_files(paths, *source);
    for (char **word = request->job.words; *word; word++) {
        const tw_option *option;
        const int count = count_operands(request, word, &option);
        const char *name = count > 0 ? word[1] : "";
        if (*name == '@' && tw_path_exists(name + 1))
            paths = CSLAddString(paths, name + 1);
        else if (count > 0 && option->names_file &&
                 (tw_path_exists(name) || tw_is_connection(name)))
            paths = tw_add_input_files(paths, name);
        word += count;
    }
    return describe_files(paths, true, known);
}

/* A filter is kept as it is: a field may be called "token", and a change to it must show. */
static json_t *describe_word(const tw_option *option, char **words, int index)
{
    if (option && tw_option_is_among("-where -sql -cwhere -csql", words[0]))
        return cli_json_text(words[index]);
    if (index == 2 && EQUAL(words[0], "--config") && tw_names_secret(words[1]))
        return json_string("***");
    return cli_json_redacted(words[index]);
}

/* A sheet's layers are in the list too, because it matters which option comes before which. */
static json_t *describe_arguments(const cli_request *request)
{
    json_t *arguments = json_array();
    for (char **word = request->job.words; *word; word++) {
        const tw_option *option;
        const int count = count_operands(request, word, &option);
        for (int i = 0; i <= count && !(option && option->incidental); i++)
            json_array_append_new(arguments, describe_word(option, word, i));
        word += count;
    }
    return arguments;
}

/* An earlier release may have recorded more files, which only need to be unchanged. */
static bool inputs_are_same(json_t *recorded, json_t *present)
{
    const char *path;
    json_t *file;
    bool same = true;
    json_object_foreach(present, path, file)
    {
        same &= json_equal(file, json_object_get(recorded, path));
    }
    json_object_foreach(recorded, path, file)
    {
        json_t *now = json_object_get(present, path) ? NULL : describe_file(path, true, &same);
        same &= !now || json_equal(file, now);
        json_decref(now);
    }
    return same;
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

/* Many jobs may write to one database, so there a job is known by its arguments. */
static char *path_of_record(const char *destination, const json_t *arguments)
{
    if (!tw_is_connection(destination))
        return tw_format("%s/.triwarp-resume/%s.json", CPLGetDirname(destination),
                         CPLGetFilename(destination));
    char *text = json_dumps(arguments, JSON_COMPACT);
    char *path = tw_format("./.triwarp-resume/database-%016lx.json", CPLHashSetHashStr(text));
    free(text);
    return path;
}

static bool is_up_to_date(const cli_record *record, json_t *last)
{
    json_t *outputs = json_object_get(last, "outputs");
    const bool in_database = tw_is_connection(record->request->job.destination);
    return record->inputs_known && (in_database ? outputs != NULL : outputs_are_whole(outputs)) &&
           json_integer_value(json_object_get(last, "format")) == RECORD_FORMAT &&
           json_equal(json_object_get(last, "arguments"),
                      json_object_get(record->content, "arguments")) &&
           inputs_are_same(json_object_get(last, "inputs"),
                           json_object_get(record->content, "inputs"));
}

cli_freshness cli_record_open(cli_record *record, const cli_request *request)
{
    json_t *arguments = describe_arguments(request);
    *record = (cli_record){.request = request,
                           .path = path_of_record(request->job.destination, arguments),
                           .inputs_known = true};
    record->content = json_pack("{si so so}", "format", RECORD_FORMAT, "arguments", arguments,
                                "inputs", describe_inputs(request, &record->inputs_known));
    record->existed = access(record->path, F_OK) == 0;
    if (!record->existed)
        return CLI_UNRECORDED;
    json_t *last = json_load_file(record->path, 0, NULL);
    const bool is_current = is_up_to_date(record, last);
    json_decref(last);
    return is_current ? CLI_UP_TO_DATE : CLI_STALE;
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

/* A database's -shm and -wal files come and go as it is read. */
static char **add_output_files(char **paths, const char *destination)
{
    if (tw_is_connection(destination))
        return paths;
    if (tw_is_folder(destination))
        return tw_add_input_files(paths, destination);
    tw_dataset_files files = tw_dataset_files_find(destination);
    for (char **path = files.paths; *path; path++)
        if (path == files.paths || !tw_is_sqlite_format(files.driver))
            paths = CSLAddString(paths, *path);
    if (files.prj)
        paths = CSLAddString(paths, files.prj);
    tw_dataset_files_free(&files);
    return paths;
}

void cli_record_end(cli_record *record, bool done)
{
    char **destinations = cli_job_destinations(record->request);
    char **paths = NULL;
    for (char **path = destinations; done && *path; path++)
        paths = add_output_files(paths, *path);
    const bool is_gone = !tw_is_connection(destinations[0]) && !tw_path_exists(destinations[0]);
    if (done) {
        bool known = true;
        json_object_set_new(record->content, "outputs", describe_files(paths, false, &known));
        if (!save(record))
            tw_warn(&record->request->job.feedback,
                    "cannot write %s, so -resume will not know of this job", record->path);
    } else if (!record->existed || is_gone) {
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
