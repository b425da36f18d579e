/* The C API's options, views and whole jobs. */
#include <triwarp/warp.h>

#include <cpl_string.h>

#include "base/gdal_scope.h"
#include "job/options.h"
#include "job/report.h"
#include "job/run.h"
#include "job/view.h"
#include "view/options.h"

static const tw_options no_options;
static const tw_feedback silence;

/* GDAL's lists are not const in C, though nothing changes this one. */
static char **copy_words(const char *const *words)
{
    char **copy = NULL;
    for (; words && *words; words++)
        copy = CSLAddString(copy, *words);
    return copy;
}

tw_options *tw_options_create(const char *const *arguments, tw_error *error)
{
    tw_options *options = CPLCalloc(1, sizeof *options);
    tw_job *job = &options->job;
    tw_error fault;
    char **words = copy_words(arguments);
    tw_gdal_scope scope = tw_gdal_enter(&silence, NULL);
    const bool ok =
        tw_job_parse(job, words, &fault) &&
        (!job->sources ||
         tw_fail(&fault, TW_ERROR_ARGUMENT,
                 "'%s' belongs to no option; sources and the destination are given apart",
                 job->sources[0])) &&
        tw_job_check(job, &fault);
    tw_gdal_leave(&scope);
    CSLDestroy(words);
    if (ok)
        return options;
    tw_options_destroy(options);
    if (error)
        *error = fault;
    return NULL;
}

void tw_options_destroy(tw_options *options)
{
    if (options)
        tw_job_free(&options->job);
    CPLFree(options);
}

void tw_options_set_report(tw_options *options, tw_report *report)
{
    options->report = report;
}

static bool check_datasets(int count, const GDALDatasetH *sources, tw_error *error)
{
    if (count < 1 || !sources)
        return tw_fail(error, TW_ERROR_ARGUMENT, "there is no source");
    for (int i = 0; i < count; i++)
        if (!sources[i])
            return tw_fail(error, TW_ERROR_ARGUMENT, "source %d is NULL; did it fail to open?", i);
    return true;
}

GDALDatasetH tw_view_open(int count, const GDALDatasetH *sources, const tw_options *options,
                          tw_error *error)
{
    if (!check_datasets(count, sources, error))
        return NULL;
    options = options ? options : &no_options;
    const tw_feedback feedback = {.warn = tw_report_add_warning, .user = options->report};
    tw_error fault;
    tw_gdal_scope scope = tw_gdal_enter(&feedback, NULL);
    tw_register_driver();
    GDALDatasetH view = tw_view_of_words(options->job.words, options->job.input_files, feedback,
                                         (size_t)count, sources, &fault);
    tw_gdal_leave(&scope);
    if (!view && error)
        *error = fault;
    return view;
}

typedef struct {
    const tw_options *options;
    GDALProgressFunc progress;
    void *user;
    double fraction; /* the greatest so far */
} listeners;

static void warn_listeners(void *user, const char *message)
{
    const tw_options *options = ((const listeners *)user)->options;
    tw_report_add_warning(options->report, message);
    tw_warn(&options->job.feedback, "%s", message);
}

static bool tell_progress(void *user, double fraction)
{
    listeners *all = user;
    all->fraction = fmin(fmax(all->fraction, fraction), 1);
    return tw_progress(&all->options->job.feedback, fraction, NULL) &&
           (!all->progress || all->progress(all->fraction, "", all->user));
}

static char **config_of(const tw_job *job)
{
    char **config = NULL;
    for (char **pair = job->config; pair && *pair; pair += 2)
        config = CSLSetNameValue(config, pair[0], pair[1]);
    return config;
}

/* `job` has its sources, unless `datasets` does. */
static tw_status run(tw_job *job, size_t count, const GDALDatasetH *datasets, listeners *all,
                     tw_error *error)
{
    job->feedback = (tw_feedback){warn_listeners, tell_progress, all};
    char **config = config_of(job);
    tw_gdal_scope scope = tw_gdal_enter(&job->feedback, config);
    tw_register_driver();
    tw_report counts;
    char *projection = NULL;
    tw_error fault = {0};
    const bool ok = ((job->destination && *job->destination) ||
                     tw_fail(&fault, TW_ERROR_ARGUMENT, "there is no destination")) &&
                    tw_job_run_on(job, NULL, count, datasets, &counts, &projection, &fault);
    tw_gdal_leave(&scope);
    CSLDestroy(config);
    if (ok)
        tw_report_add_job(all->options->report, &counts, projection);
    else if (error)
        *error = fault;
    return ok ? TW_OK : fault.status;
}

tw_status tw_warp(const char *destination, int count, const GDALDatasetH *sources,
                  const tw_options *options, GDALProgressFunc progress, void *user, tw_error *error)
{
    if (!check_datasets(count, sources, error))
        return TW_ERROR_ARGUMENT;
    listeners all = {options ? options : &no_options, progress, user, 0};
    tw_job job = all.options->job;
    job.destination = destination;
    return run(&job, (size_t)count, sources, &all, error);
}

tw_status tw_warp_files(const char *destination, const char *const *sources,
                        const tw_options *options, GDALProgressFunc progress, void *user,
                        tw_error *error)
{
    if (!sources || !*sources) {
        tw_error_set(error, TW_ERROR_ARGUMENT, "there is no source");
        return TW_ERROR_ARGUMENT;
    }
    listeners all = {options ? options : &no_options, progress, user, 0};
    tw_job job = all.options->job;
    job.destination = destination;
    job.sources = copy_words(sources);
    const tw_status status = run(&job, 0, NULL, &all, error);
    CSLDestroy(job.sources);
    return status;
}
