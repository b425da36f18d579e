#include "sheet/layers.h"

#include "base/array.h"
#include "view/raster/mapping.h"
#include "view/vector/features.h"

static bool find_field(const tw_layer *layer, const char *name, int *index, tw_error *error)
{
    *index = -1;
    if (!*name || (EQUAL(name, "none") && OGR_L_FindFieldIndex(layer->features, name, TRUE) < 0))
        return true;
    *index = tw_find_field(layer->features, name, error);
    return *index >= 0;
}

static bool check_vectors(tw_layer *layer, tw_error *error)
{
    const tw_style *style = &layer->style;
    if (!find_field(layer, style->label, &layer->label_field, error) ||
        !find_field(layer, style->rank, &layer->rank_field, error) ||
        !find_field(layer, style->colour_by, &layer->colour_field, error))
        return false;
    layer->labels_by_default = !*style->label;
    if (layer->labels_by_default)
        layer->label_field = OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer->features), "name");
    return tw_filter_layer(layer->features, layer->where, error);
}

static tw_layer *add_layer(tw_layers *layers, const tw_layer *model)
{
    layers->items = tw_grow(layers->items, layers->count, sizeof *layers->items);
    tw_layer *layer = &layers->items[layers->count++];
    *layer = *model;
    layer->over_raster = layers->count > 1 && (layer[-1].over_raster || !layer[-1].features);
    return layer;
}

static bool add_source(tw_layers *layers, const tw_source *source, const tw_sheet_layer *wanted,
                       tw_error *error)
{
    tw_layer model = {.source = source, .where = wanted->where};
    if (!tw_style_parse(&model.style, wanted->style, error))
        return false;
    if (tw_source_is_raster(source)) {
        if (wanted->where || wanted->name || *model.style.label || *model.style.colour_by ||
            *model.style.rank)
            return tw_fail(
                error, TW_ERROR_ARGUMENT,
                "%s is a raster, so it has no fields for -where, -layer, label, rank or color_by",
                source->name);
        add_layer(layers, &model);
        return true;
    }
    const size_t before = layers->count;
    for (int i = 0; i < GDALDatasetGetLayerCount(source->dataset); i++) {
        model.features = GDALDatasetGetLayer(source->dataset, i);
        if (OGR_L_GetGeomType(model.features) != wkbNone &&
            (!wanted->name || EQUAL(wanted->name, OGR_L_GetName(model.features))) &&
            !check_vectors(add_layer(layers, &model), error))
            return false;
    }
    return layers->count > before ||
           tw_fail(error, TW_ERROR_INPUT, "%s has no layer %s%swith geometry", source->name,
                   wanted->name ? wanted->name : "", wanted->name ? " " : "");
}

bool tw_layers_open(tw_layers *layers, const tw_job *job, const tw_sheet_options *options,
                    tw_error *error)
{
    bool ok = tw_sources_open(&layers->sources, job, error);
    for (size_t i = 0; ok && i < options->layer_count; i++)
        ok = add_source(layers, &layers->sources.items[i], &options->layers[i], error);
    return ok;
}

void tw_layers_close(tw_layers *layers)
{
    for (size_t i = 0; i < layers->count; i++)
        tw_layer_unload(&layers->items[i]);
    CPLFree(layers->items);
    tw_sources_close(&layers->sources);
}

static bool raster_bounds(const tw_source *source, const tw_projector *projector, tw_box *bounds,
                          tw_error *error)
{
    tw_raster_mapping frame;
    const bool ok = tw_raster_mapping_open(&frame, source->dataset, source->name, &source->options,
                                           projector->projection, error) &&
                    tw_raster_footprint(&frame, projector, bounds, error);
    tw_raster_mapping_close(&frame);
    return ok;
}

bool tw_layers_bounds(tw_layers *layers, const tw_job *job, const tw_extent *extent, tw_box *bounds,
                      tw_error *error)
{
    *bounds = TW_EMPTY_BOX;
    for (tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++) {
        tw_box box = TW_EMPTY_BOX;
        if (!(layer->features ? tw_layer_load(layer, job, extent, error)
                              : raster_bounds(layer->source, &extent->projector, &box, error)))
            return false;
        for (size_t i = 0; i < layer->mark_count; i++)
            box = tw_box_union(box, layer->marks[i].bounds);
        *bounds = tw_box_union(*bounds, box);
    }
    return !tw_box_is_empty(*bounds) ||
           tw_fail(error, TW_ERROR_INPUT,
                   "no layer has anything on the map, so -extent data is empty");
}
