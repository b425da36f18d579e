/* Pixels in memory: one plane for each band, and one that says how far each pixel is there. */
#ifndef TW_VIEW_RASTER_RESAMPLE_PLANES_H
#define TW_VIEW_RASTER_RESAMPLE_PLANES_H

#include <stdint.h>

#include <gdal.h>

#include "base/status.h"

/* Scratch memory that only grows. Start from {0}. */
typedef struct {
    void *bytes;
    size_t capacity;
} tw_buffer;

/* Keeps the contents, but may move them. */
bool tw_buffer_reserve(tw_buffer *buffer, size_t size, tw_error *error);
void tw_buffer_free(tw_buffer *buffer);

/* Start from {0}. */
typedef struct {
    int width, height, band_count;
    GDALDataType type;
    size_t pixel_bytes, plane_bytes;
    uint8_t *values;
    uint16_t *coverage; /* like alpha; part of the same allocation */
    size_t capacity;
} tw_planes;

/* The contents become undefined. */
bool tw_planes_shape(tw_planes *planes, int width, int height, int band_count, GDALDataType type,
                     tw_error *error);
void tw_planes_free(tw_planes *planes);

static inline uint8_t *tw_plane(const tw_planes *planes, int band)
{
    return planes->values + (size_t)band * planes->plane_bytes;
}

static inline size_t tw_planes_size(const tw_planes *planes)
{
    return (size_t)planes->width * (size_t)planes->height;
}

/* `value` as one pixel of the planes' type. */
typedef struct {
    _Alignas(double) uint8_t bytes[16];
} tw_pixel;

tw_pixel tw_pixel_of(const tw_planes *planes, double value);

void tw_plane_fill(const tw_planes *planes, int band, const tw_pixel *value);

/* Whether a band has `value`, from tw_pixel_of, at a pixel. Any NaN matches any other. */
bool tw_planes_hold(const tw_planes *planes, int band, size_t index, const tw_pixel *value);

/* False only if no pixel with some `coverage` holds `value`. Much faster than asking of each. */
bool tw_plane_may_hold(const tw_planes *planes, int band, const tw_pixel *value,
                       const uint16_t *coverage);

/* A dataset over the same memory, with `margin` columns on the left that must not be read. */
GDALDatasetH tw_planes_dataset(const tw_planes *planes, int margin);

#endif
