#include "view/raster/value.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include <cpl_conv.h>
#include <cpl_string.h>

/* Below this, a double tells every whole number from its neighbours. */
static const int64_t EXACT_LIMIT = INT64_C(1) << 53;

static tw_value of_unsigned(uint64_t whole)
{
    return whole < (uint64_t)EXACT_LIMIT ? tw_value_of((double)whole)
                                         : (tw_value){GDT_UInt64, {.whole = whole}};
}

static tw_value of_signed(int64_t whole)
{
    if (whole >= 0)
        return of_unsigned((uint64_t)whole);
    return whole > -EXACT_LIMIT ? tw_value_of((double)whole)
                                : (tw_value){GDT_Int64, {.signed_whole = whole}};
}

double tw_value_real(tw_value value)
{
    if (value.type == GDT_Int64)
        return (double)value.as.signed_whole;
    return value.type == GDT_UInt64 ? (double)value.as.whole : value.as.real;
}

bool tw_values_same(tw_value a, tw_value b)
{
    if (a.type == b.type && a.type != GDT_Float64)
        return a.as.whole == b.as.whole;
    return tw_value_exists(a) == tw_value_exists(b) &&
           (tw_value_real(a) == tw_value_real(b) ||
            (isnan(tw_value_real(a)) && isnan(tw_value_real(b))));
}

/* GDAL 3.6 overflows at the ends of the 64-bit types. */
static tw_value fit_64_bits(tw_value value, bool is_signed)
{
    const double real = round(tw_value_real(value));
    if (real < 0 && !is_signed)
        return tw_value_of(0);
    if (value.type == GDT_Float64 && real < 0)
        return of_signed(real > -0x1p63 ? (int64_t)real : INT64_MIN);
    if (value.type == GDT_Float64)
        value = of_unsigned(real < 0x1p64 ? (uint64_t)real : UINT64_MAX);
    return is_signed && value.type == GDT_UInt64 && value.as.whole > INT64_MAX
               ? of_signed(INT64_MAX)
               : value;
}

tw_value tw_value_fitted(tw_value value, GDALDataType type)
{
    const double real = tw_value_real(value);
    if (!isfinite(real) && GDALDataTypeIsFloating(type))
        return value;
    if (isnan(real))
        return tw_value_of(0);
    if (type == GDT_Int64 || type == GDT_UInt64)
        return fit_64_bits(value, type == GDT_Int64);
    return tw_value_of(
        GDALAdjustValueToDataType(GDALGetNonComplexDataType(type), real, NULL, NULL));
}

tw_pixel tw_value_pixel(tw_value value, GDALDataType type)
{
    const tw_value fitted = tw_value_fitted(value, type);
    tw_pixel pixel = {{0}};
    if (fitted.type == GDT_Float64)
        GDALCopyWords(&fitted.as.real, GDT_Float64, 0, pixel.bytes, type, 0, 1);
    else
        memcpy(pixel.bytes, &fitted.as.whole, sizeof fitted.as.whole);
    return pixel;
}

bool tw_value_fits(tw_value value, GDALDataType type)
{
    return GDALDataTypeIsFloating(type) || tw_values_same(value, tw_value_fitted(value, type));
}

tw_value tw_value_beside(tw_value value, GDALDataType type)
{
    const double real = tw_value_real(value);
    if (type == GDT_Float32 || type == GDT_CFloat32)
        return tw_value_of(nextafterf((float)real, real > 0 ? 0 : FLT_MAX));
    if (GDALDataTypeIsFloating(type))
        return tw_value_of(nextafter(real, real > 0 ? 0 : DBL_MAX));
    if (value.type == GDT_UInt64)
        return of_unsigned(value.as.whole - 1);
    if (value.type == GDT_Int64)
        return of_signed(value.as.signed_whole + (value.as.signed_whole == INT64_MIN ? 1 : -1));
    return tw_value_of(tw_value_fits(tw_value_of(real - 1), type) ? real - 1 : real + 1);
}

tw_value tw_band_nodata(GDALRasterBandH band)
{
    const GDALDataType type = GDALGetRasterDataType(band);
    int exists = FALSE;
    tw_value value;
    if (type == GDT_Int64)
        value = of_signed(GDALGetRasterNoDataValueAsInt64(band, &exists));
    else if (type == GDT_UInt64)
        value = of_unsigned(GDALGetRasterNoDataValueAsUInt64(band, &exists));
    else
        value = tw_value_of(GDALGetRasterNoDataValue(band, &exists));
    return exists ? value : (tw_value){0};
}

/* A GeoTIFF would record a large double in a form that reads back wrongly for these types. */
void tw_band_set_nodata(GDALRasterBandH band, tw_value value)
{
    const GDALDataType type = GDALGetRasterDataType(band);
    tw_value exact = {type, {0}};
    memcpy(&exact.as, tw_value_pixel(value, type).bytes, sizeof exact.as);
    if (type == GDT_Int64)
        GDALSetRasterNoDataValueAsInt64(band, exact.as.signed_whole);
    else if (type == GDT_UInt64)
        GDALSetRasterNoDataValueAsUInt64(band, exact.as.whole);
    else
        GDALSetRasterNoDataValue(band, tw_value_real(value));
}

/* No value if the word is no number. */
static tw_value parse_value(const char *word)
{
    if (EQUAL(word, "nan"))
        return tw_value_of(NAN);
    char *end = NULL;
    errno = 0;
    const tw_value whole =
        *word == '-' ? of_signed(strtoll(word, &end, 10)) : of_unsigned(strtoull(word, &end, 10));
    if (end > word && !*end && errno == 0)
        return whole;
    const double real = CPLStrtod(word, &end);
    return end > word && !*end ? tw_value_of(real) : (tw_value){0};
}

bool tw_parse_band_values(const char *option, const char *text, int band_count, tw_value **values,
                          tw_error *error)
{
    *values = NULL;
    if (EQUAL(text, "None"))
        return true;
    char **words = CSLTokenizeString2(text, " ,", 0);
    const int count = CSLCount(words);
    bool ok = count == 1 || count == band_count || count == band_count + 1;
    *values = CPLCalloc((size_t)band_count, sizeof **values);
    for (int band = 0; ok && band < band_count; band++) {
        (*values)[band] = parse_value(words[band < count ? band : 0]);
        ok = tw_value_exists((*values)[band]);
    }
    CSLDestroy(words);
    /* "0,5" for one band is more likely a decimal comma than a value for an alpha band. */
    if (ok && (band_count > 1 || count == 1 || !strchr(text, ',')))
        return true;
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "%s '%s' is not None, one number, or one for each of %d bands", option, text,
                   band_count);
}
