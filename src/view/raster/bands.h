/* The bands of a warped raster, and how it marks the pixels that have no value. */
#ifndef TW_VIEW_RASTER_BANDS_H
#define TW_VIEW_RASTER_BANDS_H

#include "view/raster/render.h"

/* Each array has an entry for each band. */
typedef struct {
    int count; /* without alpha */
    GDALDataType type, working_type;
    bool has_alpha, has_mask;
    tw_value *nodata; /* or NULL */

    double *background;          /* what a tile holds before it is painted */
    tw_pixel *background_pixels; /* the same in the working type, which is exact for 64 bits */
    tw_pixel *blank_pixels;      /* what the output holds where there is no value */
    bool own_background;         /* that is not what a new file holds */

    bool is_picture;    /* a pixel reads as nodata only if all its bands do */
    bool has_band_gaps; /* one band of a pixel may lack a value while another has one */
    const tw_warp_plan *plan;
} tw_bands;

bool tw_parse_data_type(const char *name, GDALDataType *type, tw_error *error);

/* `driver` is the output's, or NULL for a view. The plan must outlive the bands. Free them also
 * after a failure. */
bool tw_bands_choose(tw_bands *bands, const tw_warp_plan *plan, GDALDriverH driver,
                     tw_error *error);
void tw_bands_free(tw_bands *bands);

/* Gives `to` the nodata values, and the metadata, names, units and palettes of the sources. */
void tw_bands_describe(const tw_bands *bands, const tw_warp_plan *plan, GDALDatasetH to);

/* Turns a painted tile, which it may change, into what is written: `out` gets the bands in the
 * output's type, and then the alpha or the mask. `patch` is the tile's place in `grid`. */
bool tw_bands_finish(const tw_bands *bands, const tw_grid *grid, tw_patch patch,
                     const tw_planes *painted, tw_planes *out, tw_error *error);

#endif
