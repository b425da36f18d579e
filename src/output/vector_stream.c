#include "output/vector_stream.h"

#include <string.h>

#include <cpl_conv.h>

#include "base/pipeline.h"
#include "view/vector/features.h"

/* A batch ends at either limit, so that small features share the cost of passing between threads
 * and large ones do not pile up. */
enum {
    BATCH_FEATURES = 256,
    BATCH_BYTES = 1 << 17
};

typedef struct {
    OGRFeatureH feature;
    tw_outcome outcome;
    bool outside;
    char *failure;
} item;

typedef struct {
    item items[BATCH_FEATURES];
    size_t count;
} batch;

typedef struct {
    tw_stream stream;
    double total; /* features; NaN if counting them would mean reading them */
    size_t done;
    bool exhausted;
} run_state;

static void free_batch(void *state, void *slot)
{
    (void)state;
    batch *features = slot;
    for (size_t i = 0; i < features->count; i++) {
        OGR_F_Destroy(features->items[i].feature);
        CPLFree(features->items[i].failure);
    }
    features->count = 0;
}

static bool read_batch(void *state, void *slot, bool *ended, tw_error *error)
{
    run_state *run = state;
    batch *features = slot;
    size_t bytes = 0;
    /* Writing is the slower side, so clearing up is done on this one. */
    free_batch(state, slot);
    while (!run->exhausted && features->count < BATCH_FEATURES && bytes < BATCH_BYTES) {
        OGRFeatureH feature = NULL;
        if (!tw_read_feature(run->stream.source, run->stream.from, &feature, error))
            return false;
        run->exhausted = !feature;
        if (!feature)
            break;
        features->items[features->count++] = (item){.feature = feature};
        if (OGR_F_GetGeometryRef(feature))
            bytes += OGR_G_WkbSizeEx(OGR_F_GetGeometryRef(feature));
    }
    *ended = features->count == 0;
    return true;
}

/* A feature is left out when it had geometry and none of it remains. */
static bool reproject_item(const tw_stream *stream, item *one, tw_error *error)
{
    bool remains = false;
    for (int field = 0; field < stream->schema->geometry_count; field++) {
        OGRGeometryH geometry = OGR_F_GetGeomFieldRef(one->feature, field);
        OGRGeometryH image = NULL;
        if (geometry &&
            !tw_reproject(&stream->reprojectors[field], geometry, &image, &one->outcome, error))
            return false;
        one->outside |= geometry && !image;
        remains |= image != NULL;
        OGR_F_SetGeomFieldDirectly(one->feature, field, image);
    }
    one->outside &= !remains;
    return true;
}

static bool reproject_batch(void *state, void *slot, tw_error *error)
{
    const run_state *run = state;
    batch *features = slot;
    for (size_t i = 0; i < features->count; i++)
        if (!reproject_item(&run->stream, &features->items[i], error))
            features->items[i].failure = CPLStrdup(error->message);
    return true;
}

static bool create_feature(const tw_stream *stream, OGRFeatureH feature, GIntBig id,
                           tw_error *error)
{
    OGR_F_SetFID(feature, stream->schema->keeps_ids ? id : OGRNullFID);
    CPLErrorReset();
    return OGR_L_CreateFeature(stream->schema->layer, feature) == OGRERR_NONE ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", stream->job->destination);
}

static OGRGeometryH force_type(OGRGeometryH geometry, OGRwkbGeometryType type)
{
    if (!geometry || wkbFlatten(type) == wkbUnknown || OGR_G_GetGeometryType(geometry) == type)
        return geometry;
    const bool keeps_ordinates = !OGR_GT_HasZ(type) && !OGR_GT_HasM(type);
    return OGR_G_ForceTo(
        geometry,
        keeps_ordinates ? OGR_GT_SetModifier(type, OGR_G_Is3D(geometry), OGR_G_IsMeasured(geometry))
                        : type,
        NULL);
}

/* In a layer of single geometries, each part becomes a feature: joining them would not be valid. */
static bool write_parts(const tw_stream *stream, OGRFeatureH feature, OGRGeometryH geometry,
                        GIntBig id, tw_error *error)
{
    const OGRwkbGeometryType type = stream->schema->forced_type;
    const bool splits = geometry && wkbFlatten(type) != wkbUnknown &&
                        wkbFlatten(type) <= wkbPolygon &&
                        wkbFlatten(OGR_G_GetGeometryType(geometry)) > wkbPolygon &&
                        OGR_G_GetGeometryCount(geometry) > 1;
    if (!splits) {
        OGR_F_SetGeometryDirectly(feature, force_type(geometry, type));
        return create_feature(stream, feature, id, error);
    }
    bool ok = true;
    for (int i = 0; ok && i < OGR_G_GetGeometryCount(geometry); i++) {
        OGR_F_SetGeometryDirectly(feature,
                                  force_type(OGR_G_Clone(OGR_G_GetGeometryRef(geometry, i)), type));
        ok = create_feature(stream, feature, OGRNullFID, error);
    }
    OGR_G_DestroyGeometry(geometry);
    return ok;
}

static bool write_item(const tw_stream *stream, const item *one, tw_error *error)
{
    const tw_schema *schema = stream->schema;
    if (one->failure)
        return tw_fail(error, TW_ERROR_INPUT, "%s", one->failure);
    if (one->outside) {
        stream->report->outside++;
        return true;
    }
    OGRGeometryH geometry = schema->geometry_count > 0 ? OGR_F_StealGeometry(one->feature) : NULL;
    OGRFeatureH copy = OGR_F_Create(OGR_L_GetLayerDefn(schema->layer));
    OGR_F_SetFromWithMap(copy, one->feature, TRUE, schema->field_map);
    for (int field = 1; field < schema->geometry_count; field++)
        OGR_F_SetGeomField(copy, field, OGR_F_GetGeomFieldRef(one->feature, field));
    const GIntBig id = OGR_F_GetFID(one->feature);
    const bool ok = schema->geometry_count > 0 ? write_parts(stream, copy, geometry, id, error)
                                               : create_feature(stream, copy, id, error);
    OGR_F_Destroy(copy);
    stream->report->written += ok;
    stream->report->clipped += ok && one->outcome.clipped;
    stream->report->repaired += ok && one->outcome.repaired;
    return ok;
}

/* A .dbf field of 24.15 holds 211049527 well enough, but the driver warns of each lost zero. */
static void CPL_STDCALL pass_real_warnings(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    const tw_stream *stream = CPLGetErrorHandlerUserData();
    if (level == CE_Warning &&
        !(stream->schema->widths_suffice && strstr(message, "with respect to field width")))
        tw_warn(&stream->job->feedback, "%s", message);
}

static bool write_batch(void *state, void *slot, tw_error *error)
{
    run_state *run = state;
    const tw_stream *stream = &run->stream;
    batch *features = slot;
    for (size_t i = 0; i < features->count; i++) {
        CPLPushErrorHandlerEx(pass_real_warnings, &run->stream);
        CPLSetCurrentErrorHandlerCatchDebug(FALSE);
        const bool written = write_item(stream, &features->items[i], error);
        CPLPopErrorHandler();
        if (written)
            continue;
        /* A failing disk would otherwise skip all the rest. */
        const bool skips = stream->job->vector.skip_failures &&
                           (error->status != TW_ERROR_OUTPUT || CPLGetLastErrorNo() != CPLE_FileIO);
        tw_error_prefix(error, "feature %lld of %s",
                        (long long)OGR_F_GetFID(features->items[i].feature), stream->source->name);
        if (!skips)
            return false;
        tw_warn(&stream->job->feedback, "skipped %s", error->message);
        stream->report->skipped++;
    }
    run->done += features->count;
    return tw_progress(
        &stream->job->feedback,
        stream->progress_start + stream->progress_share * (double)run->done / run->total, error);
}

bool tw_stream_run(const tw_stream *stream, tw_error *error)
{
    const bool countable = OGR_L_TestCapability(stream->from, OLCFastFeatureCount);
    const GIntBig total = countable ? OGR_L_GetFeatureCount(stream->from, FALSE) : -1;
    run_state run = {.stream = *stream, .total = total > 0 ? (double)total : NAN};
    OGR_L_ResetReading(stream->from);
    const tw_pipeline pipeline = {&run,        sizeof(batch), read_batch, reproject_batch,
                                  write_batch, free_batch};
    return tw_pipeline_run(&pipeline, tw_thread_count(stream->job->threads), error);
}
