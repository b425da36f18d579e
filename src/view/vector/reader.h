/* Reading a view's layer as OGR does: in order, through filters, by FID, or only to count it.
 * access.h declares those calls. */
#ifndef TW_VIEW_VECTOR_READER_H
#define TW_VIEW_VECTOR_READER_H

#include "view/vector/access.h"
#include "view/vector/stream.h"

/* Do not move it while it is open. */
struct tw_layer_reader {
    tw_view_layer layer;
    tw_feature_stream stream;
    tw_error failure; /* the first; its status is TW_OK if there was none */
    char **metadata, **native_data;

    bool is_narrowed;  /* the source's layer has filters of the caller's, beside the job's */
    GIntBig count;     /* -1 until the whole layer has been read once */
    tw_box *extents;   /* of each column, known with the count */
    GIntBig *selected; /* the sorted FIDs that the job's options choose; NULL until needed */
    size_t selected_count;
};

/* Gives the source's layer the job's filters. Close the reader also after a failure. */
bool tw_layer_reader_open(tw_layer_reader *reader, const tw_column_setup *setup,
                          const tw_source *source, OGRLayerH from,
                          const tw_view_layer_options *options, pthread_mutex_t *source_lock,
                          tw_error *error);
void tw_layer_reader_close(tw_layer_reader *reader);

/* How many features the source will give, or NaN if counting them would mean reading them. */
double tw_layer_reader_estimate(tw_layer_reader *reader);

#endif
