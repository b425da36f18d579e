#include "view/raster/resample/validity.h"

#include <float.h>
#include <string.h>

#include "view/raster/resample/loops.h"
#include "view/raster/resample/pixel_lanes.h"

/* GDAL takes a floating-point value for nodata if they differ by less than this share of their
 * sum. */
static const float NODATA_ROUNDING = 2 * FLT_EPSILON;

/* Only the real part of a complex pixel counts, so `step` is then 2. */
#define DEFINE_MARK_REALS(name, type, magnitude)                                         \
    PIXEL_INLINE void name(const void *plane, size_t step, size_t count, type nodata,    \
                           uint8_t *restrict valid)                                      \
    {                                                                                    \
        const type *values = plane;                                                      \
        for (size_t i = 0; isnan(nodata) && i < count; i++)                              \
            valid[i] = (uint8_t)!isnan(values[i * step]);                                \
        for (size_t i = 0; !isnan(nodata) && i < count; i++) {                           \
            const type value = values[i * step];                                         \
            const bool near =                                                            \
                magnitude(value - nodata) < NODATA_ROUNDING * magnitude(value + nodata); \
            valid[i] = !((value == nodata) | near);                                      \
        }                                                                                \
    }

DEFINE_MARK_REALS(mark_floats, float, fabsf)
DEFINE_MARK_REALS(mark_doubles, double, fabs)

#define DEFINE_MARK_INTEGERS(name, type)                                                        \
    PIXEL_INLINE void name(const void *plane, size_t step, size_t count, const tw_pixel *pixel, \
                           uint8_t *restrict valid)                                             \
    {                                                                                           \
        const type *values = plane;                                                             \
        type nodata;                                                                            \
        memcpy(&nodata, pixel->bytes, sizeof nodata);                                           \
        for (size_t i = 0; i < count; i++)                                                      \
            valid[i] = values[i * step] != nodata;                                              \
    }

DEFINE_MARK_INTEGERS(mark_8_bits, uint8_t)
DEFINE_MARK_INTEGERS(mark_16_bits, uint16_t)
DEFINE_MARK_INTEGERS(mark_32_bits, uint32_t)
DEFINE_MARK_INTEGERS(mark_64_bits, uint64_t)

PIXEL_INLINE void mark_nodata(const tw_window *window, int band, size_t step, uint8_t *valid)
{
    const tw_planes *planes = &window->planes;
    const void *plane = tw_plane(planes, band);
    const size_t count = tw_planes_size(planes);
    const GDALDataType type = GDALGetNonComplexDataType(planes->type);
    const tw_pixel *pixel = &window->nodata_pixels[band];
    const size_t bytes = planes->pixel_bytes / step;
    if (type == GDT_Float32)
        mark_floats(plane, step, count, (float)window->nodata[band], valid);
    else if (type == GDT_Float64)
        mark_doubles(plane, step, count, window->nodata[band], valid);
    else if (bytes == 1)
        mark_8_bits(plane, step, count, pixel, valid);
    else if (bytes == 2)
        mark_16_bits(plane, step, count, pixel, valid);
    else if (bytes == 4)
        mark_32_bits(plane, step, count, pixel, valid);
    else
        mark_64_bits(plane, step, count, pixel, valid);
}

static void intersect(uint8_t *restrict valid, const uint8_t *other, size_t count)
{
    for (size_t i = 0; i < count; i++)
        valid[i] &= other[i];
}

static void unite(uint8_t *restrict valid, const uint8_t *other, size_t count)
{
    for (size_t i = 0; i < count; i++)
        valid[i] |= other[i];
}

/* Returns whether some pixel is translucent. */
static bool intersect_coverage(uint8_t *restrict valid, const uint16_t *coverage, uint16_t opaque,
                               size_t count)
{
    uint8_t translucent = 0;
    for (size_t i = 0; i < count; i++) {
        valid[i] &= coverage[i] > 0;
        translucent |= (coverage[i] > 0) & (coverage[i] < opaque);
    }
    return translucent;
}

static void mark_band(const tw_window *window, int band, uint8_t *valid)
{
    const tw_planes *planes = &window->planes;
    if (!window->has_nodata)
        memset(valid, 1, tw_planes_size(planes));
    else if (GDALDataTypeIsComplex(planes->type))
        mark_nodata(window, band, 2, valid);
    else
        mark_nodata(window, band, 1, valid);
}

bool TW_ON_PATH(tw_validity_find)(tw_validity *validity, const tw_window *window,
                                  const tw_input *input, tw_error *error)
{
    const tw_planes *planes = &window->planes;
    const size_t size = tw_planes_size(planes);
    *validity = (tw_validity){.storage = validity->storage, .plane_size = size};
    if (!window->has_nodata && !window->has_coverage)
        return true;
    const bool by_band = planes->band_count > 1 && window->has_nodata;
    const size_t own_planes = by_band ? (size_t)planes->band_count : 0;
    if (!tw_buffer_reserve(&validity->storage, (1 + own_planes) * size, error))
        return false;
    uint8_t *any = validity->storage.bytes;
    uint8_t *bands = any + size;
    if (by_band)
        memset(any, 0, size);
    else
        mark_band(window, 0, any);
    for (size_t band = 0; band < own_planes; band++) {
        mark_band(window, (int)band, bands + band * size);
        unite(any, bands + band * size, size);
    }
    if (window->has_coverage)
        validity->translucent =
            intersect_coverage(any, planes->coverage, (uint16_t)input->opaque, size);

    validity->is_empty = !memchr(any, 1, size);
    const bool apart = by_band && !window->unified;
    for (size_t band = 0; apart && window->has_coverage && band < own_planes; band++)
        intersect(bands + band * size, any, size);
    if (!memchr(any, 0, apart ? (1 + own_planes) * size : size))
        return true;
    validity->any = any;
    validity->bands = apart ? bands : NULL;
    return true;
}
