/* Running GDALVectorTranslate, and deciding what each failure means. */
#ifndef TW_OUTPUT_TRANSLATE_H
#define TW_OUTPUT_TRANSLATE_H

#include "output/vector_readback.h"
#include "view/vector/view.h"

typedef struct {
    tw_destination *destination;
    tw_vector_view *view;
    size_t index;              /* of the view's layer */
    OGRLayerH layer;           /* the one to add to, or NULL */
    tw_written_layer *written; /* NULL if the job has not created the layer */
    bool is_oriented;          /* its rings already turn as a Shapefile's must */
    tw_report *report;
} tw_translation;

/* `words` are GDALVectorTranslate's. */
bool tw_translate(const tw_translation *translation, char **words, tw_error *error);

#endif
