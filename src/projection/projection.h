/* What the rest of the library knows about a projection. */
#ifndef TW_PROJECTION_PROJECTION_H
#define TW_PROJECTION_PROJECTION_H

#include <ogr_srs_api.h>

#include <triwarp/projection.h>

#include "projection/domain/domain.h"
#include "projection/kernels/kernel.h"
#include "projection/kernels/mobius.h"

/* The default radius of the globe, in metres. */
#define TW_EARTH_RADIUS 6371000.0

typedef enum {
    TW_ROLE_TARGET,
    TW_ROLE_SOURCE, /* limits are as wide as the formulas allow, so that no data is lost */
    TW_ROLE_SKETCH  /* quick to build, for trying many: folds are not cut off */
} tw_role;

typedef struct {
    tw_role role;
    double radius; /* degrees round the centre; 0 for the default */
} tw_projection_options;

typedef enum {
    TW_HEIGHTS_BY_CRS, /* converted if a CRS has a vertical axis */
    TW_HEIGHTS_CONVERT,
    TW_HEIGHTS_KEEP
} tw_height_rule;

/* What a CRS leaves open about taking its coordinates to another. */
typedef struct {
    double epoch;          /* the decimal year in which they held; 0 if unknown */
    const char *operation; /* to run instead of the one that PROJ would choose, or NULL */
    tw_height_rule heights;
} tw_coordinate_rules;

tw_projection *tw_projection_open(const char *definition, tw_projection_options options,
                                  tw_error *error);

/* Recognises the CRSs that triwarp writes, and then uses their exact definitions. Keeps the CRS's
 * epoch; and for a source its order of axes, so make that traditional in a CRS of your own. */
tw_projection *tw_projection_from_crs(OGRSpatialReferenceH crs, tw_projection_options options,
                                      tw_error *error);

/* The same map with other options. It keeps the CRS and the rules. */
tw_projection *tw_projection_copy(const tw_projection *projection, tw_projection_options options,
                                  tw_error *error);

tw_coordinate_rules tw_projection_rules(const tw_projection *projection);

/* Copies the operation. Only for a projection that is not yet in use. */
void tw_projection_set_rules(tw_projection *projection, tw_coordinate_rules rules);

/* Whether `text` is a canonical string that only triwarp can read. */
bool tw_is_own_definition(const char *text);

/* tw_forward without the test of the domain, for longitudes within its chart. */
void tw_forward_unchecked(const tw_projection *projection, size_t count, double *x, double *y);

/* tw_inverse, with longitudes left in the domain's chart. */
void tw_inverse_to_chart(const tw_projection *projection, size_t count, double *x, double *y);

/* The same, for data: a cylindrical map may run past its edge, and plain longitudes and latitudes
 * keep their turn round the globe and are not checked. */
void tw_unproject_points(const tw_projection *projection, size_t count, double *x, double *y);

/* The same, but a point up to `slack` map units off the map may get a place on the rim beside it.
 * With a Möbius step, `slack` is measured before that step. */
void tw_inverse_near(const tw_projection *projection, double slack, size_t count, double *x,
                     double *y);

/* The image of the domain's centre. */
tw_point tw_projection_centre(const tw_projection *projection);

/* The radius of the globe, in map units. */
double tw_projection_radius(const tw_projection *projection);
double tw_projection_radius_metres(const tw_projection *projection);

/* The same in map units, but greater if +k_0 or +true_area enlarges one of triwarp's own maps. */
double tw_projection_enlarged_radius(const tw_projection *projection);

/* Of the figure that the formulas use; 0 for a sphere. */
double tw_projection_eccentricity(const tw_projection *projection);

/* x repeats after this many map units; 0 if it does not. */
double tw_projection_period(const tw_projection *projection);

/* Whether x and y are angles. */
bool tw_projection_is_geographic(const tw_projection *projection);

/* Whether they are longitude and latitude themselves, in that order, in whatever unit. */
bool tw_is_plain_geographic(const tw_projection *projection);

/* Whether it is a source whose Möbius step sends part of the map to infinity. */
bool tw_projection_is_unbounded(const tw_projection *projection);

const tw_domain *tw_projection_domain(const tw_projection *projection);

/* NULL unless the map is trimetric. */
const tw_triangle *tw_projection_triangle(const tw_projection *projection);

/* The CRS that gives the datum. NULL means WGS 84, read as a sphere. The projection owns it.
 * Each thread gets a copy of its own, which it must not hand to another thread. */
OGRSpatialReferenceH tw_projection_crs(const tw_projection *projection);

/* Whether that CRS is this very projection. */
bool tw_projection_crs_is_exact(const tw_projection *projection);

/* A PROJ string that is the same projection, or NULL. */
const char *tw_projection_equivalent(const tw_projection *projection);

/* The steps of a PROJ pipeline from radians on its datum that is the same projection, or NULL. */
const char *tw_projection_steps(const tw_projection *projection);

/* Those that it was opened with. */
tw_projection_options tw_projection_options_of(const tw_projection *projection);

/* The Möbius step, or NULL. */
const tw_mobius *tw_projection_mobius(const tw_projection *projection);

/* 1 if the formulas keep the sense of a turn, and -1 if they mirror it. */
double tw_projection_handedness(const tw_projection *projection);

/* Whether its +proj= is `method`. */
bool tw_projection_is(const tw_projection *projection, const char *method);

/* The length on the map of one metre, where the scale is true. */
static inline double tw_units_per_metre(const tw_projection *projection)
{
    return tw_projection_radius(projection) / tw_projection_radius_metres(projection);
}

#endif
