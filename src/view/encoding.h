/* Finding the encoding of a Shapefile that does not name it. */
#ifndef TW_VIEW_ENCODING_H
#define TW_VIEW_ENCODING_H

#include <gdal.h>

#include "base/status.h"

/* The encoding to open `dataset` with again, or NULL if it is right as it is. `name` is for the
 * warning that a guess brings. */
const char *tw_shapefile_encoding(GDALDatasetH dataset, const char *path, const char *name,
                                  const tw_feedback *feedback);

#endif
