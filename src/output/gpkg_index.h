/* The spatial index of a new GeoPackage layer, built once all its features are written. */
#ifndef TW_OUTPUT_GPKG_INDEX_H
#define TW_OUTPUT_GPKG_INDEX_H

#include <gdal.h>
#include <ogr_api.h>

#include "base/status.h"
#include "output/rtree.h"

/* Start from {0}. */
typedef struct {
    bool is_deferred;   /* the layer was created without its index */
    bool is_incomplete; /* there were too many entries to keep, so GDAL builds it */
    tw_rtree_entry *entries;
    size_t count;
} tw_gpkg_index;

/* For a feature that has just been stored. Does nothing unless the index is deferred. */
void tw_gpkg_index_add(tw_gpkg_index *index, OGRFeatureH feature);

bool tw_gpkg_index_build(tw_gpkg_index *index, GDALDatasetH dataset, OGRLayerH layer,
                         tw_error *error);
void tw_gpkg_index_free(tw_gpkg_index *index);

#endif
