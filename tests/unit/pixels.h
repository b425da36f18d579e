/* Making and reading small rasters. */
#ifndef TESTS_PIXELS_H
#define TESTS_PIXELS_H

#include "support.h"

typedef struct {
    int width, height, bands;
    GDALDataType type;
    double geotransform[6];
    const char *crs;
    double (*value)(tw_point centre, int band);
} recipe;

#define GLOBAL_GRID(columns)                     \
    .width = (columns), .height = (columns) / 2, \
    .geotransform = {-180, 360.0 / (columns), 0, 90, 0, -360.0 / (columns)}

/* Still open. The defaults are one Float32 band in EPSG:4326. */
GDALDatasetH create_raster(const char *path, recipe wanted);

typedef struct {
    int width, height, bands, size;
    double geotransform[6];
    double *values; /* band after band, and then the mask */
} picture;

picture read_picture(const char *path);
tw_point pixel_centre(const picture *image, int index);

static inline bool is_valid(const picture *image, int index)
{
    return image->values[image->bands * image->size + index] > 0;
}

/* The two must be on one grid, with one mask. */
double greatest_difference(const char *path, const char *other_path);

#endif
