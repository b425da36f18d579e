#include "view/raster/resample/planes.h"

#include <math.h>
#include <string.h>

#include <cpl_string.h>

#include "base/array.h"

bool tw_buffer_reserve(tw_buffer *buffer, size_t size, tw_error *error)
{
    if (size <= buffer->capacity)
        return true;
    const size_t capacity = size + size / 4;
    void *bytes = VSIRealloc(buffer->bytes, capacity);
    if (!bytes)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for %.0f MB of pixels",
                       ceil((double)size / 1e6));
    *buffer = (tw_buffer){bytes, capacity};
    return true;
}

void tw_buffer_free(tw_buffer *buffer)
{
    VSIFree(buffer->bytes);
    *buffer = (tw_buffer){0};
}

bool tw_planes_shape(tw_planes *planes, int width, int height, int band_count, GDALDataType type,
                     tw_error *error)
{
    const size_t size = (size_t)width * (size_t)height;
    const size_t pixel_bytes = (size_t)GDALGetDataTypeSizeBytes(type);
    const size_t value_bytes = (size * pixel_bytes * (size_t)band_count + 15) / 16 * 16;
    const size_t needed = value_bytes + size * sizeof *planes->coverage;
    if (needed > planes->capacity) {
        VSIFree(planes->values);
        planes->values = VSIMalloc(needed);
        planes->capacity = planes->values ? needed : 0;
    }
    if (!planes->values)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for %d by %d pixels", width, height);
    planes->width = width;
    planes->height = height;
    planes->band_count = band_count;
    planes->type = type;
    planes->pixel_bytes = pixel_bytes;
    planes->plane_bytes = size * pixel_bytes;
    planes->coverage = (void *)(planes->values + value_bytes);
    return true;
}

void tw_planes_free(tw_planes *planes)
{
    VSIFree(planes->values);
    *planes = (tw_planes){0};
}

tw_pixel tw_pixel_of(const tw_planes *planes, double value)
{
    tw_pixel pixel = {{0}};
    GDALCopyWords(&value, GDT_Float64, 0, pixel.bytes, planes->type, 0, 1);
    return pixel;
}

void tw_plane_fill(const tw_planes *planes, int band, const tw_pixel *value)
{
    uint8_t *plane = tw_plane(planes, band);
    const size_t size = planes->plane_bytes;
    memcpy(plane, value->bytes, planes->pixel_bytes);
    for (size_t done = planes->pixel_bytes; done < size; done *= 2)
        memcpy(plane + done, plane, tw_min_size(done, size - done));
}

static bool is_nan(GDALDataType type, const void *pixel)
{
    if (type == GDT_Float32 || type == GDT_CFloat32)
        return isnan(*(const float *)pixel);
    return (type == GDT_Float64 || type == GDT_CFloat64) && isnan(*(const double *)pixel);
}

bool tw_planes_hold(const tw_planes *planes, int band, size_t index, const tw_pixel *value)
{
    const uint8_t *pixel = tw_plane(planes, band) + index * planes->pixel_bytes;
    return (*pixel == value->bytes[0] && memcmp(pixel, value->bytes, planes->pixel_bytes) == 0) ||
           (is_nan(planes->type, value->bytes) && is_nan(planes->type, pixel));
}

static inline uint32_t first_bytes(const uint8_t *pixel, size_t size)
{
    uint16_t two = 0;
    uint32_t four = 0;
    if (size == 1)
        return *pixel;
    if (size == 2) {
        memcpy(&two, pixel, sizeof two);
        return two;
    }
    memcpy(&four, pixel, sizeof four);
    return four;
}

/* Compares the first `size` bytes of each pixel. With constant sizes, this runs on vectors. */
static inline bool starts_alike(const uint8_t *pixels, size_t size, size_t stride, size_t count,
                                const tw_pixel *value, const uint16_t *coverage)
{
    const uint32_t wanted = first_bytes(value->bytes, size);
    uint32_t found = 0;
    for (size_t i = 0; i < count; i++)
        found |= (first_bytes(pixels + i * stride, size) == wanted) & (coverage[i] != 0);
    return found;
}

bool tw_plane_may_hold(const tw_planes *planes, int band, const tw_pixel *value,
                       const uint16_t *coverage)
{
    const uint8_t *pixels = tw_plane(planes, band);
    const size_t count = tw_planes_size(planes);
    if (is_nan(planes->type, value->bytes))
        return true;
    if (planes->pixel_bytes == 1)
        return starts_alike(pixels, 1, 1, count, value, coverage);
    if (planes->pixel_bytes == 2)
        return starts_alike(pixels, 2, 2, count, value, coverage);
    if (planes->pixel_bytes == 4)
        return starts_alike(pixels, 4, 4, count, value, coverage);
    return starts_alike(pixels, 4, planes->pixel_bytes, count, value, coverage);
}

static void add_band(GDALDatasetH dataset, GDALDataType type, const void *values, int width,
                     int margin)
{
    const size_t bytes = (size_t)GDALGetDataTypeSizeBytes(type);
    char pointer[64], stride[64];
    CPLsnprintf(pointer, sizeof pointer, "DATAPOINTER=%llu",
                (unsigned long long)((uintptr_t)values - (size_t)margin * bytes));
    CPLsnprintf(stride, sizeof stride, "LINEOFFSET=%llu", (unsigned long long)width * bytes);
    GDALAddBand(dataset, type, (char *[]){pointer, stride, NULL});
}

GDALDatasetH tw_planes_dataset(const tw_planes *planes, int margin)
{
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("MEM"), "", planes->width + margin,
                                      planes->height, 0, planes->type, NULL);
    for (int band = 0; dataset && band < planes->band_count; band++)
        add_band(dataset, planes->type, tw_plane(planes, band), planes->width, margin);
    if (dataset)
        add_band(dataset, GDT_UInt16, planes->coverage, planes->width, margin);
    return dataset;
}
