/* The options for rasters. */
#ifndef TW_VIEW_RASTER_OPTIONS_H
#define TW_VIEW_RASTER_OPTIONS_H

#include "options/option.h"

typedef struct {
    tw_numbers resolution, size;
    bool aligned;
    tw_numbers part; /* column, row, width and height of the pixels to write */
    const char *resampler, *type, *working_type, *nodata;
    tw_numbers max_error; /* source pixels */
    tw_numbers memory;    /* megabytes, or bytes from 10000 up */
    bool alpha, no_metadata;
    const char *conflict_value; /* for metadata that the sources disagree on; NULL means "*" */
    bool no_repeat; /* leave a cylindrical map empty beyond its edge; no option sets it */
    char **warp_options, **creation_options;
} tw_raster_options;

/* clang-format off */
#define TW_CREATION_OPTION TW_OPTION("-co", "NAME=VALUE", SETTINGS, raster.creation_options, \
    "a creation option of the raster format", .writing = true)

#define TW_NOMD_OPTION TW_OPTION("-nomd", "", FLAG, raster.no_metadata, \
    "do not copy metadata, nor the names and units of bands")

#define TW_GRID_OPTIONS \
    TW_OPTION("-tr", "XRES YRES", NUMBERS, raster.resolution, \
        "the size of a pixel, in map units"), \
    TW_OPTION("-ts", "WIDTH HEIGHT", WHOLE, raster.size, \
        "the size in pixels; 0 for one side keeps pixels square", .low = 0, .high = 1e18), \
    TW_OPTION("-tap", "", FLAG, raster.aligned, \
        "align the extent to multiples of -tr")

#define TW_RASTER_OPTIONS \
    TW_OPTION("-r", "METHOD", TEXT, raster.resampler, \
        "near (default), bilinear, cubic, cubicspline, lanczos, average, rms, mode, max, min, " \
        "med, q1, q3 or sum"), \
    TW_OPTION("-et", "PIXELS", NUMBERS, raster.max_error, \
        "how far a pixel may be from its true place (default: 0.125)", .low = 0, .high = 1e6), \
    TW_OPTION("-ot", "TYPE", TEXT, raster.type, \
        "the data type of the output"), \
    TW_OPTION("-wt", "TYPE", TEXT, raster.working_type, \
        "the data type in which pixels are resampled"), \
    TW_OPTION("-dstnodata", "VALUES", TEXT, raster.nodata, \
        "the output's nodata value, one for each band, or None"), \
    TW_OPTION("-dstalpha", "", FLAG, raster.alpha, \
        "add an alpha band"), \
    TW_OPTION("-cvmd", "VALUE", TEXT, raster.conflict_value, \
        "the value of metadata that the sources disagree on (default: *); '' removes it"), \
    TW_OPTION("-setci", "", IGNORED, overwrite, \
        "accepted; bands always keep their colour interpretation", .incidental = true), \
    TW_OPTION("-wm", "MB", NUMBERS, raster.memory, \
        "memory for source pixels", .low = 1, .high = 1e15), \
    TW_OPTION("-wo", "NAME=VALUE", SETTINGS, raster.warp_options, \
        "an option of GDAL's warper"), \
    TW_CREATION_OPTION, \
    TW_OPTION("-multi", "", IGNORED, overwrite, \
        "accepted; threads are always used", .incidental = true)
/* clang-format on */

#endif
