/* A reprojection of files, with gdalwarp's and ogr2ogr's options. Zero is each option's default,
 * and lists are GDAL's, ending in NULL. */
#ifndef TW_VIEW_JOB_H
#define TW_VIEW_JOB_H

#include "geometry/arcs.h"
#include "view/source.h"
#include "view/target.h"

/* Up to four numbers that may not have been given. */
typedef struct {
    bool given;
    double values[4];
} tw_numbers;

typedef enum {
    TW_EXTENT_DATA,
    TW_EXTENT_TRIANGLE,
    TW_EXTENT_OUTLINE
} tw_extent_kind;

/* Which part of the map is wanted. */
typedef struct {
    tw_numbers box; /* xmin ymin xmax ymax */
    const char *box_srs;
    int kind;          /* a tw_extent_kind */
    tw_numbers margin; /* per cent */
    const char *cutline, *cutline_where;
    bool crop_to_cutline;
} tw_extent_options;

typedef struct {
    tw_numbers resolution, size;
    bool aligned;
    tw_numbers part; /* column, row, width and height of the pixels to write */
    const char *resampler, *type, *source_nodata, *nodata, *overview;
    tw_numbers max_error; /* source pixels */
    tw_numbers memory;    /* megabytes, or bytes from 10000 up */
    bool alpha;
    char **warp_options, **creation_options;
} tw_raster_options;

typedef struct {
    const char *where, *select, *sql, *dialect, *layer_name, *geometry_type;
    tw_numbers filter_box;
    char **layers, **layer_options, **dataset_options;
    bool update, append, skip_failures;
    tw_numbers tolerance; /* metres */
    int edges;            /* a tw_edge_kind */
} tw_vector_options;

typedef struct {
    char **sources;
    const char *destination;
    const char *source_srs, *format;
    char **open_options;
    bool overwrite;
    size_t threads;
    tw_extent_options extent;
    tw_raster_options raster;
    tw_vector_options vector;
    const char *raster_option, *vector_option; /* one that was given, of each kind, for messages */
    tw_feedback feedback;
} tw_job;

typedef struct {
    bool is_raster;
    size_t written, clipped, outside, repaired, skipped; /* features */
    int width, height;
} tw_report;

/* How far an edge may stray, in the units of `projection`. */
double tw_job_tolerance(const tw_job *job, const tw_projection *projection);

typedef struct {
    tw_source *items;
    size_t count;
    tw_projection *override;
} tw_sources;

/* Fails if one of them is the destination. Close them also after a failure. */
bool tw_sources_open(tw_sources *sources, const tw_job *job, tw_error *error);
void tw_sources_close(tw_sources *sources);

#endif
