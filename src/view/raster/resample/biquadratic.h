/* The surface through nine values on a square, by parabolas along both axes. */
#ifndef TW_VIEW_RASTER_RESAMPLE_BIQUADRATIC_H
#define TW_VIEW_RASTER_RESAMPLE_BIQUADRATIC_H

#include <stddef.h>

/* middle + t (slope + t bend), which runs from one end to the other as t goes from -1 to 1. */
typedef struct {
    double middle, slope, bend;
} tw_parabola;

static inline tw_parabola tw_parabola_through(double first, double middle, double last)
{
    return (tw_parabola){middle, (last - first) / 2, ((first - middle) + (last - middle)) / 2};
}

static inline double tw_parabola_at(tw_parabola curve, double t)
{
    return curve.middle + t * (curve.slope + t * curve.bend);
}

typedef struct {
    tw_parabola columns[3]; /* left, middle and right, from the top down */
} tw_biquadratic;

/* The surface along one row, `down` from -1 to 1. */
static inline tw_parabola tw_biquadratic_row(const tw_biquadratic *surface, double down)
{
    return tw_parabola_through(tw_parabola_at(surface->columns[0], down),
                               tw_parabola_at(surface->columns[1], down),
                               tw_parabola_at(surface->columns[2], down));
}

/* Writes the surface on a grid from edge to edge, from 2 by 2 up to a tile with its border. */
typedef void tw_biquadratic_loop(const tw_biquadratic *surface, int width, int height,
                                 size_t stride, double *out);

#endif
