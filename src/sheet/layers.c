#include "sheet/layers.h"

#include "base/array.h"
#include "sheet/classify.h"
#include "view/raster/mapping.h"
#include "view/vector/features.h"

static const double WATER_IN_RELIEF = 0.2; /* an opacity */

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
    tw_classify_layer(layer);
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

/* One band of heights, by the name of its file. */
static bool holds_heights(const tw_source *source)
{
    if (GDALGetRasterCount(source->dataset) != 1)
        return false;
    GDALRasterBandH band = GDALGetRasterBand(source->dataset, 1);
    return GDALGetRasterDataType(band) != GDT_Byte && !GDALGetRasterColorTable(band) &&
           tw_topic_of(CPLGetFilename(source->name)) == TW_TOPIC_HEIGHTS;
}

static bool add_raster(tw_layers *layers, tw_layer *model, const tw_sheet_layer *wanted,
                       tw_error *error)
{
    const tw_source *source = model->source;
    const tw_style *style = &model->style;
    if (wanted->where || wanted->name || *style->label || *style->colour_by || *style->rank)
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "%s is a raster, so it has no fields for -where, -layer, label, rank or color_by",
            source->name);
    if (style->relief == TW_YES && GDALGetRasterCount(source->dataset) > 2)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "relief needs one band of heights, and %s has %d bands", source->name,
                       GDALGetRasterCount(source->dataset));
    if (wanted->is_subject)
        return tw_fail(
            error, TW_ERROR_ARGUMENT,
            "the -subject must be a vector layer, and %s is a raster; -extent data frames a raster",
            source->name);
    model->is_relief =
        style->relief == TW_YES ||
        (style->relief == TW_UNSAID && style->palette_count == 0 && holds_heights(source));
    add_layer(layers, model);
    return true;
}

/* The countries round a subject come from its own layer, so that they are not taken for sea. They
 * keep its lines and type, but not its colours. */
static void add_context(tw_layers *layers, const tw_layer *subject)
{
    tw_layer context = *subject;
    context.is_subject = false;
    context.is_context = true;
    context.where = NULL;
    context.colour_field = -1;
    if (context.style.fill.alpha > 0)
        context.style.fill.alpha = NAN;
    add_layer(layers, &context);
}

static bool add_vectors(tw_layers *layers, tw_layer *model, const tw_sheet_layer *wanted,
                        bool wants_context, tw_error *error)
{
    const tw_source *source = model->source;
    const size_t before = layers->count;
    if (model->style.relief == TW_YES)
        return tw_fail(error, TW_ERROR_ARGUMENT,
                       "relief needs a raster of heights, and %s is not one", source->name);
    for (int i = 0; i < GDALDatasetGetLayerCount(source->dataset); i++) {
        model->features = GDALDatasetGetLayer(source->dataset, i);
        if (OGR_L_GetGeomType(model->features) == wkbNone ||
            (wanted->name && !EQUAL(wanted->name, OGR_L_GetName(model->features))))
            continue;
        if (!check_vectors(model, error))
            return false;
        if (wants_context)
            add_context(layers, model);
        add_layer(layers, model);
    }
    return layers->count > before ||
           tw_fail(error, TW_ERROR_INPUT, "%s has no layer %s%swith geometry", source->name,
                   wanted->name ? wanted->name : "", wanted->name ? " " : "");
}

/* A file that is also drawn as another layer needs no context. */
static bool wants_context(const tw_sheet_options *options, const tw_sheet_layer *wanted)
{
    for (const tw_sheet_layer *other = options->layers;
         other < options->layers + options->layer_count; other++)
        if (other != wanted && (!other->is_subject || other < wanted) &&
            strcmp(other->source, wanted->source) == 0 &&
            EQUAL(other->name ? other->name : "", wanted->name ? wanted->name : ""))
            return false;
    return wanted->is_subject && (wanted->where || options->subject_box.given);
}

static bool add_source(tw_layers *layers, const tw_sheet_options *options, size_t index,
                       tw_error *error)
{
    const tw_sheet_layer *wanted = &options->layers[index];
    tw_layer model = {.source = &layers->sources.items[index],
                      .where = wanted->where,
                      .is_subject = wanted->is_subject};
    if (!tw_style_parse(&model.style, wanted->style, error))
        return false;
    return tw_source_is_raster(model.source)
               ? add_raster(layers, &model, wanted, error)
               : add_vectors(layers, &model, wanted, wants_context(options, wanted), error);
}

bool tw_layers_open(tw_layers *layers, const tw_job *job, const tw_sheet_options *options,
                    tw_error *error)
{
    bool ok = tw_sources_open(&layers->sources, job, error);
    for (size_t i = 0; ok && i < options->layer_count; i++)
        ok = add_source(layers, options, i, error);
    return ok;
}

void tw_layers_close(tw_layers *layers)
{
    for (size_t i = 0; i < layers->count; i++) {
        tw_layer_unload(&layers->items[i]);
        CPLFree(layers->items[i].chosen.ids);
    }
    CPLFree(layers->items);
    tw_sources_close(&layers->sources);
}

bool tw_layers_load(tw_layers *layers, const tw_job *job, const tw_extent *extent, tw_error *error)
{
    bool has_land = false;
    for (tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++) {
        /* Heights do not show where a lake is, but the countries round a subject do. */
        if (layer->is_context && layer > layers->items && layer[-1].is_relief &&
            isnan(layer[-1].style.sea_opacity))
            layer[-1].style.sea_opacity = WATER_IN_RELIEF;
        if (layer->features && !tw_layer_load(layer, job, extent, error))
            return false;
        /* A context must not paint over what is drawn on the land below it. */
        if (layer->is_context && has_land)
            layer->style.fill = TW_NO_COLOUR;
        has_land |= tw_layer_has_land(layer);
    }
    return true;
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
        if (layer->is_context)
            continue;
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

static bool passes_through(const tw_paths *paths, const tw_clip *area)
{
    tw_paths inside = {0};
    for (size_t i = 0; i < paths->count && inside.count == 0; i++)
        tw_clip_line(area, paths, i, &inside, &(tw_outcome){0});
    const bool passes = inside.count > 0;
    tw_paths_free(&inside);
    return passes;
}

static bool is_data_in(const tw_mark *mark, const tw_clip *area)
{
    if (!tw_boxes_meet(mark->bounds, area->bounds))
        return false;
    if (mark->kind == TW_MARK_LINE)
        return passes_through(&mark->paths, area);
    const bool is_data =
        mark->kind == TW_MARK_PLACE && (mark->size == TW_UNSIZED || !mark->needs_name);
    for (size_t i = 0; is_data && i < mark->paths.vertex_count; i++)
        if (tw_clip_contains(area, mark->paths.vertices[i].x, mark->paths.vertices[i].y))
            return true;
    return false;
}

bool tw_layers_have_data_in(const tw_layers *layers, const tw_viewport *view, tw_box box)
{
    const tw_point low = tw_to_map(view, (tw_point){box.min_x, box.max_y}),
                   high = tw_to_map(view, (tw_point){box.max_x, box.min_y});
    tw_clip area;
    tw_clip_init_box(&area, (tw_box){low.x, low.y, high.x, high.y});
    bool found = false;
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (size_t i = 0; !found && i < layer->mark_count; i++)
            found = is_data_in(&layer->marks[i], &area);
    tw_clip_free(&area);
    return found;
}
