/* Taking a CRS apart with PROJ, where GDAL's C interface cannot. Each result is a new object, or
 * NULL; and each function accepts NULL. */
#ifndef TW_PROJECTION_CRS_PARTS_H
#define TW_PROJECTION_CRS_PARTS_H

#include <ogr_srs_api.h>
#include <proj.h>

PJ *tw_crs_to_proj(PJ_CONTEXT *context, OGRSpatialReferenceH crs);

/* The horizontal (0) or vertical (1) part of a compound CRS, or else the CRS itself; without any
 * shift to another datum that is bound to it. */
PJ *tw_crs_component(PJ_CONTEXT *context, const PJ *crs, int index);

/* Longitude east and latitude north, in degrees, on the datum of a CRS. */
PJ *tw_crs_globe(PJ_CONTEXT *context, const PJ *crs);

/* Longitude and latitude on the datum of a CRS, with any shift that is bound to it. */
OGRSpatialReferenceH tw_crs_clone_datum(OGRSpatialReferenceH crs);

#endif
