/* Making the destination's layer in the likeness of the source's. */
#ifndef TW_OUTPUT_VECTOR_SCHEMA_H
#define TW_OUTPUT_VECTOR_SCHEMA_H

#include "output/vector_sink.h"
#include "view/source.h"

typedef struct {
    OGRLayerH layer;
    int *field_map;     /* for each source field, its index in `layer`, or -1 */
    int geometry_count; /* how many of the source's geometry fields are written */
    bool keeps_ids;
    OGRwkbGeometryType forced_type; /* of the first geometry field; wkbUnknown to leave it be */
    bool wants_clockwise;           /* the driver trusts the direction of rings */
    bool widths_suffice; /* each value comes from a field as wide as the one it goes to */
} tw_schema;

/* `projection` is that of the source's first geometry field, or NULL if it has none. */
bool tw_schema_open(tw_schema *schema, tw_sink *sink, const tw_source *source, OGRLayerH from,
                    const tw_projection *projection, tw_error *error);
void tw_schema_close(tw_schema *schema);

#endif
