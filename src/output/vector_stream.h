/* Streaming one layer's features to another, reprojected in parallel and written in order. */
#ifndef TW_OUTPUT_VECTOR_STREAM_H
#define TW_OUTPUT_VECTOR_STREAM_H

#include "geometry/reproject.h"
#include "output/vector_schema.h"

typedef struct {
    const tw_job *job;
    const tw_source *source;
    OGRLayerH from;
    const tw_schema *schema;
    const tw_reprojector *reprojectors; /* one for each geometry field that is written */
    double progress_start, progress_share;
    tw_report *report;
} tw_stream;

bool tw_stream_run(const tw_stream *stream, tw_error *error);

#endif
