/* The parts of a projection. Only src/projection includes this; all else asks projection.h. */
#ifndef TW_PROJECTION_INTERNAL_H
#define TW_PROJECTION_INTERNAL_H

#include "projection/crs_copies.h"
#include "projection/definition/placement.h"
#include "projection/kernels/kernel.h"
#include "projection/projection.h"

typedef struct tw_solver tw_solver;

/* Longitudes here are degrees from Greenwich, whatever the CRS counts from. */
struct tw_projection {
    char *definition;
    char *warning;
    tw_projection_options options;

    tw_kernel kernel;
    tw_domain domain;
    tw_fold *fold;
    tw_level_set *level_set; /* NULL unless folds or overlaps were cut off */
    tw_solver *solver;
    tw_placement placement;
    tw_similarity similarity;
    bool has_mobius;
    tw_mobius mobius;

    double radius; /* of the globe, in map units */
    double radius_metres;
    double eccentricity; /* of the figure that the kernel uses */
    double period;       /* x repeats after this many map units; 0 if it does not */
    double middle;       /* the x round which it repeats */
    bool plain_geographic;
    bool geographic;             /* x and y are angles */
    bool unbounded;              /* a source whose Möbius step sends part of the map to infinity */
    const tw_triangle *triangle; /* or NULL */

    OGRSpatialReferenceH crs;  /* gives the datum; NULL means WGS 84, read as a sphere */
    tw_crs_copies *crs_copies; /* once it is built, `crs` is used only through these */
    bool crs_is_exact;         /* `crs` is this very projection */
    char *equivalent;          /* a PROJ string that is the same projection, or NULL */
    char *steps;               /* those of a PROJ pipeline that is the same projection, or NULL */

    double epoch; /* these three are its tw_coordinate_rules */
    char *operation;
    tw_height_rule heights;
};

/* An empty projection for a builder to fill in. */
tw_projection *tw_projection_allocate(tw_error *error);

#endif
