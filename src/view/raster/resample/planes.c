#include "view/raster/resample/planes.h"

#include <math.h>
#include <string.h>

#include <cpl_string.h>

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
    *planes = (tw_planes){width,           height,
                          band_count,      type,
                          pixel_bytes,     size * pixel_bytes,
                          planes->values,  (void *)(planes->values + value_bytes),
                          planes->capacity};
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
