/* Geolocation arrays, as GDAL's GEOLOCATION metadata describes them (GDAL RFC 4). */
#ifndef TW_VIEW_GEOREFERENCE_GEOLOCATION_H
#define TW_VIEW_GEOREFERENCE_GEOLOCATION_H

#include <gdal.h>

#include "base/status.h"
#include "view/georeference/sensor.h"

/* Start from {0}. Index 0 is for x or columns, and 1 for y or rows. */
typedef struct {
    GDALDatasetH opened[2];
    GDALRasterBandH bands[2];
    int size[2];        /* of the raster */
    int counts[2];      /* of nodes */
    double first[2];    /* the first node's position in the raster, in pixels */
    double step[2];     /* the pixels between nodes */
    bool is_separable;  /* one array has an x for each column, and the other a y for each row */
    bool is_transposed; /* of such arrays, the one for the columns holds y */
    char *crs;          /* or NULL */
} tw_geolocation;

/* Opens the arrays that `metadata` names. Close them also after a failure. */
bool tw_geolocation_open(tw_geolocation *arrays, GDALDatasetH dataset, CSLConstList metadata,
                         tw_error *error);

/* The same for arrays in a file of their own, as -to GEOLOC_ARRAY names it. */
bool tw_geolocation_open_file(tw_geolocation *arrays, GDALDatasetH dataset, const char *path,
                              tw_error *error);
void tw_geolocation_close(tw_geolocation *arrays);

/* For separable arrays: the coordinate of each column's or row's centre. Free it with VSIFree. */
double *tw_geolocation_centres(const tw_geolocation *arrays, int axis, bool is_longitude,
                               tw_error *error);

/* Reads whole rows of one array, with NaN for nodata, and with any scale and offset applied. */
bool tw_geolocation_read(const tw_geolocation *arrays, int axis, int row, int row_count,
                         double *values, tw_error *error);

#endif
