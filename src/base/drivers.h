/* Asking about GDAL's drivers. */
#ifndef TW_BASE_DRIVERS_H
#define TW_BASE_DRIVERS_H

#include <stdbool.h>

#include <gdal.h>

/* `names` are separated by spaces, with '_' for a space within one. */
bool tw_driver_is(GDALDriverH driver, const char *names);

bool tw_driver_has(GDALDriverH driver, const char *capability);

#endif
