/* Dividing one raster job into tiles that can be warped apart, and the VRT that joins them. */
#ifndef TW_VIEW_RASTER_SPLIT_H
#define TW_VIEW_RASTER_SPLIT_H

#include "view/raster/vrt.h"

/* Start from {0}. */
typedef struct {
    tw_vrt_source *pieces; /* GeoTIFFs */
    size_t count;
    char *vrt; /* the XML */
} tw_split;

/* Plans tiles of at least `side` pixels, to be put in `folder` beside the VRT. */
bool tw_split_plan(tw_split *split, const tw_job *job, tw_target *target, const tw_sources *sources,
                   int side, const char *folder, tw_error *error);
void tw_split_free(tw_split *split);

#endif
