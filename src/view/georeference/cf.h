/* What a file in the Climate and Forecast conventions says about its grid, and GDAL passes over. */
#ifndef TW_VIEW_GEOREFERENCE_CF_H
#define TW_VIEW_GEOREFERENCE_CF_H

#include <gdal.h>

/* Index 0 is for the raster's columns, and 1 for its rows. */
typedef struct {
    bool has_coordinates; /* of any kind, usable or not */
    double *centres[2];   /* of each column and row, in the raster's order; or NULL */
    int longitude;        /* which of them is true longitude, the other being latitude; or -1 */
    char **geolocation;   /* GDAL's metadata for two-dimensional coordinates; or NULL */
} tw_cf_grid;

/* It finds nothing in a dataset that is not netCDF. */
void tw_cf_grid_read(tw_cf_grid *grid, GDALDatasetH dataset);
void tw_cf_grid_free(tw_cf_grid *grid);

/* The name of the variable that describes the raster's projection, or NULL. */
const char *tw_cf_grid_mapping(GDALDatasetH dataset);

/* A new PROJ string if that describes a rotated pole, and otherwise NULL. */
char *tw_cf_rotated_pole(GDALDatasetH dataset);

#endif
