/* Some drivers write a file's own path into it. That of the staging folder must not stay there. */
#ifndef TW_OUTPUT_SCRUB_H
#define TW_OUTPUT_SCRUB_H

#include <gdal.h>

#include "base/status.h"

/* Takes `folder`, the text by which the driver knew the files' folder, out of the files in it. */
bool tw_scrub_folder_name(const char *folder, GDALDriverH driver, tw_error *error);

#endif
