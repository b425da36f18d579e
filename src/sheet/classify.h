/* Telling what a feature is from the name of its layer, and from Natural Earth's fields. */
#ifndef TW_SHEET_CLASSIFY_H
#define TW_SHEET_CLASSIFY_H

#include "sheet/layer.h"

/* Only whole words count: "oceania" is not water. */
tw_topic tw_topic_of(const char *layer_name);

/* Sets the topic, and finds the fields of class, rank and population. */
void tw_classify_layer(tw_layer *layer);

/* Sets all that the feature's fields say about a mark, whose geometry is in place. */
void tw_classify_mark(const tw_layer *layer, OGRFeatureH feature, tw_mark *mark);

#endif
