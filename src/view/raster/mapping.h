/* The way between a source raster's pixels and the target's plane. */
#ifndef TW_VIEW_RASTER_MAPPING_H
#define TW_VIEW_RASTER_MAPPING_H

#include "crs/transformation.h"
#include "geometry/projector.h"
#include "view/georeference/raster.h"

/* Threads may share one. A copy of the struct may be resized, and must not be closed. */
typedef struct {
    tw_georeference georeference;
    const tw_projection *projection; /* the source's */
    tw_transformation transformation;
    int width, height;
    double to_plane[6], to_pixels[6]; /* the affine part of the georeference, at this size */
    double turn;                      /* x repeats after this many of the source's units; or 0 */
    int period; /* the columns in one turn round the globe, if the raster has them all; else 0 */
    bool same_plane; /* the caller has found the map to be in the source's own CRS */
    bool is_rough;   /* positions cannot be interpolated between a few probes */
} tw_raster_mapping;

/* Close the mapping also after a failure. */
bool tw_raster_mapping_create(tw_raster_mapping *mapping, const tw_source *source,
                              const tw_projection *target, tw_error *error);

/* The same for a bare dataset. `name` is for messages. */
bool tw_raster_mapping_open(tw_raster_mapping *mapping, GDALDatasetH dataset, const char *name,
                            const tw_source_options *options, const tw_projection *target,
                            tw_error *error);
void tw_raster_mapping_close(tw_raster_mapping *mapping);

/* Whether `to_plane` alone takes pixels to the source's plane. */
bool tw_raster_mapping_is_affine(const tw_raster_mapping *mapping);

/* Whether x repeats, but the source's map has only the turn round x = 0. */
bool tw_raster_mapping_is_rotated(const tw_raster_mapping *mapping);

/* Covers the same ground with another number of pixels. */
void tw_raster_mapping_resize(tw_raster_mapping *mapping, int width, int height);

/* Each is a tw_mapping: from the pixels of a tw_raster_mapping to the source's plane, and back. */
void tw_raster_mapping_place(const void *mapping, size_t count, double *x, double *y);
void tw_raster_mapping_locate(const void *mapping, size_t count, double *x, double *y);

/* In place. NaN where either domain or a sensor model ends; pixels may lie outside the raster. */
void tw_map_to_pixels(const tw_raster_mapping *mapping, size_t count, double *x, double *y);
void tw_pixels_to_map(const tw_raster_mapping *mapping, size_t count, double *x, double *y);

/* To and from longitude and latitude on the target's datum. */
void tw_places_to_pixels(const tw_raster_mapping *mapping, size_t count, double *x, double *y);
void tw_pixels_to_places(const tw_raster_mapping *mapping, size_t count, double *x, double *y);

/* The size on the map of the pixel at the map's centre, or of a typical one if that is off the
 * raster or unlike the rest. 0 if no pixel was found on the map. */
double tw_natural_resolution(const tw_raster_mapping *mapping);

/* The bounds of the raster's clipped image; empty if there is none. */
bool tw_raster_footprint(const tw_raster_mapping *mapping, const tw_projector *projector,
                         tw_box *bounds, tw_error *error);

/* In pixels. A global raster may miss its edges by this much, through rounded corners. */
#define TW_GLOBAL_SLACK 0.05

/* The alpha of an opaque pixel in a band of this type. */
static inline double tw_opaque_value(GDALDataType type)
{
    if (type == GDT_UInt16 || type == GDT_Int16)
        return type == GDT_UInt16 ? 65535 : 32767;
    return 255;
}

#endif
