/* What the rest of the library knows about a projection. */
#ifndef TW_PROJECTION_PROJECTION_H
#define TW_PROJECTION_PROJECTION_H

#include <ogr_srs_api.h>

#include <triwarp/projection.h>

#include "projection/definition/placement.h"
#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"
#include "projection/kernels/mobius.h"

typedef struct tw_solver tw_solver;

typedef enum {
    TW_ROLE_TARGET,
    TW_ROLE_SOURCE, /* limits are as wide as the formulas allow, so that no data is lost */
    TW_ROLE_SKETCH  /* quick to build, for trying many: folds are not cut off */
} tw_role;

typedef struct {
    tw_role role;
    double radius; /* degrees round the centre; 0 for the default */
} tw_projection_options;

/* Longitudes here are degrees from Greenwich, whatever the CRS counts from. */
struct tw_projection {
    char *definition;
    char *warning;
    tw_projection_options options;

    tw_kernel kernel;
    tw_domain domain;
    tw_fold *fold;
    tw_solver *solver;
    tw_placement placement;
    tw_similarity similarity;
    bool has_mobius;
    tw_mobius mobius;

    double radius; /* of the globe, in map units */
    double radius_metres;
    double eccentricity;         /* of the figure that the kernel uses */
    double period;               /* x repeats after this many map units; 0 if it does not */
    bool geographic;             /* x and y are angles */
    bool unbounded;              /* a source whose Möbius step sends part of the map to infinity */
    const tw_triangle *triangle; /* or NULL */

    OGRSpatialReferenceH crs; /* gives the datum; NULL means WGS 84, read as a sphere */
    bool crs_is_exact;        /* `crs` is this very projection */
    char *equivalent;         /* a PROJ string that is the same projection, or NULL */
};

tw_projection *tw_projection_open(const char *definition, tw_projection_options options,
                                  tw_error *error);

/* Recognises the CRSs that triwarp writes, and then uses their exact definitions. */
tw_projection *tw_projection_from_crs(OGRSpatialReferenceH crs, tw_projection_options options,
                                      tw_error *error);

/* Whether `text` is a canonical string that only triwarp can read. */
bool tw_is_own_definition(const char *text);

/* tw_forward without the test of the domain, for longitudes within its chart. */
void tw_forward_unchecked(const tw_projection *projection, size_t count, double *x, double *y);

/* tw_inverse, with longitudes left in the domain's chart. */
void tw_inverse_to_chart(const tw_projection *projection, size_t count, double *x, double *y);

/* How far each of up to TW_CHUNK spokes (see tw_domain_spoke) runs inside the domain. */
void tw_spoke_reaches(const tw_projection *projection, size_t count, const double *turn,
                      double *reach);

/* The image of the domain's centre. */
tw_point tw_projection_centre(const tw_projection *projection);

/* The length on the map of one metre, where the scale is true. */
static inline double tw_units_per_metre(const tw_projection *projection)
{
    return projection->radius / projection->radius_metres;
}

#endif
