/* How each vector format is told the CRS of a layer, and whether it keeps its place. */
#ifndef TW_OUTPUT_VECTOR_CRS_H
#define TW_OUTPUT_VECTOR_CRS_H

#include "output/destination.h"
#include "output/gpkg_index.h"
#include "view/vector/layer.h"

/* A layer that this job has created. */
typedef struct {
    char *asked_name, *name;  /* the driver may have changed it */
    OGRLayerH layer;          /* until the dataset is closed */
    OGRSpatialReferenceH crs; /* NULL if it has none */
    char *wkt;
    bool needs_prj; /* unless the driver has written one */
    bool has_geometry;
    tw_gpkg_index index;
    size_t feature_count;
    tw_box bounds; /* kept only if the format is read back */
} tw_written_layer;

void tw_written_layer_free(tw_written_layer *written);

/* Fails if the format holds only degrees, and the column is a map. */
bool tw_check_format_holds(const tw_destination *destination, const tw_view_layer *layer,
                           tw_error *error);

/* Gives the columns of `layer` the CRS that the driver is to see, adds the creation options that
 * record it, and warns of what other programs will miss. */
bool tw_prepare_layer_crs(const tw_destination *destination, const tw_view_layer *layer,
                          char ***options, tw_written_layer *written, tw_error *error);

/* Fails if `existing`, a layer of the destination, is on another map than `layer`. */
bool tw_check_same_crs(const tw_destination *destination, OGRLayerH existing,
                       const tw_view_layer *layer, tw_error *error);

/* For a staged dataset that has been closed. */
bool tw_write_prj_files(const tw_destination *destination, const tw_written_layer *layers,
                        size_t count, tw_error *error);

#endif
