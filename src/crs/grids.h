/* Finding out that PROJ lacks a grid. By itself it then fails at every point, or does nothing. */
#ifndef TW_CRS_GRIDS_H
#define TW_CRS_GRIDS_H

#include <stdbool.h>

#include <ogr_srs_api.h>

typedef struct {
    bool is_exact;     /* PROJ can run an operation that is more than a guess about heights */
    char missing[256]; /* if not, a grid that would let it; empty if it knows of none */
} tw_grid_status;

tw_grid_status tw_grid_status_between(OGRSpatialReferenceH from, OGRSpatialReferenceH to);

/* The same for a PROJ string. */
tw_grid_status tw_grid_status_of(const char *operation);

/* What to tell the user about a grid that is missing. */
#define TW_MISSING_GRID \
    "the grid %s is not installed; fetch it with projsync, or put it in PROJ_DATA"

#endif
