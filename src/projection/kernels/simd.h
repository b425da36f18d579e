/* The loops that are compiled once for each instruction set. A point's result never depends on
 * the points beside it, so it does not matter how work is divided. */
#ifndef TW_PROJECTION_KERNELS_SIMD_H
#define TW_PROJECTION_KERNELS_SIMD_H

#include <stddef.h>

#include "projection/kernels/triangle.h"

/* Works in place, between degrees and the plane of the unit sphere. */
typedef void tw_trimetric_loop(const tw_triangle *triangle, size_t count, double *x, double *y);

/* From the frame's place to each point: the cosine of the arc and, where that is below
 * `angle_below`, the angle anticlockwise from east in [0, 2π]. */
typedef void tw_sight_loop(const tw_frame *frame, double angle_below, size_t count,
                           const double *lon, const double *lat, double *cosine, double *angle);

/* Each place as a unit vector in the frame, with x east, y north and z up. Unless `arcs` is NULL,
 * it gets their radians from the frame's place. */
typedef void tw_locate_loop(const tw_frame *frame, size_t count, const double *lon,
                            const double *lat, tw_vector *vectors, double *arcs);

/* In place, from angle and distance to longitude and latitude. */
typedef void tw_walk_loop(const tw_frame *frame, size_t count, double *x, double *y);

typedef struct {
    const char *name;
    tw_trimetric_loop *mattri_forward; /* NaN in the overlap region */
    tw_trimetric_loop *mattri_inverse; /* NaN off the map */
    tw_trimetric_loop *chamb_forward;  /* NaN in the antipodal triangle only */
    tw_trimetric_loop *chamb_inverse;  /* NaN if unsure; may land in the overlap region */
    tw_sight_loop *sight;
    tw_locate_loop *locate;
    tw_walk_loop *walk;
} tw_simd;

/* The widest path that this machine runs, or the one that TRIWARP_SIMD names. */
const tw_simd *tw_simd_select(tw_error *error);

#ifdef TW_PATH
#define TW_JOIN(name, path) name##_##path
#define TW_JOIN_EXPANDED(name, path) TW_JOIN(name, path)
#define TW_ON_PATH(name) TW_JOIN_EXPANDED(name, TW_PATH)

tw_trimetric_loop TW_ON_PATH(tw_mattri_forward), TW_ON_PATH(tw_mattri_inverse);
tw_trimetric_loop TW_ON_PATH(tw_chamb_forward), TW_ON_PATH(tw_chamb_inverse);
tw_sight_loop TW_ON_PATH(tw_sight);
tw_locate_loop TW_ON_PATH(tw_locate);
tw_walk_loop TW_ON_PATH(tw_walk);
#endif

extern const tw_simd tw_simd_baseline, tw_simd_avx2, tw_simd_avx512;

#endif
