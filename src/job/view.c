#include "job/view.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "view/options.h"
#include "view/shim/raster.h"
#include "view/shim/vector.h"
#include "view/vector/view.h"

/* Whether the text is one statement, and that a query. */
static bool is_query(const char *sql)
{
    sql += strspn(sql, " \t\r\n(");
    if (!STARTS_WITH_CI(sql, "SELECT") && !STARTS_WITH_CI(sql, "WITH"))
        return false;
    /* A quote can hide a semicolon only as each dialect reads it, so none is allowed at all. */
    const char *semicolon = strchr(sql, ';');
    return !semicolon || semicolon[strspn(semicolon, "; \t\r\n")] == '\0';
}

/* Opening a view, perhaps someone else's, must change nothing. */
static bool check_view_options(const tw_job *job, tw_error *error)
{
    if (job->writing_option)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "a view does not take %s; give it to the program that reads the view",
                       job->writing_option);
    const char *const queries[] = {job->vector.sql, job->vector.source_clip.sql,
                                   job->vector.target_clip.sql, job->extent.cutline_sql};
    for (size_t i = 0; i < TW_COUNT(queries); i++)
        if (queries[i] && !is_query(queries[i]))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "the SQL of a view must be one SELECT, with no semicolon in it");
    for (char **option = job->open_options; option && *option; option++)
        if (strcasestr(*option, "_STATEMENTS"))
            return tw_fail(error, TW_ERROR_ARGUMENT, "a view does not take -oo %s", *option);
    for (char **source = job->sources; source && *source; source++)
        if (tw_is_standard_stream(*source))
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "a view cannot read standard input; save the source as a file");
    return true;
}

typedef struct {
    tw_vector_view view;
    tw_view_release release;
} vector_owner;

static void release_vector_view(void *argument)
{
    vector_owner *owner = argument;
    tw_vector_view_close(&owner->view);
    if (owner->release.call)
        owner->release.call(owner->release.owner);
    CPLFree(owner);
}

static bool check_layer_names(const tw_vector_view *view, tw_error *error)
{
    for (size_t i = 1; i < view->count; i++) {
        const char *name = OGR_FD_GetName(view->readers[i].layer.schema);
        for (size_t k = 0; k < i; k++)
            if (EQUAL(name, OGR_FD_GetName(view->readers[k].layer.schema)))
                return tw_fail(error, TW_ERROR_ARGUMENT,
                               "two layers would be named %s, and a view does not merge them; "
                               "make a view of each, or write a GeoPackage",
                               name);
    }
    return true;
}

static GDALDatasetH open_vector_view(tw_open_job *opened, tw_view_release release, tw_error *error)
{
    const tw_job *job = &opened->job;
    tw_view_layer_options options = {0};
    if (!tw_type_request_parse(&options.types, job->vector.geometry_types, error))
        return NULL;
    const OGRwkbGeometryType type = wkbFlatten(options.types.type);
    if (options.types.name && (type == wkbLineString || type == wkbPolygon)) {
        tw_error_set(error, TW_ERROR_ARGUMENT,
                     "a view cannot part its features to fit -nlt %s; use MULTI%s",
                     options.types.name, options.types.name);
        return NULL;
    }
    vector_owner *owner = CPLCalloc(1, sizeof *owner);
    if (!tw_vector_view_open(&owner->view, job, opened->target, opened->sources.items,
                             opened->sources.count, options, error) ||
        !check_layer_names(&owner->view, error)) {
        release_vector_view(owner);
        return NULL;
    }
    owner->release = release;
    return tw_vector_dataset_create(&owner->view, 0, owner->view.count,
                                    (tw_view_release){release_vector_view, owner});
}

GDALDatasetH tw_view_of_job(tw_open_job *opened, tw_view_release release, tw_error *error)
{
    if (!check_view_options(&opened->job, error))
        return NULL;
    return opened->is_raster
               ? tw_raster_view_open(&opened->job, opened->target, opened->sources.items,
                                     opened->sources.count, release, error)
               : open_vector_view(opened, release, error);
}

typedef struct {
    tw_job job;
    tw_open_job opened;
} job_owner;

static void release_job(void *argument)
{
    job_owner *owner = argument;
    tw_job_close(&owner->opened);
    tw_job_free(&owner->job);
    CPLFree(owner);
}

GDALDatasetH tw_view_of_words(CSLConstList words, CSLConstList files, tw_feedback feedback,
                              size_t count, const GDALDatasetH *datasets, tw_error *error)
{
    job_owner *owner = CPLCalloc(1, sizeof *owner);
    tw_job *job = &owner->job;
    job->feedback = feedback;
    job->input_files = CSLDuplicate(files);
    const bool ok =
        tw_job_parse(job, words, error) &&
        (datasets || job->sources || tw_fail(error, TW_ERROR_ARGUMENT, "it names no source")) &&
        check_view_options(job, error) && tw_job_check(job, error) &&
        tw_job_open(&owner->opened, job, NULL, count, datasets, error);
    GDALDatasetH view =
        ok ? tw_view_of_job(&owner->opened, (tw_view_release){release_job, owner}, error) : NULL;
    if (!view)
        release_job(owner);
    return view;
}
