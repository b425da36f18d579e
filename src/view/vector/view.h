/* The vector view: the chosen layers of some sources, changed as they are read. */
#ifndef TW_VIEW_VECTOR_VIEW_H
#define TW_VIEW_VECTOR_VIEW_H

#include "view/vector/reader.h"

/* Do not move it while it is open. */
struct tw_vector_view {
    const tw_job *job;
    tw_column_setup setup;
    pthread_mutex_t source_lock;
    tw_layer_reader *readers;
    size_t count;
    OGRLayerH *query_results; /* one for each source, with -sql */
    const tw_source *sources;
    size_t source_count;
};

/* `target` is NULL to keep each layer's CRS. `options.name` is not used. The other arguments must
 * outlive the view, which is closed also after a failure. */
bool tw_vector_view_open(tw_vector_view *view, const tw_job *job, tw_target *target,
                         const tw_source *sources, size_t count, tw_view_layer_options options,
                         tw_error *error);
void tw_vector_view_close(tw_vector_view *view);

#endif
