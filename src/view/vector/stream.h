/* The features of a view's layer, read in order and converted in parallel. */
#ifndef TW_VIEW_VECTOR_STREAM_H
#define TW_VIEW_VECTOR_STREAM_H

#include <pthread.h>

#include "base/pipeline.h"
#include "view/vector/layer.h"

typedef struct tw_feature_batch tw_feature_batch;

/* Set the first group of members, and the rest to zero. Do not move it while it runs. */
typedef struct {
    const tw_view_layer *layer;
    pthread_mutex_t *source_lock;         /* held for every use of the source's dataset */
    double progress_start, progress_step; /* shares of the job: before it, and for each feature */

    size_t position; /* features of the source that have been given out or passed over */
    size_t outside;  /* those of them that are wholly outside */
    size_t skipped;  /* and those that -skipfailures left out */
    GIntBig fid;     /* these two are of the last one given out */
    tw_outcome outcome;

    tw_pipeline_state *run;
    tw_feature_batch *batch;
    size_t index_in_batch;
    size_t read_count;
    bool is_exhausted;
} tw_feature_stream;

/* `*feature` is the caller's to destroy. It is NULL at the end, and after a failure. */
bool tw_feature_stream_next(tw_feature_stream *stream, OGRFeatureH *feature, tw_error *error);

/* Stops reading ahead, so that the source's layer can be used for something else. The next feature
 * is still the same one, which is found by reading from the start. */
void tw_feature_stream_pause(tw_feature_stream *stream);

/* Stops, and goes back to the start. Call it last, too. */
void tw_feature_stream_rewind(tw_feature_stream *stream);

/* The next feature of the source's layer that -fid and -limit allow, with the lock held. `count`
 * have been read since it was rewound. */
bool tw_read_selected(const tw_view_layer *layer, size_t count, OGRFeatureH *feature,
                      tw_error *error);

#endif
