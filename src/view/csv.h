/* Making a spreadsheet's table of points into a CSV file that GDAL reads. */
#ifndef TW_VIEW_CSV_H
#define TW_VIEW_CSV_H

#include <stddef.h>

#include "base/status.h"

bool tw_looks_like_csv(const char *path);

typedef struct {
    const char *path, *name; /* `name` is for messages */
    const char *tidy;        /* the file to write */
    bool on_plane;           /* the coordinates are known not to be angles */
    bool allows_plain_table; /* with no coordinates, the first row is the header */
    bool skips_bad_rows;
    const char *code_page; /* of text that is not UTF-8; NULL to guess */
    const tw_feedback *feedback;

    char **open_options; /* gains those with which GDAL finds the coordinates in the tidy file */
    size_t skipped_rows;
} tw_csv_job;

/* Writes the table again as plain UTF-8 CSV, with decimal coordinates. */
bool tw_csv_tidy(tw_csv_job *job, tw_error *error);

#endif
