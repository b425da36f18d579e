/* The control triangle of a trimetric projection, on the unit sphere and on the plane. */
#ifndef TW_PROJECTION_KERNELS_TRIANGLE_H
#define TW_PROJECTION_KERNELS_TRIANGLE_H

#include "base/box.h"
#include "base/sphere.h"
#include "base/status.h"

typedef enum {
    TW_FRAME_NORTH, /* origin at the circumcentre, north up at the centre */
    TW_FRAME_PROJ   /* as PROJ's chamb: the first two points along x */
} tw_triangle_frame;

/* Side k is opposite point k, and runs from point k + 1 to point k + 2. */
typedef struct {
    double lon[3], lat[3];
    tw_vector control[3];
    tw_vector dual[3]; /* dual[j] · control[k] is 1 where j = k, else 0 */
    double volume;     /* the determinant of the control points; negative if they run clockwise */
    double side[3];
    double least_height;
    double centre_lon, centre_lat;

    tw_point corner[3];  /* a plane triangle with the same sides and handedness */
    tw_point heading[3]; /* the direction of each of its sides */
    tw_point circumcentre;
    tw_point matrix[3]; /* Matrix Trimetric: the coefficient of each squared arc */

    tw_frame upright;      /* at the centre, with the directions that the map shows as x and y */
    tw_point centre_image; /* where the projection puts the centre; set by its builder */
} tw_triangle;

/* Derives the rest from `lon` and `lat`, or says why they make no usable triangle. */
bool tw_triangle_solve(tw_triangle *triangle, tw_triangle_frame frame, tw_error *error);

/* In steradians. */
double tw_triangle_area(const tw_triangle *triangle);

#endif
