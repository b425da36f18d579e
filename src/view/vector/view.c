#include "view/vector/view.h"

#include <cpl_string.h>

#include "base/array.h"
#include "view/vector/features.h"

typedef struct {
    const tw_source *source;
    OGRLayerH layer;
} chosen_layer;

typedef struct {
    chosen_layer *items;
    size_t count;
} layer_list;

static void choose(layer_list *list, const tw_source *source, OGRLayerH layer)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].layer == layer)
            return;
    list->items = tw_grow(list->items, list->count, sizeof *list->items);
    list->items[list->count++] = (chosen_layer){source, layer};
}

static bool choose_layers(tw_vector_view *view, layer_list *list, tw_error *error)
{
    const tw_vector_options *options = &view->job->vector;
    for (char **name = options->layers; name && *name; name++)
        if (!tw_find_layer(view->sources, view->source_count, *name, error))
            return false;
    for (size_t i = 0; i < view->source_count; i++) {
        const tw_source *source = &view->sources[i];
        if (options->sql) {
            view->query_results[i] = tw_query(source, options->sql, options->dialect, error);
            if (!view->query_results[i])
                return false;
            choose(list, source, view->query_results[i]);
        } else if (options->layers) {
            for (char **name = options->layers; *name; name++)
                if (tw_find_layer(source, 1, *name, NULL))
                    choose(list, source, tw_find_layer(source, 1, *name, NULL));
        } else {
            for (int k = 0; k < GDALDatasetGetLayerCount(source->dataset); k++)
                choose(list, source, GDALDatasetGetLayer(source->dataset, k));
        }
    }
    return list->count > 0 ||
           tw_fail(error, TW_ERROR_INPUT, "%s has no layers and no bands", view->sources->name);
}

bool tw_vector_view_open(tw_vector_view *view, const tw_job *job, tw_target *target,
                         const tw_source *sources, size_t count, tw_view_layer_options options,
                         tw_error *error)
{
    *view = (tw_vector_view){.job = job,
                             .query_results = CPLCalloc(count, sizeof(OGRLayerH)),
                             .sources = sources,
                             .source_count = count};
    pthread_mutex_init(&view->source_lock, NULL);
    layer_list list = {0};
    bool ok =
        choose_layers(view, &list, error) && tw_column_setup_open(&view->setup, job, target, error);
    view->readers = CPLCalloc(list.count + 1, sizeof *view->readers);
    for (const chosen_layer *one = list.items; ok && view->count < list.count; one++) {
        options.name = job->vector.layer_name ? job->vector.layer_name : OGR_L_GetName(one->layer);
        ok = tw_layer_reader_open(&view->readers[view->count++], &view->setup, one->source,
                                  one->layer, &options, &view->source_lock, error);
    }
    CPLFree(list.items);
    return ok;
}

void tw_vector_view_close(tw_vector_view *view)
{
    if (!view->job)
        return;
    for (size_t i = 0; i < view->count; i++)
        tw_layer_reader_rewind(&view->readers[i]);
    for (size_t i = 0; i < view->count; i++)
        tw_layer_reader_close(&view->readers[i]);
    for (size_t i = 0; i < view->source_count; i++)
        if (view->query_results[i])
            GDALDatasetReleaseResultSet(view->sources[i].dataset, view->query_results[i]);
    tw_column_setup_close(&view->setup);
    pthread_mutex_destroy(&view->source_lock);
    CPLFree(view->readers);
    CPLFree(view->query_results);
    *view = (tw_vector_view){0};
}

OGRFieldDomainH tw_vector_view_field_domain(tw_vector_view *view, const char *name)
{
    OGRFieldDomainH domain = NULL;
    pthread_mutex_lock(&view->source_lock);
    for (size_t i = 0; !domain && i < view->source_count; i++)
        domain = GDALDatasetGetFieldDomain(view->sources[i].dataset, name);
    pthread_mutex_unlock(&view->source_lock);
    return domain;
}

char **tw_vector_view_domain_names(tw_vector_view *view)
{
    char **names = NULL;
    pthread_mutex_lock(&view->source_lock);
    for (size_t i = 0; i < view->source_count; i++) {
        char **more = GDALDatasetGetFieldDomainNames(view->sources[i].dataset, NULL);
        for (char **name = more; name && *name; name++)
            if (CSLFindStringCaseSensitive(names, *name) < 0)
                names = CSLAddString(names, *name);
        CSLDestroy(more);
    }
    pthread_mutex_unlock(&view->source_lock);
    return names;
}

tw_layer_reader *tw_vector_view_reader(tw_vector_view *view, size_t index)
{
    return &view->readers[index];
}

char **tw_vector_view_metadata(const tw_vector_view *view)
{
    return view->job->raster.no_metadata ? NULL : GDALGetMetadata(view->sources->dataset, NULL);
}

char **tw_vector_view_files(const tw_vector_view *view)
{
    return CSLDuplicate(view->job->input_files);
}
