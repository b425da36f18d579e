/* Where a vector driver would change or drop a value without a word, or warns for nothing. */
#ifndef TW_OUTPUT_QUIRKS_H
#define TW_OUTPUT_QUIRKS_H

#include <gdal.h>
#include <ogr_api.h>

#include "base/status.h"

typedef struct {
    bool ignores_points;      /* in adding to a CSV file that has the columns X and Y */
    bool zeroes_empty_points; /* GDAL also reads a NaN coordinate as such a point */
    bool zeroes_null_numbers;
    bool drops_null_geometry; /* with its feature */
    bool fixes_ordinates;     /* the layer's type says whether any geometry has Z or M */
} tw_format_quirks;

/* `existing` is the layer that is added to, or NULL. */
tw_format_quirks tw_format_quirks_of(GDALDriverH driver, OGRLayerH existing);

/* Readies a feature for the driver, and warns of what cannot be helped. Returns false if the driver
 * would not store it. */
bool tw_suit_format(tw_format_quirks *quirks, OGRFeatureH feature, const tw_feedback *feedback);

/* After a feature is stored: warns if its Z or M was not. */
void tw_warn_of_lost_ordinates(tw_format_quirks *quirks, OGRLayerH layer, OGRFeatureH feature,
                               const tw_feedback *feedback);

/* Whether a driver's warning about `layer`, which may be NULL, is of no loss. */
bool tw_is_false_alarm(OGRLayerH layer, const char *message);

#endif
