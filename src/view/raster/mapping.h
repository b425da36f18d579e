/* The way between a source raster's pixels and the target's plane. */
#ifndef TW_VIEW_RASTER_MAPPING_H
#define TW_VIEW_RASTER_MAPPING_H

#include "crs/transformation.h"
#include "geometry/projector.h"
#include "view/source.h"

/* Threads may share one. */
typedef struct {
    tw_projection *projection;
    tw_transformation transformation;
    int width, height;
    double to_plane[6], to_pixels[6];
    int period; /* the columns in one turn round the globe, if the raster has them all; else 0 */
} tw_raster_mapping;

/* `name` is for messages. Close the mapping also after a failure. */
bool tw_raster_mapping_open(tw_raster_mapping *mapping, GDALDatasetH dataset, const char *name,
                            const tw_source_options *options, const tw_projection *target,
                            tw_error *error);
void tw_raster_mapping_close(tw_raster_mapping *mapping);

/* Covers the same ground with another number of pixels. */
void tw_raster_mapping_resize(tw_raster_mapping *mapping, int width, int height);

/* A tw_mapping from the source's plane to the pixels of a tw_raster_mapping. */
void tw_raster_mapping_locate(const void *mapping, size_t count, double *x, double *y);

/* In place. NaN where either domain ends; pixels may lie outside the raster. */
void tw_map_to_pixels(const tw_raster_mapping *mapping, size_t count, double *x, double *y);
void tw_pixels_to_map(const tw_raster_mapping *mapping, size_t count, double *x, double *y);

/* The size on the map of a pixel at the map's centre, or else at the raster's. 0 if no pixel was
 * found on the map. */
double tw_natural_resolution(const tw_raster_mapping *mapping);

/* The bounds of the raster's clipped image; empty if there is none. */
bool tw_raster_footprint(const tw_raster_mapping *mapping, const tw_projector *projector,
                         tw_box *bounds, tw_error *error);

/* The alpha of an opaque pixel in a band of this type. */
static inline double tw_opaque_value(GDALDataType type)
{
    if (type == GDT_UInt16 || type == GDT_Int16)
        return type == GDT_UInt16 ? 65535 : 32767;
    return 255;
}

#endif
