/* The part of the globe that a projection shows: a box of longitude and latitude, within rims. */
#ifndef TW_PROJECTION_DOMAIN_DOMAIN_H
#define TW_PROJECTION_DOMAIN_DOMAIN_H

#include "base/box.h"
#include "base/sphere.h"
#include "projection/kernels/simd.h"

typedef struct tw_fold tw_fold;
typedef struct tw_level_set tw_level_set;
typedef struct tw_joins tw_joins;

typedef enum {
    TW_RIM_CAP,      /* keeps what is within `size` of the frame's place */
    TW_RIM_SLIT,     /* the map tears along the arc that runs `size` east and west of the place */
    TW_RIM_FOLD,     /* keeps what a walk from the place reaches before the map folds */
    TW_RIM_LEVEL_SET /* keeps what `level_set` holds; it has no frame, and cannot be traced */
} tw_rim_kind;

/* Angles are in radians. */
typedef struct {
    tw_rim_kind kind;
    tw_frame frame;
    double size;
    double latitude; /* a slit lies on this parallel of the globe whose pole is the frame's north */
    double width;    /* what is this near a slit is left out, as the tear is only known so well */
    double eccentricity; /* if not 0, a slit's circle is on this ellipsoid's conformal sphere */
    const tw_fold *fold;
    const tw_level_set *level_set;
    bool implied; /* the kernel itself refuses points beyond it */
} tw_rim;

enum {
    TW_MOST_RIMS = 24
};

/* The chart is the plane of longitude and latitude, 360° wide, round `meridian`. */
typedef struct {
    const tw_simd *simd;
    double centre_lon, centre_lat;
    bool cut; /* the left and right edges of the chart are apart on the map */
    double meridian;
    tw_box box; /* narrower than the chart only if `cut` */
    tw_rim rims[TW_MOST_RIMS];
    size_t rim_count;
    double step; /* in radii: the map may have gaps this wide, which are too narrow to cut along */
    const tw_joins *joins; /* where a mix is not smooth; NULL for other maps */
} tw_domain;

/* The whole globe, uncut. */
void tw_domain_reset(tw_domain *domain, double centre_lon, double centre_lat);

/* Cuts the globe opposite `meridian`. */
void tw_domain_cut(tw_domain *domain, double meridian);

/* These return false if there is no room for another rim. */
bool tw_domain_add_rim(tw_domain *domain, tw_rim rim);
bool tw_domain_add_cap(tw_domain *domain, double lon, double lat, double degrees);
bool tw_domain_add_meridian_slit(tw_domain *domain, double lon, double from_lat, double to_lat);
bool tw_domain_intersect(tw_domain *domain, const tw_domain *other);

/* Brings up to TW_CHUNK longitudes into the chart, and makes points outside the domain NaN. */
void tw_domain_filter(const tw_domain *domain, size_t count, double *lon, double *lat);

bool tw_domain_has_slit(const tw_domain *domain);
bool tw_domain_has_implied_rim(const tw_domain *domain);

/* Unlike the filter, this also heeds the rims that are left to the kernel. */
bool tw_domain_holds(const tw_domain *domain, tw_point place);

/* Spokes run from the centre (reach 0) to the far edge of the globe or the box (reach 1), and
 * turn once anticlockwise as `turn` goes from 0 to 1. */
void tw_domain_spoke(const tw_domain *domain, double turn, double reach, double *lon, double *lat);

/* The point of a slit's circle that is `along` radians of its longitude east of the slit's middle,
 * with east along the circle. */
tw_frame tw_slit_frame(const tw_rim *slit, double along);

/* In radians, from the slit's middle line. */
double tw_slit_distance(const tw_rim *slit, tw_vector place);

/* For a place within `reach` radians of the cut or a slit, one just across it. Else NaN. */
tw_point tw_domain_across_tear(const tw_domain *domain, tw_point place, double reach);

/* Up to TW_CHUNK points on the closed curve that runs `inset` radians inside the rim. It has the
 * domain on its left as `turn` goes from 0 to 1. */
void tw_rim_trace(const tw_rim *rim, size_t count, const double *turn, const double *inset,
                  double *lon, double *lat);

/* The turns at which the rim's image has sharp corners. Returns how many. */
size_t tw_rim_corners(const tw_rim *rim, double turns[3]);

#endif
