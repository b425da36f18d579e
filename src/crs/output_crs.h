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
    TW_CRS_EQUIVALENT,  /* a projection or pipeline of PROJ's that is the same map */
    TW_CRS_APPROXIMATE, /* a polynomial that is good within a range */
    TW_CRS_CARTESIAN    /* a plane that only triwarp can place */
} tw_output_crs_kind;

typedef struct {
    tw_output_crs_kind kind;
    OGRSpatialReferenceH crs;
    char *wkt;
    bool is_pipeline;    /* it holds a PROJ pipeline, for which GDAL writes no GeoTIFF keys */
    double range, error; /* of a pipeline: degrees round the centre, and metres */
    const tw_projection *projection;
    char *base_wkt; /* of a pipeline: the geographic CRS that it starts from */
} tw_output_crs;

/* The characters of WKT that there is room for. */
enum {
    TW_POSTGIS_CRS_LIMIT = 2048, /* in each of srtext and proj4text */
    /* GDAL reads 2,382, but a CRS that is copied from a GeoTIFF should suit PostGIS too. */
    TW_GEOTIFF_CRS_LIMIT = TW_POSTGIS_CRS_LIMIT
};

/* `body` is the CRS of a source that is not on the Earth, or NULL. The projection must outlive the
 * result. */
bool tw_output_crs_create(tw_output_crs *output, const tw_projection *projection,
                          OGRSpatialReferenceH body, tw_error *error);

/* Makes the best form of `full` whose WKT 1 and PROJ string have at most `limit` characters each,
 * as GDAL exports them. That is a copy if `full` fits or is one of PROJ's own projections; or else
 * a shorter pipeline with a smaller range; or else a Cartesian CRS. Free it like any other. */
bool tw_output_crs_shorten(tw_output_crs *shortened, const tw_output_crs *full, size_t limit,
                           tw_error *error);

void tw_output_crs_free(tw_output_crs *output);

/* Whether the CRS comes back the same from the dialect that the Shapefile driver writes. */
bool tw_output_crs_suits_esri(const tw_output_crs *output);

/* Tells the user if other programs will not be able to place the output. */
void tw_output_crs_warn(const tw_output_crs *output, const tw_feedback *feedback);

#endif
