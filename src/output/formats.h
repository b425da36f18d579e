/* Choosing the driver that writes a destination. */
#ifndef TW_OUTPUT_FORMATS_H
#define TW_OUTPUT_FORMATS_H

#include <gdal.h>

#include "base/drivers.h"
#include "base/status.h"

/* `format` is a driver's name, or NULL to go by the extension. */
GDALDriverH tw_choose_driver(const char *format, const char *destination, bool raster,
                             tw_error *error);

/* Closes a dataset that was written, and reports what went wrong in doing so. Accepts NULL. */
bool tw_close_written(GDALDatasetH *dataset, const char *destination, tw_error *error);

#endif
