/* The bands of a warped raster, and how it marks the pixels that have no value. */
#ifndef TW_VIEW_RASTER_BANDS_H
#define TW_VIEW_RASTER_BANDS_H

#include "view/raster/render.h"

typedef struct {
    int count; /* without alpha */
    GDALDataType type, working_type;
    double *nodata;      /* for each band, or NULL */
    double *background;  /* for each band */
    bool own_background; /* it is not what a new file holds */
    bool has_alpha, has_mask;
} tw_bands;

bool tw_parse_data_type(const char *name, GDALDataType *type, tw_error *error);

/* Free the bands also after a failure. */
bool tw_bands_choose(tw_bands *bands, const tw_warp_plan *plan, GDALDriverH driver,
                     tw_error *error);
void tw_bands_free(tw_bands *bands);

/* Gives `to` the nodata values, and the metadata, names, units and palettes of the first source. */
void tw_bands_describe(const tw_bands *bands, const tw_warp_plan *plan, GDALDatasetH to);

/* Turns a painted tile into what is written: `scratch` gets the bands in the output's type, and
 * then the alpha or the mask. */
bool tw_bands_finish_tile(const tw_bands *bands, tw_tile *tile, tw_error *error);

#endif
