/* The metadata of a source's layer, less what would be untrue of the view. Lists are freed with
 * CSLDestroy. */
#ifndef TW_VIEW_VECTOR_METADATA_H
#define TW_VIEW_VECTOR_METADATA_H

#include <ogr_api.h>

char **tw_layer_metadata(OGRLayerH layer);

/* The domain NATIVE_DATA, in which GDAL keeps the other members of a GeoJSON collection. */
char **tw_layer_native_data(OGRLayerH layer);

#endif
