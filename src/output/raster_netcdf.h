/* Placing a netCDF file in a projection that GDAL's driver has no name for. The driver would leave
 * out the coordinates and the CRS. So the file is written in a placeholder projection, whose grid
 * mapping is then replaced by one that holds only the WKT (CF Conventions 1.8, section 5.6.1). */
#ifndef TW_OUTPUT_RASTER_NETCDF_H
#define TW_OUTPUT_RASTER_NETCDF_H

#include <ogr_srs_api.h>

#include "base/status.h"

/* The CRS to write the file with, in the units of `crs`. The caller releases it. */
OGRSpatialReferenceH tw_netcdf_placeholder(OGRSpatialReferenceH crs);

/* `destination` is for messages. */
bool tw_netcdf_replace_placeholder(const char *path, const char *wkt, const char *destination,
                                   tw_error *error);

/* The errno in an error message of GDAL's netCDF driver, or 0 if it has none. */
int tw_netcdf_cause(const char *message);

#endif
