/* Reading features, so that a fault in the file is never taken for its end. */
#ifndef TW_VIEW_VECTOR_FEATURES_H
#define TW_VIEW_VECTOR_FEATURES_H

#include <ogr_api.h>

#include "view/source.h"

/* `where` may be NULL. */
bool tw_filter_layer(OGRLayerH layer, const char *where, tw_error *error);

/* `*feature` is NULL at the end, and after a failure. Its text is UTF-8. */
bool tw_read_feature(const tw_source *source, OGRLayerH layer, OGRFeatureH *feature,
                     tw_error *error);

/* The index of a field, or -1 and a message that suggests the nearest name. */
int tw_find_field(OGRLayerH layer, const char *name, tw_error *error);

#endif
