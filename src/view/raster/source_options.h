/* The options that say how source rasters are read. */
#ifndef TW_VIEW_RASTER_SOURCE_OPTIONS_H
#define TW_VIEW_RASTER_SOURCE_OPTIONS_H

#include "options/option.h"

typedef struct {
    const char *nodata, *overview;
} tw_raster_source_options;

/* clang-format off */
#define TW_RASTER_SOURCE_OPTIONS \
    TW_OPTION("-srcnodata", "VALUES", TEXT, raster_source.nodata, \
        "the sources' nodata value, one for each band, or None"), \
    TW_OPTION("-ovr", "LEVEL", TEXT, raster_source.overview, \
        "the overview to read: AUTO (default), AUTO-n, NONE or a number")
/* clang-format on */

#endif
