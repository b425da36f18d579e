#include "view/vector/stream.h"

#include <cpl_conv.h>

#include "view/vector/features.h"

/* A batch ends at either limit, so that small features share the cost of passing between threads
 * and large ones do not pile up. */
enum {
    BATCH_FEATURES = TW_MOST_CONVERSIONS,
    BATCH_BYTES = 1 << 17
};

struct tw_feature_batch {
    tw_conversion items[BATCH_FEATURES]; /* a feature is NULL once it is given out */
    size_t count;
};

bool tw_read_selected(const tw_view_layer *layer, size_t count, OGRFeatureH *feature,
                      tw_error *error)
{
    const tw_vector_options *options = &layer->job->vector;
    const bool is_limited = options->limit.given && options->limit.values[0] >= 0;
    *feature = NULL;
    if (is_limited && (double)count >= options->limit.values[0])
        return true;
    if (options->fid.given)
        return count > 0 || tw_fetch_feature(layer->source, layer->from,
                                             (GIntBig)options->fid.values[0], feature, error);
    if (count == 0)
        tw_rewind_layer(layer->source, layer->from);
    return tw_read_feature(layer->source, layer->from, feature, error);
}

static void free_batch(void *user, void *slot)
{
    (void)user;
    tw_feature_batch *batch = slot;
    for (size_t i = 0; i < batch->count; i++) {
        OGR_F_Destroy(batch->items[i].feature);
        CPLFree(batch->items[i].failure);
    }
    batch->count = 0;
}

static bool read_batch(void *user, void *slot, bool *ended, tw_error *error)
{
    tw_feature_stream *stream = user;
    tw_feature_batch *batch = slot;
    free_batch(user, slot);
    size_t bytes = 0;
    bool ok = true;
    pthread_mutex_lock(stream->source_lock);
    while (!stream->is_exhausted && batch->count < BATCH_FEATURES && bytes < BATCH_BYTES) {
        OGRFeatureH feature = NULL;
        ok = tw_read_selected(stream->layer, stream->read_count, &feature, error);
        stream->is_exhausted = !feature;
        if (!feature)
            break;
        stream->read_count++;
        batch->items[batch->count++] = (tw_conversion){.feature = feature};
        if (OGR_F_GetGeometryRef(feature))
            bytes += OGR_G_WkbSizeEx(OGR_F_GetGeometryRef(feature));
    }
    pthread_mutex_unlock(stream->source_lock);
    *ended = batch->count == 0;
    return ok;
}

/* A feature that fails is reported in its turn, so that the result is the same on any number of
 * threads. */
static bool convert_batch(void *user, void *slot, tw_error *error)
{
    const tw_feature_stream *stream = user;
    tw_feature_batch *batch = slot;
    (void)error;
    tw_view_layer_convert(stream->layer, batch->count, batch->items);
    return true;
}

static bool start(tw_feature_stream *stream, tw_error *error)
{
    stream->read_count = 0;
    stream->is_exhausted = false;
    if (stream->position == 0)
        stream->outside = stream->skipped = 0;
    bool ok = true;
    pthread_mutex_lock(stream->source_lock);
    while (!stream->is_exhausted && stream->read_count < stream->position) {
        OGRFeatureH passed = NULL;
        ok = tw_read_selected(stream->layer, stream->read_count++, &passed, error);
        stream->is_exhausted = !passed;
        OGR_F_Destroy(passed);
    }
    pthread_mutex_unlock(stream->source_lock);
    const tw_pipeline pipeline = {.job = stream,
                                  .slot_size = sizeof(tw_feature_batch),
                                  .read = read_batch,
                                  .work = convert_batch,
                                  .free_slot = free_batch};
    if (ok)
        stream->run = tw_pipeline_start(&pipeline, tw_thread_count(stream->layer->job->threads));
    return ok;
}

/* `*next` is NULL at the end. */
static bool next_item(tw_feature_stream *stream, tw_conversion **next, tw_error *error)
{
    *next = NULL;
    if (!stream->batch || stream->index_in_batch == stream->batch->count) {
        void *slot = NULL;
        const double fraction =
            stream->progress_start + stream->progress_step * (double)stream->position;
        const bool ok = tw_pipeline_next(stream->run, &slot, error) &&
                        tw_progress(&stream->layer->job->feedback, fraction, error);
        stream->batch = slot;
        stream->index_in_batch = 0;
        if (!ok || !slot)
            return ok;
    }
    *next = &stream->batch->items[stream->index_in_batch++];
    stream->position++;
    return true;
}

bool tw_feature_stream_next(tw_feature_stream *stream, OGRFeatureH *feature, tw_error *error)
{
    const tw_job *job = stream->layer->job;
    *feature = NULL;
    if (!stream->run && !start(stream, error))
        return false;
    while (!*feature) {
        tw_conversion *one = NULL;
        if (!next_item(stream, &one, error))
            return false;
        if (!one)
            return true;
        if (one->failure && !job->vector.skip_failures)
            return tw_fail(error, TW_ERROR_INPUT, "%s", one->failure->message);
        if (one->failure) {
            tw_warn(&job->feedback, "skipped %s", one->failure->message);
            stream->skipped++;
        } else if (!one->feature) {
            stream->outside++;
        }
        stream->outcome = one->outcome;
        *feature = one->feature;
        one->feature = NULL;
    }
    stream->fid = OGR_F_GetFID(*feature);
    return true;
}

void tw_feature_stream_pause(tw_feature_stream *stream)
{
    tw_pipeline_stop(stream->run);
    stream->run = NULL;
    stream->batch = NULL;
}

void tw_feature_stream_rewind(tw_feature_stream *stream)
{
    tw_feature_stream_pause(stream);
    stream->position = 0;
}
