/* Choosing the driver that writes a destination. */
#ifndef TW_WARP_FORMATS_H
#define TW_WARP_FORMATS_H

#include <gdal.h>

#include "base/status.h"

/* `format` is a driver's name, or NULL to go by the extension. */
GDALDriverH tw_choose_driver(const char *format, const char *destination, bool raster,
                             tw_error *error);

/* `names` are separated by spaces, with '_' for a space within one. */
bool tw_driver_is(GDALDriverH driver, const char *names);

bool tw_driver_has(GDALDriverH driver, const char *capability);

/* Closes a dataset that was written, and reports what went wrong in doing so. Accepts NULL. */
bool tw_close_written(GDALDatasetH *dataset, const char *destination, tw_error *error);

#endif
