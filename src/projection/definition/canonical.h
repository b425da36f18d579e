/* The text that names a CRS. */
#ifndef TW_PROJECTION_DEFINITION_CANONICAL_H
#define TW_PROJECTION_DEFINITION_CANONICAL_H

#include <stdbool.h>

#include <ogr_srs_api.h>

/* GDAL's PROJ string for a CRS, which may lose some of it. A new string, or NULL if there is none.
 */
char *tw_crs_proj_string(OGRSpatialReferenceH crs);

/* A new string that GDAL reads back as the same CRS: its code, a PROJ string, or else its WKT.
 * `typed` is the text that it was made from, or NULL. */
char *tw_crs_definition(OGRSpatialReferenceH crs, const char *typed);

/* Whether a file that holds the CRS as WKT 1 would be read in metres, though it has another unit.
 * PROJ 9.1 writes that for a method of its own which was given no parameter. */
bool tw_crs_loses_units(OGRSpatialReferenceH crs);

#endif
