/* Writing one layer of a view, through GDALVectorTranslate. */
#ifndef TW_OUTPUT_VECTOR_LAYER_H
#define TW_OUTPUT_VECTOR_LAYER_H

#include "output/vector_readback.h"
#include "view/vector/view.h"

/* Do not move it while the destination is open. */
typedef struct {
    const tw_job *job;
    tw_destination destination;
    tw_written_layer *layers;
    size_t layer_count;
    tw_report *report;
} tw_vector_writer;

/* Creates, replaces or adds to the layer of that name, as the job allows. Layers of the view that
 * share a name are merged. */
bool tw_write_layer(tw_vector_writer *writer, tw_vector_view *view, size_t index, tw_error *error);

#endif
