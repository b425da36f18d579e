/* The entry point by which GDAL loads the TRIWARP driver as a plug-in. */
#include <triwarp/warp.h>

TW_API void GDALRegister_TRIWARP(void);

void GDALRegister_TRIWARP(void)
{
    /* The driver subclasses GDAL's classes, so it fits only the version that it was built for. */
    if (GDAL_CHECK_VERSION("TRIWARP"))
        tw_register_driver();
}
