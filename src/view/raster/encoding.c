#include "view/raster/encoding.h"

#include <math.h>

#include "base/array.h"

enum {
    BATCH = 1024
};

tw_band_encoding tw_band_encoding_read(GDALRasterBandH band)
{
    const tw_scaling stored = {GDALGetRasterScale(band, NULL), GDALGetRasterOffset(band, NULL)};
    tw_band_encoding encoding = {.type = GDALGetRasterDataType(band),
                                 .nodata = tw_band_nodata(band),
                                 .stored = stored,
                                 .scaling = stored};
    const char *pixel_type = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
    encoding.is_signed_byte =
        encoding.type == GDT_Byte && pixel_type && EQUAL(pixel_type, "SIGNEDBYTE");
    if (!encoding.is_signed_byte)
        return encoding;
    encoding.type = GDT_Int16;
    /* Files state such a nodata value with or without its sign. */
    const double nodata = tw_value_real(encoding.nodata);
    if (nodata > INT8_MAX && nodata <= UINT8_MAX)
        encoding.nodata = tw_value_of(nodata - (UINT8_MAX + 1));
    return encoding;
}

bool tw_band_uses_nodata(const tw_band_encoding *band)
{
    return tw_value_exists(band->nodata) && tw_value_fits(band->nodata, band->type);
}

bool tw_band_is_rescaled(const tw_band_encoding *band)
{
    return band->stored.scale != band->scaling.scale || band->stored.offset != band->scaling.offset;
}

tw_scaling tw_band_rescaling(const tw_band_encoding *band)
{
    if (!tw_band_is_rescaled(band))
        return (tw_scaling){1, 0};
    return (tw_scaling){band->stored.scale / band->scaling.scale,
                        (band->stored.offset - band->scaling.offset) / band->scaling.scale};
}

/* Subtracts 256 from values above `greatest`, and then applies `change`. */
static void change_values(const tw_planes *planes, int index, double greatest, tw_scaling change)
{
    const int bytes = (int)planes->pixel_bytes;
    const size_t size = tw_planes_size(planes);
    for (size_t start = 0; start < size; start += BATCH) {
        const int count = (int)tw_min_size(BATCH, size - start);
        uint8_t *pixels = tw_plane(planes, index) + start * planes->pixel_bytes;
        double values[BATCH][2];
        GDALCopyWords(pixels, planes->type, bytes, values, GDT_CFloat64, sizeof *values, count);
        for (int i = 0; i < count; i++) {
            const double real = values[i][0] - (values[i][0] > greatest ? UINT8_MAX + 1 : 0);
            values[i][0] = real * change.scale + change.offset;
            values[i][1] *= change.scale;
        }
        GDALCopyWords(values, GDT_CFloat64, sizeof *values, pixels, planes->type, bytes, count);
    }
}

void tw_band_restore_sign(const tw_band_encoding *band, const tw_planes *planes, int index)
{
    if (band->is_signed_byte)
        change_values(planes, index, INT8_MAX, (tw_scaling){1, 0});
}

void tw_band_mask_nodata(const tw_band_encoding *band, const tw_planes *planes, int index,
                         uint8_t *mask)
{
    if (!tw_band_uses_nodata(band))
        return;
    const tw_pixel nodata = tw_value_pixel(tw_value_fitted(band->nodata, band->type), planes->type);
    for (size_t i = 0; i < tw_planes_size(planes); i++)
        if (tw_planes_hold(planes, index, i, &nodata))
            mask[i] = 0;
}

void tw_band_rescale(const tw_band_encoding *band, const tw_planes *planes, int index)
{
    if (tw_band_is_rescaled(band))
        change_values(planes, index, INFINITY, tw_band_rescaling(band));
}
