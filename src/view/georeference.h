/* Finding out which projection a source is in. The caller destroys the one returned. */
#ifndef TW_VIEW_GEOREFERENCE_H
#define TW_VIEW_GEOREFERENCE_H

#include "view/source.h"

tw_projection *tw_layer_projection(const tw_source *source, OGRLayerH layer, int geometry_field,
                                   tw_error *error);

/* Whether that needs no guess. */
bool tw_layer_has_crs(const tw_source *source, OGRLayerH layer, int geometry_field);

/* For a source of either kind: that of the raster, or of the first layer with geometry. */
tw_projection *tw_source_projection(const tw_source *source, tw_error *error);

#endif
