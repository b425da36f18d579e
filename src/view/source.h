/* Opening files as people have them: zipped, piped, from a spreadsheet, in an unnamed code page. */
#ifndef TW_VIEW_SOURCE_H
#define TW_VIEW_SOURCE_H

#include <gdal.h>

#include "base/watch.h"
#include "crs/options.h"
#include "view/raster/source_options.h"

typedef struct {
    CSLConstList open_options;
    CSLConstList formats;          /* the drivers to try; NULL for all */
    const tw_projection *override; /* from -s_srs, or NULL */
    const tw_crs_options *crs;     /* these two are NULL for a cutline and the like */
    const tw_raster_source_options *raster;
    const tw_feedback *feedback;
    bool wants_raster;       /* of a database, which may hold both kinds */
    bool wants_native_data;  /* the other members of GeoJSON's objects */
    bool allows_plain_table; /* a CSV file need have no coordinates */
    bool skips_bad_rows;     /* of a CSV file */
    bool is_watched;         /* for read errors that its driver does not report */
} tw_source_options;

typedef struct {
    char *name; /* as the user gave it */
    char *path; /* what GDAL opened; NULL if the dataset is the caller's */
    char **open_options;
    char *scratch;
    bool is_table; /* a tidied CSV file, which the XYZ driver would otherwise claim */
    size_t skipped_rows;
    tw_watch *watch;
    GDALDatasetH dataset;
    tw_source_options options;
} tw_source;

/* Close the source also after a failure. */
bool tw_source_open(tw_source *source, const char *name, const tw_source_options *options,
                    tw_error *error);
void tw_source_close(tw_source *source);

/* Makes a source of a dataset that stays the caller's. */
void tw_source_borrow(tw_source *source, GDALDatasetH dataset, const tw_source_options *options);

/* Fails, naming the system's cause, if any read of its files has. Cheap enough for every feature.
 */
bool tw_source_verify(const tw_source *source, tw_error *error);

/* Whether the file `path` is, or is part of, the source. */
bool tw_source_uses(const tw_source *source, const char *path);

/* Whether the source is a raster, or a container of them, and has no vectors. */
bool tw_source_is_raster(const tw_source *source);

#endif
