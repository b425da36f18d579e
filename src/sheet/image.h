/* Cairo's pixels as files. */
#ifndef TW_SHEET_IMAGE_H
#define TW_SHEET_IMAGE_H

#include <cairo.h>

#include "output/raster_writer.h"

/* Adds to a MEM dataset a band that points at `first`. The steps are in bytes. */
void tw_add_band_over(GDALDatasetH dataset, GDALDataType type, void *first, size_t pixel_step,
                      size_t line_step);

/* A dataset of red, green and blue that points into `image`. */
GDALDatasetH tw_image_dataset(cairo_surface_t *image);

/* Neither Cairo nor GDAL records the resolution in a PNG. `name` is for messages. */
bool tw_image_write_png(cairo_surface_t *image, double dpi, const char *path, const char *name,
                        const tw_feedback *feedback, tw_error *error);

/* Fills a writer that was opened for three bands of bytes. */
bool tw_image_write_tiles(cairo_surface_t *image, tw_writer *writer, tw_error *error);

/* Makes a PDF or SVG embed the image as a JPEG. Cairo would deflate the pixels, which for relief is
 * ten times larger and slower. */
void tw_image_attach_jpeg(cairo_surface_t *image);

#endif
