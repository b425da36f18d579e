#include "output/vector.h"

#include <cpl_string.h>

#include "base/array.h"
#include "output/vector_stream.h"
#include "view/extent.h"
#include "view/georeference.h"
#include "view/vector/features.h"

typedef struct {
    const tw_source *source;
    OGRLayerH layer;
} chosen_layer;

typedef struct {
    chosen_layer *items;
    size_t count;
} layer_list;

static bool add_layer(layer_list *layers, const tw_source *source, OGRLayerH layer,
                      const tw_vector_options *options, tw_error *error)
{
    layers->items = tw_grow(layers->items, layers->count, sizeof *layers->items);
    layers->items[layers->count++] = (chosen_layer){source, layer};
    const double *box = options->filter_box.values;
    if (options->filter_box.given && OGR_L_GetGeomType(layer) != wkbNone)
        OGR_L_SetSpatialFilterRect(layer, box[0], box[1], box[2], box[3]);
    return tw_filter_layer(layer, options->where, error);
}

static bool choose_from(layer_list *layers, const tw_source *source,
                        const tw_vector_options *options, tw_error *error)
{
    if (options->sql) {
        CPLErrorReset();
        OGRLayerH result =
            GDALDatasetExecuteSQL(source->dataset, options->sql, NULL, options->dialect);
        return result ? add_layer(layers, source, result, options, error)
                      : tw_fail_gdal(error, TW_ERROR_ARGUMENT, "-sql gives no layer from %s",
                                     source->name);
    }
    bool ok = true;
    for (int i = 0; ok && i < GDALDatasetGetLayerCount(source->dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(source->dataset, i);
        if (!options->layers || CSLFindString(options->layers, OGR_L_GetName(layer)) >= 0)
            ok = add_layer(layers, source, layer, options, error);
    }
    return ok;
}

static bool check_layer_names(const tw_source *sources, size_t count, char **names, tw_error *error)
{
    for (char **name = names; name && *name; name++) {
        tw_suggestion suggestion = {.typed = *name};
        bool found = false;
        for (const tw_source *source = sources; source < sources + count; source++)
            for (int i = 0; i < GDALDatasetGetLayerCount(source->dataset); i++) {
                const char *present = OGR_L_GetName(GDALDatasetGetLayer(source->dataset, i));
                tw_suggestion_offer(&suggestion, present);
                found |= EQUAL(present, *name);
            }
        if (!found)
            return tw_fail(error, TW_ERROR_INPUT, "no source has a layer '%s'; did you mean '%s'?",
                           *name, suggestion.nearest);
    }
    return true;
}

static bool warp_layer(tw_stream *stream, tw_sink *sink, const tw_extent *extent, tw_error *error)
{
    const int field_count = OGR_FD_GetGeomFieldCount(OGR_L_GetLayerDefn(stream->from));
    tw_reprojector *reprojectors = CPLCalloc((size_t)field_count + 1, sizeof *reprojectors);
    bool ok = true;
    for (int i = 0; ok && i < field_count; i++)
        ok = tw_reprojector_open(
            &reprojectors[i], tw_layer_projection(stream->source, stream->from, i, error),
            &extent->projector, extent->box, (tw_edge_kind)stream->job->vector.edges, error);
    tw_schema schema = {0};
    stream->schema = &schema;
    stream->reprojectors = reprojectors;
    ok = ok &&
         tw_schema_open(&schema, sink, stream->source, stream->from, reprojectors[0].source, error);
    reprojectors[0].clockwise = schema.wants_clockwise;
    ok = ok && tw_stream_run(stream, error);
    stream->schema = NULL;
    tw_schema_close(&schema);
    for (int i = 0; i < field_count; i++)
        tw_reprojector_close(&reprojectors[i]);
    CPLFree(reprojectors);
    return ok;
}

bool tw_warp_vectors(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error)
{
    const tw_vector_options *options = &job->vector;
    layer_list layers = {0};
    bool ok = check_layer_names(sources, count, options->layers, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = choose_from(&layers, &sources[i], options, error);
    if (ok && layers.count == 0)
        ok = tw_fail(error, TW_ERROR_INPUT, "%s has no layers and no bands", sources[0].name);

    if (ok && job->threads != 1)
        tw_target_prepare(target, tw_job_tolerance(job, target->projection));
    tw_extent extent = {0};
    tw_sink sink = {0};
    ok = ok &&
         tw_extent_open(&extent, &job->extent, target, tw_job_tolerance(job, target->projection),
                        &job->feedback, error) &&
         tw_sink_open(&sink, job, target, error);
    for (size_t i = 0; ok && i < layers.count; i++) {
        tw_stream stream = {.job = job,
                            .source = layers.items[i].source,
                            .from = layers.items[i].layer,
                            .progress_start = (double)i / (double)layers.count,
                            .progress_share = 1 / (double)layers.count,
                            .report = report};
        ok = warp_layer(&stream, &sink, &extent, error);
    }
    ok = ok && tw_sink_commit(&sink, error);
    tw_sink_close(&sink);
    tw_extent_close(&extent);
    for (size_t i = 0; options->sql && i < layers.count; i++)
        GDALDatasetReleaseResultSet(layers.items[i].source->dataset, layers.items[i].layer);
    CPLFree(layers.items);
    return ok;
}
