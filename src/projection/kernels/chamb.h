/* What the inverse of Chamberlin Trimetric needs besides the triangle. */
#ifndef TW_PROJECTION_KERNELS_CHAMB_H
#define TW_PROJECTION_KERNELS_CHAMB_H

#include "projection/kernels/triangle.h"

enum {
    TW_GUESS_DEGREE = 7
};

/* The triangle that is given to the inverse's loop must be the first member of one of these. */
typedef struct {
    tw_triangle triangle;
    /* A first guess, on the azimuthal equidistant plane of the triangle's `upright`. These multiply
     * xⁱ·yʲ, measured from its `centre_image`. */
    tw_point guess[TW_GUESS_DEGREE + 1][TW_GUESS_DEGREE + 1];
} tw_chamberlin;

#endif
