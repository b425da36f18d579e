/* A box of longitude and latitude with the images of nine of its places, and what those tell about
 * the map between them. Offsets are from the middle, with the way to a side as the unit. */
#ifndef TW_PROJECTION_INVERSE_PATCH_H
#define TW_PROJECTION_INVERSE_PATCH_H

#include "projection/domain/jacobian.h"

typedef struct {
    tw_point middle, half; /* degrees */
    tw_point image[3][3];  /* row first, from the south-west; NaN outside the domain */
} tw_patch;

static inline tw_point tw_patch_place(const tw_patch *patch, tw_point offset)
{
    return (tw_point){patch->middle.x + offset.x * patch->half.x,
                      patch->middle.y + offset.y * patch->half.y};
}

/* The patch that covers the domain's box. */
tw_patch tw_patch_of_domain(const tw_kernel *kernel, const tw_domain *domain);

/* The western or southern half comes first. */
void tw_patch_halve(const tw_kernel *kernel, const tw_domain *domain, const tw_patch *whole,
                    bool eastwards, tw_patch halves[2]);

int tw_patch_count_images(const tw_patch *patch);

/* At the middle, for each unit of offset. */
tw_linear_form tw_patch_linear_form(const tw_patch *patch);

/* The error of that form, as an offset, which halving the patch one way would reduce. */
double tw_patch_nonlinearity(const tw_patch *patch, bool eastwards);

/* Whether both halves of a line that runs one way are longer on the map than `limit`. A tear makes
 * only one of them long. */
bool tw_patch_is_longer(const tw_patch *patch, bool eastwards, double limit);

/* The biquadratic through the nine images, and its derivatives. */
tw_linear_form tw_patch_interpolate(const tw_patch *patch, tw_point offset);

/* The share of the patch that is in the domain, by Simpson's rule. */
double tw_patch_share_inside(const tw_patch *patch);

/* The signed area within the parabolas through the images of its sides. */
double tw_patch_image_area(const tw_patch *patch);

#endif
