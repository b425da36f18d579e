/* Which of a raster's kinds of georeferencing the options ask for. */
#ifndef TW_VIEW_GEOREFERENCE_METHOD_H
#define TW_VIEW_GEOREFERENCE_METHOD_H

#include "view/raster/source_options.h"

typedef enum {
    TW_METHOD_GEOTRANSFORM,
    TW_METHOD_POLYNOMIAL,
    TW_METHOD_SPLINE,
    TW_METHOD_RPC,
    TW_METHOD_GEOLOCATION,
    TW_METHOD_PIXELS, /* columns and rows are the coordinates */
    TW_METHOD_ANY
} tw_method;

typedef struct {
    tw_method method;
    char **options;          /* as GDAL's transformers take them; free them with CSLDestroy */
    const char *arrays_path; /* of geolocation arrays in a file of their own, or NULL */
} tw_method_choice;

/* `options` may be NULL. Fails if they are wrong or contradict each other. */
bool tw_method_choose(tw_method_choice *choice, const tw_raster_source_options *options,
                      tw_error *error);

/* What a raster must have for the method, for messages. */
const char *tw_method_need(tw_method method);

#endif
