/* Turning a layer's features into marks on the map. */
#ifndef TW_SHEET_MARKS_H
#define TW_SHEET_MARKS_H

#include "sheet/layer.h"
#include "view/extent.h"

/* Projects the features within the extent, to its tolerance, in place of any marks there were. */
bool tw_layer_load(tw_layer *layer, const tw_job *job, const tw_extent *extent, tw_error *error);
/* The same, without the details of polygons that are less than `grain` radians across. */
bool tw_layer_load_coarsely(tw_layer *layer, const tw_job *job, const tw_extent *extent,
                            double grain, tw_error *error);
void tw_layer_unload(tw_layer *layer);

/* Those that have marks. */
tw_feature_set tw_layer_features(const tw_layer *layer);

/* Leaves a subject the features that were chosen, and a context its land. */
void tw_layer_narrow(tw_layer *layer);

#endif
