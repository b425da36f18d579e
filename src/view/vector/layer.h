/* One layer of a vector view: its schema, and what becomes of each feature of its source. */
#ifndef TW_VIEW_VECTOR_LAYER_H
#define TW_VIEW_VECTOR_LAYER_H

#include "view/vector/column.h"
#include "view/vector/geometry_type.h"

/* Threads may share one to convert features. */
typedef struct {
    const tw_job *job;
    const tw_source *source;
    OGRLayerH from;
    OGRFeatureDefnH schema;

    int source_field_count;
    int *field_map;     /* for each field of the source, its index here, or -1 */
    bool keeps_fields;  /* all of them, in their order */
    bool *takes_no_nan; /* for each field here: it is written as an integer, so NaN becomes null */
    int z_field;        /* in the source, or -1 */

    int column_count;
    tw_column *columns;
    int *source_columns; /* the index of each in the source */
    OGRwkbGeometryType *forced_types;
    tw_type_request types; /* applied after those; all zero if the writer does it */
} tw_view_layer;

typedef struct {
    const char *name;
    bool mixes_types; /* single and multiple geometries may stand side by side */
    tw_type_request types;
} tw_view_layer_options;

/* Close the layer also after a failure. */
bool tw_view_layer_open(tw_view_layer *layer, const tw_column_setup *setup, const tw_source *source,
                        OGRLayerH from, const tw_view_layer_options *options, tw_error *error);
void tw_view_layer_close(tw_view_layer *layer);

enum {
    TW_MOST_CONVERSIONS = 256
};

typedef struct {
    OGRFeatureH feature;
    tw_outcome outcome;
    tw_error *failure; /* free it with CPLFree */
} tw_conversion;

/* Replaces each feature of the source by that of the view; or by NULL if it had geometry and none
 * of it remains, or on failure. Takes up to TW_MOST_CONVERSIONS. */
void tw_view_layer_convert(const tw_view_layer *layer, size_t count, tw_conversion *conversions);

#endif
