/* A source's overviews. Level -1 is its full resolution, and bands count from 1. */
#ifndef TW_VIEW_RASTER_OVERVIEW_H
#define TW_VIEW_RASTER_OVERVIEW_H

#include "view/source.h"

/* NULL if the band lacks that level. */
GDALRasterBandH tw_band_at_level(GDALDatasetH dataset, int band, int level);

/* The band's mask, of the same size. NULL if the level lacks it. */
GDALRasterBandH tw_mask_at_level(GDALDatasetH dataset, int band, int level);

/* A dataset whose first `band_count` bands are those of the level, or NULL. */
GDALDatasetH tw_dataset_at_level(GDALDatasetH dataset, int band_count, int level);

/* Whether the band has a mask that is neither its own nodata nor the alpha band. */
bool tw_band_has_mask(GDALRasterBandH band);

/* By gdalwarp's rules. `text` is that of -ovr, and `shrinkage` the size of the map's pixels in the
 * source's. A level that lacks one of the source's bands or masks is not used. */
bool tw_choose_overview(const tw_source *source, const char *text, double shrinkage, int *level,
                        tw_error *error);

#endif
