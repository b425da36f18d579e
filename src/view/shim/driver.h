/* The GDAL driver TRIWARP. */
#ifndef TW_VIEW_SHIM_DRIVER_H
#define TW_VIEW_SHIM_DRIVER_H

#include <stdbool.h>

#include <gdal.h>

CPL_C_START

typedef struct {
    bool (*identify)(const char *name);
    GDALDatasetH (*open)(const char *name, unsigned flags); /* flags are GDALOpenEx's */
    const char *const *metadata;                            /* KEY=VALUE */
} tw_driver_calls;

/* Does nothing if GDAL has the driver already. `calls` must be static. */
void tw_driver_install(const tw_driver_calls *calls);

CPL_C_END

#endif
