/* How a projection is written into a file, so that other programs can place the data and triwarp
 * can read the exact definition back: it is the name of the CRS. */
#ifndef TW_CRS_OUTPUT_CRS_H
#define TW_CRS_OUTPUT_CRS_H

#include "projection/projection.h"

/* The raster metadata item, and the start of a GeoJSON description, that hold the definition. */
#define TW_DEFINITION_ITEM "TRIWARP_PROJECTION"
#define TW_DESCRIPTION_PREFIX "Coordinates are not degrees. triwarp projection: "

typedef enum {
    TW_CRS_NATIVE,      /* the CRS that was asked for */
    TW_CRS_EQUIVALENT,  /* one of PROJ's projections that is the same map */
    TW_CRS_APPROXIMATE, /* a polynomial that is good within a range */
    TW_CRS_CARTESIAN    /* a plane that only triwarp can place */
} tw_output_crs_kind;

typedef struct {
    tw_output_crs_kind kind;
    OGRSpatialReferenceH crs;
    char *wkt;
    double range, error; /* of a stand-in: degrees round the centre, and metres */
} tw_output_crs;

/* `body` is the CRS of a source that is not on the Earth, or NULL. */
bool tw_output_crs_create(tw_output_crs *record, const tw_projection *projection,
                          OGRSpatialReferenceH body, tw_error *error);
void tw_output_crs_free(tw_output_crs *record);

/* Whether the CRS comes back the same from the dialect that the Shapefile driver writes. */
bool tw_output_crs_suits_esri(const tw_output_crs *record);

/* Tells the user if other programs will not be able to place the output. */
void tw_output_crs_warn(const tw_output_crs *record, const tw_feedback *feedback);

#endif
