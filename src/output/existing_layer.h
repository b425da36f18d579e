/* The layers that a vector destination already has, and what a format asks of them. */
#ifndef TW_OUTPUT_EXISTING_LAYER_H
#define TW_OUTPUT_EXISTING_LAYER_H

#include "output/destination.h"
#include "view/vector/layer.h"

/* Whether the format takes single and multiple geometries side by side. */
bool tw_mixes_types(GDALDriverH driver);

/* The layer that creating one with this name and these options would clash with, or NULL. */
OGRLayerH tw_find_existing_layer(const tw_destination *destination, const char *name,
                                 CSLConstList options);

bool tw_delete_layer(const tw_destination *destination, OGRLayerH layer, tw_error *error);

/* Gives the fields of `layer` the names that the format has given them in `existing`, and warns of
 * whatever has no place there. */
void tw_match_fields(const tw_destination *destination, OGRLayerH existing,
                     const tw_view_layer *layer, bool adds_fields);

#endif
