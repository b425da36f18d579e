/* A VRT that shows a warped raster, whose pixels are in other datasets. */
#ifndef TW_VIEW_RASTER_VRT_H
#define TW_VIEW_RASTER_VRT_H

#include "view/raster/warped.h"

/* A dataset with the raster's bands. It need not exist yet. */
typedef struct {
    tw_patch patch; /* the pixels of the raster that it holds */
    char *name;
    bool is_relative; /* the name counts from the VRT's folder */
} tw_vrt_source;

/* The XML, which the caller frees. */
char *tw_vrt_text(const tw_warped_raster *raster, const tw_vrt_source *sources, size_t count);

#endif
