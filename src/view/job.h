/* A reprojection of files, with gdalwarp's and ogr2ogr's options. Zero is each option's default,
 * and lists are GDAL's, ending in NULL. */
#ifndef TW_VIEW_JOB_H
#define TW_VIEW_JOB_H

#include <triwarp/warp.h>

#include "crs/options.h"
#include "geometry/arcs.h"
#include "view/extent_options.h"
#include "view/raster/options.h"
#include "view/raster/source_options.h"
#include "view/source.h"
#include "view/target.h"
#include "view/vector/options.h"

typedef struct {
    char **words; /* the text of the options points into these */
    char **sources;
    const char *destination;
    char **input_files;  /* every file that the job reads; none may be replaced or removed */
    char **option_files; /* those that options name, which may be datasets */
    char **config;       /* keys and values in turn */
    char **settings;     /* the words of the options that shape the output */
    char **targets;      /* each -t_srs; the last counts */
    tw_numbers radius;
    tw_crs_options crs;
    const char *format;
    char **open_options, **input_formats, **destination_options;
    bool overwrite;
    size_t threads;
    tw_extent_options extent;
    tw_raster_options raster;
    tw_raster_source_options raster_source;
    tw_vector_options vector;
    /* One option that was given of each kind, for messages. */
    const char *raster_option, *vector_option, *writing_option;
    tw_feedback feedback;
} tw_job;

/* clang-format off */
#define TW_T_SRS_OPTION TW_OPTION("-t_srs", "PROJECTION", LIST, targets, \
    "a preset, a +proj= string, or a geographic or projected CRS", .names_file = true)

#define TW_RADIUS_OPTION TW_OPTION("-radius", "DEG", NUMBERS, radius, \
    "keep only this arc round the centre", .low = 1e-6, .high = 180)

#define TW_FORMAT_OPTION TW_OPTION("-of -f", "FORMAT", TEXT, format, \
    "the format of the destination (default: by its extension)", .writing = true)

#define TW_OVERWRITE_OPTION TW_OPTION("-overwrite", "", FLAG, overwrite, \
    "replace a destination that exists", .incidental = true)

#define TW_OPEN_OPTION TW_OPTION("-oo", "NAME=VALUE", SETTINGS, open_options, \
    "an option for opening the sources")

#define TW_THREADS_OPTION TW_OPTION("-j", "THREADS", COUNT, threads, \
    "how many threads to use (default: all cores)", .low = 1, .high = 1024, .incidental = true)
/* clang-format on */

struct tw_report {
    bool is_raster;
    size_t written, clipped, outside, repaired, skipped; /* features */
    int width, height;
    char *projection; /* these two are set only in a report of the C API */
    char **warnings;
};

/* Opens `definition` within the job's radius and at its epoch, and passes its warning on. */
bool tw_job_open_target(const tw_job *job, const char *definition, tw_target *target,
                        tw_error *error);

/* How far an edge may stray, in the units of `projection`. */
double tw_job_tolerance(const tw_job *job, const tw_projection *projection);

typedef struct {
    tw_source *items;
    size_t count;
    tw_projection *override;
} tw_sources;

/* Fails if one of them is the destination. Close them also after a failure. */
bool tw_sources_open(tw_sources *sources, const tw_job *job, tw_error *error);
/* The same for datasets that stay the caller's. */
bool tw_sources_borrow(tw_sources *sources, const tw_job *job, size_t count,
                       const GDALDatasetH *datasets, tw_error *error);
void tw_sources_close(tw_sources *sources);

#endif
