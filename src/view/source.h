/* Opening files as people have them: zipped, piped, from a spreadsheet, in an unnamed code page. */
#ifndef TW_VIEW_SOURCE_H
#define TW_VIEW_SOURCE_H

#include <gdal.h>

#include "projection/projection.h"

typedef struct {
    CSLConstList open_options;
    const tw_projection *override; /* from -s_srs, or NULL */
    const tw_feedback *feedback;
} tw_source_options;

typedef struct {
    char *name; /* as the user gave it */
    char *path; /* what GDAL opened */
    char **open_options;
    char *scratch;
    bool is_table; /* a tidied CSV file, which the XYZ driver would otherwise claim */
    GDALDatasetH dataset;
    tw_source_options options;
} tw_source;

/* Close the source also after a failure. */
bool tw_source_open(tw_source *source, const char *name, const tw_source_options *options,
                    tw_error *error);
void tw_source_close(tw_source *source);

/* Whether the file `path` is, or is part of, the source. */
bool tw_source_uses(const tw_source *source, const char *path);

/* Whether the source is a raster, or a container of them, and has no vectors. */
bool tw_source_is_raster(const tw_source *source);

#endif
