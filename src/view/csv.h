/* Making a spreadsheet's table of points into a CSV file that GDAL reads. */
#ifndef TW_VIEW_CSV_H
#define TW_VIEW_CSV_H

#include "base/status.h"

bool tw_looks_like_csv(const char *path);

/* Writes `tidy`: UTF-8, with commas, the header first and the coordinates as plain decimals.
 * Adds the options that open it to `*open_options`, which may already name the columns.
 * `on_plane` says that the coordinates are known not to be degrees. */
bool tw_csv_tidy(const char *path, const char *tidy, bool on_plane, char ***open_options,
                 const tw_feedback *feedback, tw_error *error);

#endif
