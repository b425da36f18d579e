#include <limits.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/files.h"
#include "base/pipeline.h"
#include "cli/batch/plan.h"
#include "cli/batch/resume.h"
#include "cli/batch/workers.h"
#include "cli/console.h"
#include "cli/json.h"
#include "output/dataset_files.h"
#include "output/staging.h"

/* What a job is allowed, in counting how many may run at once. */
enum {
    MEGABYTES_A_JOB = 400
};

typedef struct {
    cli_plan plan;
    size_t shard, shard_count;
    size_t task_count; /* in this shard */
    size_t tally[CLI_FAILED + 1];
} batch;

static cli_task *task_of(const batch *self, size_t number)
{
    return &self->plan.tasks[self->shard + number * self->shard_count];
}

static bool read_shard(batch *self, const char *text, tw_error *error)
{
    double index = 0, count = 1;
    const char *slash = text ? tw_scan_number(text, &index) : NULL;
    if (text && !(slash && *slash == '/' && tw_parse_number(slash + 1, &count) && index >= 0 &&
                  index < count && count < 1e9 && index == floor(index) && count == floor(count)))
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "-shard %s is not I/N with I from 0 to N - 1, such as 0/4", text);
    self->shard = (size_t)index;
    self->shard_count = (size_t)count;
    return true;
}

static bool run_task(const cli_task *task, const cli_record *record, tw_error *error)
{
    const cli_request *request = &task->request;
    const tw_job *job = &request->job;
    tw_target own = {0};
    tw_report report;
    /* A destination that is about to be refused must not be claimed. */
    char **destinations = cli_job_destinations(request);
    if (job->overwrite || (!tw_is_connection(destinations[0]) && !tw_path_exists(destinations[0])))
        cli_record_begin(record);
    CSLDestroy(destinations);
    char **config = cli_request_configure(request);
    const bool needs_own = job->targets && !task->target;
    const bool ok = (!needs_own || cli_request_target(request, &own, error)) &&
                    cli_job_run(request, needs_own ? &own : task->target, &report, error);
    CPLSetConfigOptions((const char *const *)config);
    CSLDestroy(config);
    tw_target_close(&own);
    return ok;
}

static void work(void *user, size_t number, size_t threads, cli_outcome *outcome)
{
    const batch *self = user;
    cli_task *task = task_of(self, number);
    tw_job *job = &task->request.job;
    job->feedback = cli_console_open(true);
    job->threads = threads;
    cli_console_set_subject(job->destination);
    cli_record record;
    const cli_freshness freshness = cli_record_open(&record, &task->request);
    const bool resumes = self->plan.batch->batch.resume;
    job->overwrite |= resumes && freshness == CLI_STALE;
    outcome->status = CLI_SKIPPED;
    if (!resumes || freshness != CLI_UP_TO_DATE) {
        outcome->status = run_task(task, &record, &outcome->error) ? CLI_DONE : CLI_FAILED;
        cli_record_end(&record, outcome->status == CLI_DONE);
    }
    cli_record_close(&record);
}

/* Opening a staging clears away what a dead process left of it. */
static void clear_remains(const cli_request *request)
{
    char **destinations = cli_job_destinations(request);
    for (char **path = destinations; *path; path++) {
        tw_staging staging = {0};
        if (!tw_is_connection(*path))
            tw_staging_open(&staging, &(tw_output_options){.destination = *path, .overwrite = true},
                            NULL);
        tw_staging_close(&staging);
    }
    CSLDestroy(destinations);
}

static void report(void *user, size_t number, const cli_outcome *outcome)
{
    static const char *const names[] = {
        [CLI_DONE] = "done", [CLI_SKIPPED] = "skipped", [CLI_FAILED] = "failed"};
    batch *self = user;
    const cli_task *task = task_of(self, number);
    const bool failed = outcome->status == CLI_FAILED;
    self->tally[outcome->status]++;
    if (outcome->crashed)
        clear_remains(&task->request);
    if (failed)
        cli_say("triwarp: %s: %s", task->origin, outcome->error.message);
    if (self->plan.batch->json) {
        cli_hide_progress();
        cli_json_print(json_pack("{so so ss sf so}", "src", cli_json_redacted(task->source), "dst",
                                 cli_json_redacted(task->request.job.destination), "status",
                                 names[outcome->status], "seconds",
                                 round(outcome->seconds * 1e3) / 1e3, "error",
                                 cli_json_text(failed ? outcome->error.message : NULL)),
                       false);
    }
    const size_t ended = self->tally[CLI_DONE] + self->tally[CLI_SKIPPED] + self->tally[CLI_FAILED];
    cli_show_progress((double)ended / (double)self->task_count,
                      CPLSPrintf("%zu of %zu jobs", ended, self->task_count));
}

/* Does the slow parts of set-up before the workers are forked, for each target that jobs share. */
static void prepare_targets(batch *self)
{
    size_t uses[CLI_KEPT_TARGETS] = {0};
    for (size_t i = 0; i < self->task_count; i++) {
        tw_target *target = task_of(self, i)->target;
        if (target && ++uses[target - self->plan.targets] == 2)
            tw_target_prepare(target, tw_default_tolerance(target->projection));
    }
}

static bool run_all(batch *self, const cli_request *request, tw_error *error)
{
    const char *outdir = request->batch.outdir;
    if (outdir && !tw_make_folder(outdir, error))
        return false;
    self->task_count = (self->plan.count + self->shard_count - 1 - self->shard) / self->shard_count;
    const double half_of_memory = (double)CPLGetUsablePhysicalRAM() / 2 / (1 << 20);
    const double megabytes =
        request->batch.memory.given ? request->batch.memory.values[0] : half_of_memory;
    cli_process_pool pool = {.task_count = self->task_count,
                             .threads = tw_thread_count(request->job.threads),
                             .user = self,
                             .work = work,
                             .report = report};
    pool.worker_count = tw_min_size(pool.threads, (size_t)fmax(megabytes / MEGABYTES_A_JOB, 1));
    prepare_targets(self);
    return cli_process_pool_run(&pool, error);
}

static bool run(cli_request *request, tw_error *error)
{
    const double started = cli_clock();
    batch self = {.plan = {.batch = request}};
    const bool ran = read_shard(&self, request->batch.shard, error) &&
                     cli_plan_read(&self.plan, error) && cli_plan_finish(&self.plan, error) &&
                     run_all(&self, request, error);
    cli_plan_free(&self.plan);
    if (!ran)
        return false;
    const char *summary =
        CPLSPrintf("%zu done, %zu skipped, %zu failed, in %.1f s", self.tally[CLI_DONE],
                   self.tally[CLI_SKIPPED], self.tally[CLI_FAILED], cli_clock() - started);
    if (self.tally[CLI_FAILED] > 0)
        return tw_fail(error, TW_ERROR_INPUT, "%s", summary);
    if (!request->quiet)
        cli_say("%s", summary);
    return true;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION, TW_OVERWRITE_OPTION,
        TW_THREADS_OPTION, CLI_JSON_OPTION,
        CLI_OPTION("-outdir", "DIR", TEXT, batch.outdir,
            "warp each operand into this folder, under its own name", .incidental = true),
        CLI_OPTION("-resume", "", FLAG, batch.resume,
            "skip the jobs whose output is up to date", .incidental = true),
        CLI_OPTION("-shard", "I/N", TEXT, batch.shard,
            "run every Nth job, starting with number I, counted from 0", .incidental = true),
        CLI_OPTION("-memory", "MB", NUMBERS, batch.memory,
            "memory for all jobs together (default: half of the machine's)",
            .low = 1, .high = 1e9, .incidental = true)),
    {0}};
/* clang-format on */

const cli_command cli_batch = {
    .name = "batch",
    .usage = "batch [options] (JOBS.csv | -t_srs PROJECTION -outdir DIR SRC...)",
    .summary = "run many warps and sheets",
    .details = "Runs the jobs of a CSV file with the columns src, dst, t_srs and optionally "
               "options, or warps many sources "
               "into a folder. Any option of the warper or of sheet that is given here goes to "
               "every job. The whole list "
               "is checked before work starts, and a job that fails spoils no other.",
    .examples = "triwarp batch -t_srs mattri:africa -outdir out land.shp countries.shp\ntriwarp "
                "batch -resume -shard 0/4 jobs.csv",
    .groups = groups,
    .fewest = 1,
    .most = INT_MAX,
    .writes_files = true,
    .run = run,
};
