/* How a projection is written into a file, so that other programs can place the data and triwarp
 * can read the exact definition back: it is the name of the CRS. */
#ifndef TW_CRS_OUTPUT_CRS_H
#define TW_CRS_OUTPUT_CRS_H

#include "projection/projection.h"

/* The raster metadata item, and the start of a GeoJSON description, that hold the definition. */
#define TW_DEFINITION_ITEM "TRIWARP_PROJECTION"
#define TW_DESCRIPTION_PREFIX "Coordinates are not degrees. triwarp projection: "

typedef enum {
    TW_RECORD_NATIVE,     /* the CRS that was asked for */
    TW_RECORD_EQUIVALENT, /* one of PROJ's projections that is the same map */
    TW_RECORD_STANDIN,    /* a polynomial that is good within a range */
    TW_RECORD_CARTESIAN   /* a plane that only triwarp can place */
} tw_record_kind;

typedef struct {
    tw_record_kind kind;
    OGRSpatialReferenceH crs;
    char *wkt;
    double range, error; /* of a stand-in: degrees round the centre, and metres */
} tw_record;

/* `body` is the CRS of a source that is not on the Earth, or NULL. */
bool tw_record_create(tw_record *record, const tw_projection *projection, OGRSpatialReferenceH body,
                      tw_error *error);
void tw_record_free(tw_record *record);

/* Whether the CRS comes back the same from the dialect that the Shapefile driver writes. */
bool tw_record_suits_esri(const tw_record *record);

/* Tells the user if other programs will not be able to place the output. */
void tw_record_warn(const tw_record *record, const tw_feedback *feedback);

#endif
