#include "view/vector/reader.h"

#include <string.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/drivers.h"
#include "geometry/shapes.h"
#include "view/georeference.h"
#include "view/vector/edit.h"
#include "view/vector/features.h"
#include "view/vector/metadata.h"
#include "view/vector/source_window.h"

static bool filter_by_area(const tw_view_layer *layer, const tw_area *area, tw_error *error)
{
    const tw_vector_options *options = &layer->job->vector;
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer->from);
    if (!area->option || OGR_FD_GetGeomFieldCount(fields) == 0)
        return true;
    const int column =
        options->filter_field ? OGR_FD_GetGeomFieldIndex(fields, options->filter_field) : 0;
    if (column < 0)
        return tw_fail(error, TW_ERROR_ARGUMENT, "layer %s has no geometry column '%s'",
                       OGR_L_GetName(layer->from), options->filter_field);
    tw_projection *projection =
        area->projection ? tw_layer_projection(layer->source, layer->from, column, error) : NULL;
    tw_paths polygons = {0};
    bool ok =
        (projection || !area->projection) && tw_area_place(area, projection, &polygons, error);
    if (ok && polygons.count == 0)
        ok = tw_fail(error, TW_ERROR_INPUT, "the -spat box is wholly off the map of %s",
                     layer->source->name);
    if (ok) {
        OGRGeometryH filter = tw_shape_write(&polygons, TW_POLYGONS, false, NULL);
        OGR_L_SetSpatialFilterEx(layer->from, column, filter);
        OGR_G_DestroyGeometry(filter);
    }
    tw_paths_free(&polygons);
    tw_projection_destroy(projection);
    return ok;
}

bool tw_layer_reader_open(tw_layer_reader *reader, const tw_column_setup *setup,
                          const tw_source *source, OGRLayerH from,
                          const tw_view_layer_options *options, pthread_mutex_t *source_lock,
                          tw_error *error)
{
    *reader = (tw_layer_reader){.stream = {.layer = &reader->layer, .source_lock = source_lock},
                                .count = -1};
    if (!setup->job->raster.no_metadata)
        reader->metadata = tw_layer_metadata(from);
    if (!setup->job->vector.no_native_data)
        reader->native_data = tw_layer_native_data(from);
    return tw_filter_layer(from, setup->job->vector.where, error) &&
           tw_view_layer_open(&reader->layer, setup, source, from, options, error) &&
           filter_by_area(&reader->layer, &setup->filter, error);
}

void tw_layer_reader_close(tw_layer_reader *reader)
{
    tw_feature_stream_rewind(&reader->stream);
    /* The source may be the caller's. */
    const tw_view_layer *layer = &reader->layer;
    if (layer->from && (reader->is_narrowed || layer->job->vector.where))
        OGR_L_SetAttributeFilter(layer->from, NULL);
    if (layer->column_count > 0 && (reader->is_narrowed || layer->job->vector.filter_box.given))
        OGR_L_SetSpatialFilter(layer->from, NULL);
    tw_view_layer_close(&reader->layer);
    CSLDestroy(reader->metadata);
    CSLDestroy(reader->native_data);
    CPLFree(reader->extents);
    CPLFree(reader->selected);
    *reader = (tw_layer_reader){0};
}

static void report(tw_layer_reader *reader, const tw_error *error)
{
    if (reader->failure.status == TW_OK)
        reader->failure = *error;
    CPLError(CE_Failure, CPLE_AppDefined, "%s", error->message);
}

OGRFeatureH tw_layer_reader_next(tw_layer_reader *reader)
{
    OGRFeatureH feature = NULL;
    tw_error error;
    if (!tw_feature_stream_next(&reader->stream, &feature, &error))
        report(reader, &error);
    return feature;
}

void tw_layer_reader_rewind(tw_layer_reader *reader)
{
    tw_feature_stream_rewind(&reader->stream);
}

static bool picks_by_position(const tw_vector_options *options)
{
    return options->limit.given || options->fid.given;
}

static void set_source_filters(tw_layer_reader *reader, const char *where, int column,
                               const OGREnvelope *box)
{
    const tw_view_layer *layer = &reader->layer;
    const tw_vector_options *options = &layer->job->vector;
    /* These would mean something else in the source: its geometry differs, and SQL's LIKE varies.
     */
    if (where && (strcasestr(where, "OGR_") || strcasestr(where, "LIKE")))
        where = NULL;
    char *both = where && options->where ? tw_format("(%s) AND (%s)", options->where, where) : NULL;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorReset();
    if (!where || OGR_L_SetAttributeFilter(layer->from, both ? both : where) != OGRERR_NONE ||
        !tw_layer_can_be_read(layer->from))
        OGR_L_SetAttributeFilter(layer->from, options->where);
    CPLPopErrorHandler();
    CPLErrorReset();
    CPLFree(both);
    reader->is_narrowed = where || box;
    if (options->filter_box.given || layer->column_count == 0)
        return;
    const tw_box window =
        box ? tw_source_window(layer, column, (tw_box){box->MinX, box->MinY, box->MaxX, box->MaxY})
            : TW_EMPTY_BOX;
    if (tw_box_is_empty(window))
        OGR_L_SetSpatialFilter(layer->from, NULL);
    else
        OGR_L_SetSpatialFilterRectEx(layer->from, layer->source_columns[column], window.min_x,
                                     window.min_y, window.max_x, window.max_y);
}

/* In GDAL 3.6, the result of a query on SQLite keeps the last filter that it was given. */
static bool may_narrow(const tw_view_layer *layer)
{
    const tw_vector_options *options = &layer->job->vector;
    const bool is_sqlite =
        tw_driver_is(GDALGetDatasetDriver(layer->source->dataset), "GPKG SQLite");
    return !picks_by_position(options) &&
           !(options->sql &&
             (is_sqlite || (options->dialect && strcasestr(options->dialect, "SQLITE"))));
}

void tw_layer_reader_narrow(tw_layer_reader *reader, const char *where, int column,
                            const OGREnvelope *box)
{
    tw_feature_stream_rewind(&reader->stream);
    if (!may_narrow(&reader->layer) || !(where || box || reader->is_narrowed))
        return;
    pthread_mutex_lock(reader->stream.source_lock);
    set_source_filters(reader, where, column, box);
    pthread_mutex_unlock(reader->stream.source_lock);
}

/* Makes the source's layer free for a pass of its own. A narrowed stream starts again, wide. */
static void interrupt(tw_layer_reader *reader)
{
    tw_feature_stream_pause(&reader->stream);
    if (reader->is_narrowed)
        tw_layer_reader_narrow(reader, NULL, 0, NULL);
}

static int compare_fids(const void *left, const void *right)
{
    const GIntBig a = *(const GIntBig *)left;
    const GIntBig b = *(const GIntBig *)right;
    return (a > b) - (a < b);
}

static bool list_selected(tw_layer_reader *reader, tw_error *error)
{
    interrupt(reader);
    pthread_mutex_lock(reader->stream.source_lock);
    bool ok = true;
    for (size_t count = 0; ok; count++) {
        reader->selected = tw_grow(reader->selected, count, sizeof *reader->selected);
        reader->selected_count = count;
        OGRFeatureH feature = NULL;
        ok = tw_read_selected(&reader->layer, count, &feature, error);
        if (!feature)
            break;
        reader->selected[count] = OGR_F_GetFID(feature);
        OGR_F_Destroy(feature);
    }
    pthread_mutex_unlock(reader->stream.source_lock);
    qsort(reader->selected, reader->selected_count, sizeof *reader->selected, compare_fids);
    return ok;
}

/* OGR's reading by FID ignores filters, but those of the job decide what the view holds. */
static bool fetch_selected(tw_layer_reader *reader, GIntBig fid, OGRFeatureH *feature,
                           tw_error *error)
{
    const tw_view_layer *layer = &reader->layer;
    const tw_vector_options *options = &layer->job->vector;
    if (options->where || options->filter_box.given || picks_by_position(options)) {
        if (!reader->selected && !list_selected(reader, error))
            return false;
        if (!bsearch(&fid, reader->selected, reader->selected_count, sizeof fid, compare_fids))
            return true;
    }
    if (options->sql || !tw_fetch_keeps_position(layer->source))
        tw_feature_stream_pause(&reader->stream);
    pthread_mutex_lock(reader->stream.source_lock);
    const bool ok = tw_fetch_feature(layer->source, layer->from, fid, feature, error);
    pthread_mutex_unlock(reader->stream.source_lock);
    return ok;
}

OGRFeatureH tw_layer_reader_fetch(tw_layer_reader *reader, GIntBig fid)
{
    tw_conversion one = {0};
    tw_error error;
    if (!fetch_selected(reader, fid, &one.feature, &error))
        report(reader, &error);
    if (one.feature)
        tw_view_layer_convert(&reader->layer, 1, &one);
    if (one.failure)
        report(reader, one.failure);
    CPLFree(one.failure);
    return one.feature;
}

static void summarise(tw_layer_reader *reader)
{
    interrupt(reader);
    const size_t column_count = (size_t)reader->layer.column_count;
    reader->extents = CPLRealloc(reader->extents, (column_count + 1) * sizeof *reader->extents);
    for (size_t i = 0; i < column_count; i++)
        reader->extents[i] = TW_EMPTY_BOX;
    tw_feature_stream pass = {.layer = &reader->layer, .source_lock = reader->stream.source_lock};
    tw_error error;
    GIntBig count = 0;
    OGRFeatureH feature = NULL;
    bool ok = tw_feature_stream_next(&pass, &feature, &error);
    for (; feature; count++) {
        for (int i = 0; i < reader->layer.column_count; i++)
            tw_add_envelope(&reader->extents[i], OGR_F_GetGeomFieldRef(feature, i));
        OGR_F_Destroy(feature);
        ok = tw_feature_stream_next(&pass, &feature, &error);
    }
    tw_feature_stream_rewind(&pass);
    reader->count = ok ? count : -1;
    if (!ok)
        report(reader, &error);
}

GIntBig tw_layer_reader_count(tw_layer_reader *reader, bool force)
{
    if (reader->count < 0 && force)
        summarise(reader);
    return reader->count;
}

bool tw_layer_reader_extent(tw_layer_reader *reader, int column, OGREnvelope *extent, bool force)
{
    if (column < 0 || column >= reader->layer.column_count ||
        tw_layer_reader_count(reader, force) < 0 || tw_box_is_empty(reader->extents[column]))
        return false;
    const tw_box box = reader->extents[column];
    *extent =
        (OGREnvelope){.MinX = box.min_x, .MaxX = box.max_x, .MinY = box.min_y, .MaxY = box.max_y};
    return true;
}

tw_layer_description tw_layer_reader_describe(const tw_layer_reader *reader)
{
    OGRLayerH from = reader->layer.from;
    return (tw_layer_description){reader->layer.schema, OGR_L_GetFIDColumn(from), reader->metadata,
                                  reader->native_data, OGR_L_GetStyleTable(from)};
}

bool tw_layer_reader_can(const tw_layer_reader *reader, const char *capability, bool is_filtered)
{
    if (EQUAL(capability, OLCFastFeatureCount))
        return reader->count >= 0 && !is_filtered;
    if (EQUAL(capability, OLCFastGetExtent))
        return reader->count >= 0;
    return tw_option_is_among(OLCStringsAsUTF8 " " OLCRandomRead " " OLCCurveGeometries
                                               " " OLCZGeometries " " OLCMeasuredGeometries,
                              capability);
}

double tw_layer_reader_estimate(tw_layer_reader *reader)
{
    const tw_view_layer *layer = &reader->layer;
    pthread_mutex_lock(reader->stream.source_lock);
    const bool is_quick = OGR_L_TestCapability(layer->from, OLCFastFeatureCount);
    const GIntBig count = is_quick ? OGR_L_GetFeatureCount(layer->from, FALSE) : -1;
    pthread_mutex_unlock(reader->stream.source_lock);
    const double limit = layer->job->vector.limit.values[0];
    if (count <= 0)
        return NAN;
    return limit > 0 ? fmin(limit, (double)count) : (double)count;
}
