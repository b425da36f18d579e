/* One cell of a mesh, and its guess at the place that has a given image. */
#ifndef TW_PROJECTION_INVERSE_CELL_H
#define TW_PROJECTION_INVERSE_CELL_H

#include "projection/domain/level_set.h"
#include "projection/inverse/patch.h"

/* Degrees of latitude from a cell's middle to its side: the least at a rim, fold or tear; and the
 * least where the map enlarges the ground a thousandfold, as round an antipode. */
#define TW_SMALL_HALF 0.2
#define TW_TINY_HALF 0.002

/* The degrees of longitude that match TW_SMALL_HALF at a latitude. */
static inline double tw_small_half_width(double lat)
{
    const double widest = 1.5;
    return fmin(widest, TW_SMALL_HALF / cos(lat * TW_DEGREE));
}

/* The band between two parallel lines that holds the image of a cell. Beside a fold or a singular
 * point it is thin, and fills little of the cell's box. */
typedef struct {
    tw_point normal;      /* of length 1 */
    double middle, width; /* along that; NaN if part of the cell has no image */
} tw_strip;

typedef struct {
    tw_patch patch;
    tw_point anchor;       /* a place of it that is inside the domain */
    tw_linear_form linear; /* at the anchor, for each degree of longitude and latitude */
    tw_point reach;        /* degrees from the anchor within which it offers guesses */
    tw_strip strip;
    bool regular;  /* it is all in the domain, and the map is nearly linear on it */
    bool squeezed; /* it is all in the domain, and its image is a thin strip */
} tw_cell;

typedef struct {
    tw_point place;  /* perhaps outside the domain */
    tw_point anchor; /* the cell's */
    double miss; /* from the cell's image to the goal, as a share of its size; 0 if surely within */
    bool regular; /* the cell is, so the guess is good to a few hundredths of its size */
} tw_guess;

/* The guess of a cell that holds the goal, or at least seems to. */
typedef struct {
    tw_point place;
    tw_linear_form linear; /* for each degree */
    bool regular;          /* the cell is, so both are close */
    double doubt; /* 0, unless all that is known is that the goal is in a strip of this width */
} tw_estimate;

/* `inside` is the anchor if none of the patch's nine places is in the domain. */
tw_cell tw_cell_make(const tw_kernel *kernel, const tw_domain *domain, const tw_patch *patch,
                     bool regular, tw_point inside);

/* The boxes on the map within which the cell offers guesses, and estimates. */
tw_box tw_cell_guess_bounds(const tw_cell *cell);
tw_box tw_cell_estimate_bounds(const tw_cell *cell);

/* These return false if the cell has none to offer. `known` is NULL, or a place that has the very
 * image `goal`; a guess that would only lead there is not offered. */
bool tw_cell_guess(const tw_cell *cell, tw_point goal, const tw_point *known, tw_guess *guess);
bool tw_cell_estimate(const tw_cell *cell, tw_point goal, tw_estimate *estimate);

/* Whether a place near the cell has about the image that its linear form gives. */
bool tw_cell_predicts(const tw_cell *cell, tw_point place, tw_point image);

bool tw_cell_meets(const tw_cell *cell, const tw_level_set *set);

#endif
