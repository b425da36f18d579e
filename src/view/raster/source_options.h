/* The options that say how source rasters are read. */
#ifndef TW_VIEW_RASTER_SOURCE_OPTIONS_H
#define TW_VIEW_RASTER_SOURCE_OPTIONS_H

#include "options/option.h"

typedef struct {
    const char *nodata, *overview;
    bool alpha, no_alpha;
    bool spline, rpc, geolocation;
    tw_numbers order;
    tw_numbers refinement; /* the tolerance, and the fewest points to keep or 0 */
    char **transformer;
} tw_raster_source_options;

/* clang-format off */
#define TW_RASTER_SOURCE_OPTIONS \
    TW_OPTION("-srcnodata", "VALUES", TEXT, raster_source.nodata, \
        "the sources' nodata value, one for each band, or None"), \
    TW_OPTION("-srcalpha", "", FLAG, raster_source.alpha, \
        "take the last band as alpha, whatever the source calls it"), \
    TW_OPTION("-nosrcalpha", "", FLAG, raster_source.no_alpha, \
        "take an alpha band as ordinary data"), \
    TW_OPTION("-ovr", "LEVEL", TEXT, raster_source.overview, \
        "the overview to read: AUTO, AUTO-n, NONE or a number (default: AUTO, but NONE for " \
        "-r rms, mode, max, min, med, q1, q3 and sum)"), \
    TW_OPTION("-order", "N", WHOLE, raster_source.order, \
        "the order of the polynomial through control points (default: by their number)", \
        .low = -1, .high = 3), \
    TW_OPTION("-refine_gcps", "TOLERANCE [MINIMUM]", NUMBERS, raster_source.refinement, \
        "drop control points that miss the polynomial by more than this, but keep MINIMUM", \
        .low = 0, .high = 1e9), \
    TW_OPTION("-tps", "", FLAG, raster_source.spline, \
        "place the source by a thin plate spline through its control points"), \
    TW_OPTION("-rpc", "", FLAG, raster_source.rpc, \
        "place the source by its rational polynomial coefficients"), \
    TW_OPTION("-geoloc", "", FLAG, raster_source.geolocation, \
        "place the source by its geolocation arrays"), \
    TW_OPTION("-to", "NAME=VALUE", SETTINGS, raster_source.transformer, \
        "an option of GDAL's transformers, such as RPC_DEM or GEOLOC_ARRAY", .names_file = true)
/* clang-format on */

#endif
