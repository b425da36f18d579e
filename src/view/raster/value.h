/* A band's value, such as its nodata. A double cannot hold every 64-bit integer, and this can. */
#ifndef TW_VIEW_RASTER_VALUE_H
#define TW_VIEW_RASTER_VALUE_H

#include "view/raster/resample/planes.h"

/* {0} is no value. */
typedef struct {
    GDALDataType type; /* Float64, unless only Int64 or UInt64 is exact */
    union {
        double real;
        int64_t signed_whole;
        uint64_t whole;
    } as;
} tw_value;

static inline tw_value tw_value_of(double real)
{
    return (tw_value){GDT_Float64, {.real = real}};
}

static inline bool tw_value_exists(tw_value value)
{
    return value.type != GDT_Unknown;
}

double tw_value_real(tw_value value);

/* NaN is the same as NaN. */
bool tw_values_same(tw_value a, tw_value b);

/* The nearest value of a type, and that as a pixel. In an integer type, NaN becomes 0. */
tw_value tw_value_fitted(tw_value value, GDALDataType type);
tw_pixel tw_value_pixel(tw_value value, GDALDataType type);

/* Whether the type holds it; a floating-point one may round it. */
bool tw_value_fits(tw_value value, GDALDataType type);

/* The next value of the type, as gdalwarp chooses it for a pixel that would read as nodata. */
tw_value tw_value_beside(tw_value value, GDALDataType type);

tw_value tw_band_nodata(GDALRasterBandH band);
void tw_band_set_nodata(GDALRasterBandH band, tw_value value);

/* Reads "None", one value, or one for each band. `*values` becomes NULL or a new array. */
bool tw_parse_band_values(const char *option, const char *text, int band_count, tw_value **values,
                          tw_error *error);

#endif
