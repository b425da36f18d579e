/* Putting a CRS that GeoTIFF has no codes for into a GeoTIFF's keys, as WKT. GDAL reads such a key
 * but does not write one. So the file is written with a placeholder that takes the same room, and
 * that is then overwritten. Nothing moves, and a COG stays a COG. */
#ifndef TW_OUTPUT_RASTER_GEOTIFF_H
#define TW_OUTPUT_RASTER_GEOTIFF_H

#include <stdbool.h>

#include <ogr_srs_api.h>

/* The CRS to write the file with, which the caller releases. NULL if `wkt` is too long. */
OGRSpatialReferenceH tw_geotiff_placeholder(const char *wkt);

/* Puts `wkt` wherever the file holds its placeholder. False if reading or writing fails. */
bool tw_geotiff_replace_placeholder(const char *path, const char *wkt);

#endif
