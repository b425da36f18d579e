/* The options of the warper, which the program, the C API and the names of views share. */
#ifndef TW_VIEW_OPTIONS_H
#define TW_VIEW_OPTIONS_H

#include <limits.h>

#include "view/job.h"

/* clang-format off */
#define TW_CONFIG_OPTION TW_OPTION("--config", "KEY VALUE", LIST, config, \
    "set one of GDAL's configuration options", .writing = true)

#define TW_WARP_GROUPS \
    TW_GROUP("Projections and files", TW_FOR_ANY, \
        TW_T_SRS_OPTION, TW_CRS_OPTIONS, TW_FORMAT_OPTION, TW_OVERWRITE_OPTION, TW_OPEN_OPTION, \
        TW_OPTION("-if", "FORMAT", LIST, input_formats, \
            "a format to try for the sources (default: all)"), \
        TW_OPTION("-doo", "NAME=VALUE", SETTINGS, destination_options, \
            "an option for opening a destination that exists", .writing = true), \
        TW_NOMD_OPTION, TW_THREADS_OPTION), \
    TW_GROUP("Extent", TW_FOR_ANY, TW_EXTENT_OPTIONS, TW_RADIUS_OPTION, TW_CUTLINE_OPTIONS), \
    TW_GROUP("Rasters", TW_FOR_RASTERS, \
        TW_GRID_OPTIONS, TW_RASTER_OPTIONS, TW_RASTER_SOURCE_OPTIONS, \
        TW_OPTION("-part", "COLUMN ROW WIDTH HEIGHT", WHOLE, raster.part, \
            "write only these pixels of the map, as the jobs of 'split' do", \
            .low = 0, .high = INT_MAX)), \
    TW_GROUP("Vectors: which features", TW_FOR_VECTORS, TW_FEATURE_OPTIONS), \
    TW_GROUP("Vectors: their geometry", TW_FOR_VECTORS, TW_GEOMETRY_OPTIONS), \
    TW_GROUP("Vectors: writing them", TW_FOR_VECTORS, TW_LAYER_OUTPUT_OPTIONS, TW_WRITER_OPTIONS)
/* clang-format on */

/* NULL if the warper has no such option. `group` may be NULL. */
const tw_option *tw_warp_option_find(const char *name, const tw_option_group **group);

/* Whether `name` is one of GDAL's options that triwarp refuses; `error` then says why. */
bool tw_option_is_refused(const char *name, tw_error *error);

/* Sets the job's `words`, with those of any --optfile in its place. */
bool tw_job_take_words(tw_job *job, CSLConstList words, tw_error *error);

/* Reads an option from `words`, which point into the job's and start with its name. `find` tells a
 * missing operand from the next option. Returns how many words it took, or 0 on failure. */
int tw_job_read_option(tw_job *job, const tw_option *option, tw_data_kind data, char **words,
                       bool (*is_option)(const void *user, const char *word), const void *user,
                       tw_error *error);

/* Reads the warper's words into a job that is zeroed, whose sources the operands become. Free the
 * job also after a failure. */
bool tw_job_parse(tw_job *job, CSLConstList words, tw_error *error);

void tw_job_free(tw_job *job);

#endif
