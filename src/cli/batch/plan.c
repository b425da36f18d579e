#include "cli/batch/plan.h"

#include <stdlib.h>
#include <string.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/files.h"
#include "base/redact.h"
#include "cli/console.h"
#include "output/dataset_files.h"
#include "output/formats.h"
#include "text/words.h"

enum {
    MOST_FAULTS_SHOWN = 50
};

static bool has_text(const char *cell)
{
    return cell && *cell;
}

static bool is_sheet(const cli_cells *cells, char **words)
{
    const char *extension = tw_extension(cells->destination);
    bool sheet = EQUAL(extension, "pdf") || EQUAL(extension, "svg");
    for (char **word = words; word && *word; word++)
        sheet |= **word == '-' && cli_option_find(&cli_sheet, *word, NULL) &&
                 !cli_option_find(&cli_warp, *word, NULL);
    return sheet;
}

/* So that no name is taken for an option or a command. */
static char **add_path(char **words, const char *path)
{
    const bool ambiguous = (*path == '-' && path[1]) || !strpbrk(path, "./:-");
    char *word = tw_format("%s%s", ambiguous ? "./" : "", path);
    words = CSLAddString(words, word);
    CPLFree(word);
    return words;
}

static char **add_sources(char **words, const char *cell)
{
    char **paths = tw_path_exists(cell) || tw_is_connection(cell)
                       ? CSLAddString(NULL, cell)
                       : CSLTokenizeString2(cell, "|;", CSLT_STRIPLEADSPACES | CSLT_STRIPENDSPACES);
    for (char **path = paths; *path; path++)
        words = add_path(words, *path);
    CSLDestroy(paths);
    return words;
}

/* The command line that would run the job alone. */
static bool spell_out(const cli_request *batch, const cli_cells *cells, char ***words,
                      char ***option_files, tw_error *error)
{
    if (!has_text(cells->source) || !has_text(cells->destination))
        return tw_fail(error, TW_ERROR_ARGUMENT, "%s is empty",
                       has_text(cells->source) ? "dst" : "src");
    if (has_text(cells->command) && !EQUAL(cells->command, "warp") &&
        !EQUAL(cells->command, "sheet"))
        return tw_fail(error, TW_ERROR_ARGUMENT, "the command must be warp or sheet, not '%s'",
                       cells->command);
    char **options = NULL;
    const bool ok = tw_words_split(cells->options ? cells->options : "", &options, error);
    const bool named = options && EQUAL(options[0], "sheet");
    *words = CSLDuplicate(batch->job.settings);
    if (has_text(cells->projection))
        *words = CSLAddString(CSLAddString(*words, "-t_srs"), cells->projection);
    char **expanded = NULL;
    const bool read = ok && tw_words_expand_listing(named ? options + 1 : options, &expanded,
                                                    option_files, error);
    *words = CSLInsertStrings(*words, -1, expanded);
    if (named ||
        (has_text(cells->command) ? EQUAL(cells->command, "sheet") : is_sheet(cells, *words)))
        *words = CSLInsertString(*words, 0, "sheet");
    *words = add_path(add_sources(*words, cells->source), cells->destination);
    CSLDestroy(expanded);
    CSLDestroy(options);
    return read;
}

static bool check_request(const cli_request *batch, cli_request *request, tw_error *error)
{
    if ((request->command != &cli_warp && request->command != &cli_sheet) || request->help ||
        request->version)
        return tw_fail(error, TW_ERROR_ARGUMENT, "a job must be a warp or a sheet");
    if (batch->batch.resume && request->job.vector.append)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-append cannot be resumed, because it might add the features twice");
    for (char **operand = request->operands; *operand; operand++)
        if (tw_is_standard_stream(*operand))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "a job cannot use standard input or output; name a file");
    request->job.feedback = batch->job.feedback;
    request->job.overwrite |= batch->job.overwrite;
    return cli_job_prepare(request, error);
}

static bool find_target(cli_plan *plan, cli_task *task, tw_error *error)
{
    /* An epoch is set on the target, so such a job has its own. */
    if (!task->request.job.targets || task->request.job.crs.target_epoch.given)
        return true;
    const char *definition = cli_request_definition(&task->request, error);
    char *key = tw_format("%.17g %s", task->request.job.radius.values[0], definition);
    const json_t *known = json_object_get(plan->target_numbers, key);
    size_t number = known ? (size_t)json_integer_value(known) : plan->target_count;
    tw_target opened = {0};
    const bool ok = known || cli_target_open(&task->request, definition, &opened, error);
    if (ok && !known)
        json_object_set_new_nocheck(plan->target_numbers, key, json_integer((json_int_t)number));
    if (ok && !known && number < CLI_KEPT_TARGETS)
        plan->targets[plan->target_count++] = opened;
    else
        tw_target_close(&opened);
    task->target = ok && number < CLI_KEPT_TARGETS ? &plan->targets[number] : NULL;
    CPLFree(key);
    return ok;
}

/* The same text for every way of writing a path, whether or not the file exists. */
static char *identity_of(const char *path)
{
    char *folder = realpath(CPLGetDirname(path), NULL);
    char *identity = folder ? tw_format("%s/%s", folder, CPLGetFilename(path)) : CPLStrdup(path);
    free(folder);
    return identity;
}

static const cli_task *writer_of(const cli_plan *plan, const char *path)
{
    char *identity = identity_of(path);
    const json_t *index = json_object_get(plan->task_of_destination, identity);
    CPLFree(identity);
    return index ? &plan->tasks[json_integer_value(index)] : NULL;
}

static char **predict_sidecars(const cli_request *request)
{
    const tw_job *job = &request->job;
    if (request->command == &cli_sheet)
        return NULL;
    GDALDriverH driver =
        job->raster_option ? NULL : tw_choose_driver(job->format, job->destination, false, NULL);
    if (!driver)
        driver = tw_choose_driver(job->format, job->destination, true, NULL);
    return tw_predict_sidecars(job->destination, driver, request->job.words);
}

static bool check_unclaimed(const cli_plan *plan, const char *destination, const char *path,
                            tw_error *error)
{
    const cli_task *other = writer_of(plan, path);
    if (!other)
        return true;
    if (!destination)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "%s is also the destination of %s; give each job its own", path,
                       other->origin);
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "%s would share %s with %s, of %s; give them different names", destination, path,
                   other->request.job.destination, other->origin);
}

/* Jobs may share a database, which keeps them apart by itself. */
static bool claim_destinations(cli_plan *plan, const cli_task *task, tw_error *error)
{
    const char *destination = task->request.job.destination;
    if (tw_is_connection(destination))
        return true;
    char **paths = cli_job_destinations(&task->request);
    char **sidecars = predict_sidecars(&task->request);
    bool ok = true;
    for (char **path = paths; ok && *path; path++)
        ok = check_unclaimed(plan, NULL, *path, error);
    for (char **path = sidecars; ok && path && *path; path++)
        ok = check_unclaimed(plan, destination, *path, error);
    paths = CSLInsertStrings(paths, -1, sidecars);
    for (char **path = paths; ok && *path; path++) {
        char *identity = identity_of(*path);
        json_object_set_new_nocheck(plan->task_of_destination, identity,
                                    json_integer((json_int_t)plan->count));
        CPLFree(identity);
    }
    CSLDestroy(sidecars);
    CSLDestroy(paths);
    return ok;
}

static void report_fault(cli_plan *plan, const char *origin, const char *message)
{
    if (++plan->fault_count <= MOST_FAULTS_SHOWN)
        cli_say("triwarp: %s: %s", origin, message);
}

void cli_plan_add(cli_plan *plan, const cli_cells *cells, const char *origin)
{
    if (!plan->target_numbers) {
        plan->target_numbers = json_object();
        plan->task_of_destination = json_object();
    }
    cli_task task = {0};
    char **words = NULL;
    char **input_files = CSLDuplicate(plan->batch->job.input_files);
    if (plan->list_path)
        input_files = CSLAddString(input_files, plan->list_path);
    tw_error error;
    if (spell_out(plan->batch, cells, &words, &input_files, &error) &&
        cli_request_parse(&task.request, words, &error) &&
        check_request(plan->batch, &task.request, &error) && find_target(plan, &task, &error) &&
        claim_destinations(plan, &task, &error)) {
        task.request.job.input_files =
            CSLInsertStrings(task.request.job.input_files, -1, input_files);
        task.source = CPLStrdup(cells->source);
        task.origin = tw_redact(origin);
        plan->tasks = tw_grow(plan->tasks, plan->count, sizeof *plan->tasks);
        plan->tasks[plan->count++] = task;
    } else {
        report_fault(plan, origin, error.message);
        cli_request_free(&task.request);
    }
    CSLDestroy(input_files);
    CSLDestroy(words);
}

bool cli_plan_finish(cli_plan *plan, tw_error *error)
{
    for (const cli_task *task = plan->tasks; task < plan->tasks + plan->count; task++)
        for (char **source = task->request.job.sources; *source; source++) {
            const cli_task *writer = writer_of(plan, *source);
            if (writer && writer != task)
                report_fault(plan, task->origin,
                             CPLSPrintf("%.900s is the destination of %.900s, and jobs run in any "
                                        "order; use two batches",
                                        *source, writer->origin));
        }
    return plan->fault_count == 0 ||
           tw_fail(error, TW_ERROR_ARGUMENT, "%zu %s, so no job was started", plan->fault_count,
                   plan->fault_count == 1 ? "job has a fault" : "jobs have faults");
}

void cli_plan_free(cli_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        cli_request_free(&plan->tasks[i].request);
        CPLFree(plan->tasks[i].source);
        CPLFree(plan->tasks[i].origin);
    }
    for (size_t i = 0; i < plan->target_count; i++)
        tw_target_close(&plan->targets[i]);
    CPLFree(plan->tasks);
    json_decref(plan->target_numbers);
    json_decref(plan->task_of_destination);
}
