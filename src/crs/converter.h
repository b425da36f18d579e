/* GDAL's transformation between two CRSs, for places in degrees from Greenwich. Threads may share
 * one, and it never prints. */
#ifndef TW_CRS_CONVERTER_H
#define TW_CRS_CONVERTER_H

#include "crs/grids.h"
#include "projection/projection.h"

/* The CRS that GDAL converts from or to. */
typedef struct {
    OGRSpatialReferenceH crs;
    const tw_projection *map;                /* gives its coordinates; NULL if they are angles */
    double prime_meridian, degrees_per_unit; /* of those angles */
    tw_box area;                             /* of use, in degrees; west may be east of east */
    bool has_area;
    double epoch; /* 0 if unknown */
} tw_converter_end;

/* Longitude and latitude on a projection's datum, at its epoch. NULL is WGS 84. */
tw_converter_end tw_datum_end(const tw_projection *projection);

/* The projection's own CRS, with any vertical part. If PROJ cannot compute it, its datum. */
tw_converter_end tw_crs_end(const tw_projection *projection);

/* The area of use of a projected CRS that PROJ computes, if it is a region and not most of the
 * globe. Its east may be beyond 180°. Otherwise empty. */
tw_box tw_regional_area(const tw_projection *projection);

/* Whether a CRS is on WGS 84, with no shift of its own. NULL is. */
bool tw_is_on_wgs84(OGRSpatialReferenceH crs);

/* Whether a CRS says how to reach WGS 84, by +towgs84 or by a grid. */
bool tw_has_own_shift(OGRSpatialReferenceH crs);

typedef struct tw_converter tw_converter;

/* Takes over the ends' CRSs, also on failure. `operation` replaces the one that PROJ would choose,
 * unless it is NULL. That and the ends' maps must outlive the converter. */
tw_converter *tw_converter_create(tw_converter_end from, tw_converter_end to, const char *operation,
                                  tw_error *error);
void tw_converter_destroy(tw_converter *converter);

/* Searches PROJ's database. Only for use before the converter is shared. */
tw_grid_status tw_converter_grid_status(const tw_converter *converter);

/* Moves up to TW_CHUNK places. Each longitude stays in its own turn round the globe, and failures
 * become NaN. */
void tw_convert_places(const tw_converter *converter, bool reverse, size_t count, double *lon,
                       double *lat);

/* Converts the heights at up to TW_CHUNK places. Failures become NaN. */
void tw_convert_heights(const tw_converter *converter, size_t count, const double *lon,
                        const double *lat, double *z);

#endif
