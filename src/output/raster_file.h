/* A raster destination in any format: staging it, having GDAL copy a dataset into it, and seeing
 * that it carries its CRS. */
#ifndef TW_OUTPUT_RASTER_FILE_H
#define TW_OUTPUT_RASTER_FILE_H

#include <gdal.h>

#include "output/staging.h"
#include "view/raster/grid.h"

/* What the fields point to must outlive the file. */
typedef struct {
    const char *destination;
    GDALDriverH driver;
    bool overwrite;
    CSLConstList inputs; /* the files that the job reads */
    CSLConstList creation_options;
    size_t threads;
    const tw_feedback *feedback;

    tw_grid grid;
    int band_count; /* with alpha */
    GDALDataType type;
    bool has_mask, is_rgb;
    int tile_size;
    const tw_output_crs *record; /* NULL for no CRS */
    const char *definition;      /* for the metadata; or NULL */
} tw_raster_layout;

/* Start from {0}, and do not move it while it is open. */
typedef struct {
    tw_raster_layout layout;
    tw_staging staging;
    char **options;    /* of creation, with our defaults */
    bool marks_pixels; /* what was copied has nodata, alpha or a mask */

    /* For a CRS that the driver cannot write: what stands in its place until the commit. */
    OGRSpatialReferenceH placeholder;
    tw_output_crs short_crs; /* what goes into a GeoTIFF's keys */
} tw_raster_file;

/* Close the file also after a failure. */
bool tw_raster_file_open(tw_raster_file *file, const tw_raster_layout *layout, tw_error *error);

/* The CRS that the dataset written to `staging.staged` must have; NULL for none. */
OGRSpatialReferenceH tw_raster_file_crs(const tw_raster_file *file);

/* Writes the staged file by GDAL's driver, and reports to `progress`, from 0 to 1. */
bool tw_raster_file_copy(tw_raster_file *file, GDALDatasetH source, const tw_feedback *progress,
                         tw_error *error);

/* Gives the closed staged file its real CRS, and puts it in place. */
bool tw_raster_file_commit(tw_raster_file *file, tw_error *error);

void tw_raster_file_close(tw_raster_file *file);

/* GDAL 3.6 puts a GeoTIFF's mask beside the file unless this option says otherwise. */
#define TW_INTERNAL_MASK_OPTION "GDAL_TIFF_INTERNAL_MASK"

#endif
