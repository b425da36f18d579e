/* A copy of a CRS for each thread. GDAL changes a CRS when it is only asked a question, so no two
 * threads may use one. */
#ifndef TW_PROJECTION_CRS_COPIES_H
#define TW_PROJECTION_CRS_COPIES_H

#include <ogr_srs_api.h>

typedef struct tw_crs_copies tw_crs_copies;

/* `crs` must outlive the copies. */
tw_crs_copies *tw_crs_copies_create(OGRSpatialReferenceH crs);
void tw_crs_copies_destroy(tw_crs_copies *copies);

/* The calling thread's copy, which lasts as long as `copies`. */
OGRSpatialReferenceH tw_crs_copies_get(tw_crs_copies *copies);

void tw_crs_copies_set_epoch(tw_crs_copies *copies, double epoch);

#endif
