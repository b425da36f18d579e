/* Finding out which projection a source is in. The caller destroys the one returned. */
#ifndef TW_VIEW_GEOREFERENCE_H
#define TW_VIEW_GEOREFERENCE_H

#include "view/source.h"

/* Also sets `geotransform`. `name` is for messages. */
tw_projection *tw_raster_projection(GDALDatasetH dataset, const char *name,
                                    const tw_source_options *options, double geotransform[6],
                                    tw_error *error);

tw_projection *tw_layer_projection(const tw_source *source, OGRLayerH layer, int geometry_field,
                                   tw_error *error);

/* For a source of either kind: that of the raster, or of the first layer with geometry. */
tw_projection *tw_source_projection(const tw_source *source, tw_error *error);

#endif
