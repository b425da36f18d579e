/* How a source's bands store their values, and mark those that are missing. */
#ifndef TW_VIEW_RASTER_ENCODING_H
#define TW_VIEW_RASTER_ENCODING_H

#include "view/raster/value.h"

/* What a stored value means: value * scale + offset. */
typedef struct {
    double scale, offset;
} tw_scaling;

typedef struct {
    GDALDataType type;   /* it holds the values; Int16 for signed bytes */
    bool is_signed_byte; /* before version 3.7, GDAL reads these as unsigned */
    bool has_own_mask;
    tw_value nodata;    /* as declared, so the type may not hold it */
    tw_scaling stored;  /* the file's */
    tw_scaling scaling; /* that of the values in a window, and on the map */
} tw_band_encoding;

/* All but `has_own_mask`. */
tw_band_encoding tw_band_encoding_read(GDALRasterBandH band);

/* Whether some pixel can have the nodata value. */
bool tw_band_uses_nodata(const tw_band_encoding *band);

bool tw_band_is_rescaled(const tw_band_encoding *band);

/* From the stored values to those of a window. */
tw_scaling tw_band_rescaling(const tw_band_encoding *band);

/* These three decode a plane as GDAL read it, in this order. Each may have nothing to do. */
void tw_band_restore_sign(const tw_band_encoding *band, const tw_planes *planes, int index);
void tw_band_mask_nodata(const tw_band_encoding *band, const tw_planes *planes, int index,
                         uint8_t *mask);
void tw_band_rescale(const tw_band_encoding *band, const tw_planes *planes, int index);

#endif
