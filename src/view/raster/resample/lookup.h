/* The position in a source of every pixel of a strip. Positions are interpolated wherever probes
 * show that to be good enough, and so never across a rim, a pole or a seam. */
#ifndef TW_VIEW_RASTER_RESAMPLE_LOOKUP_H
#define TW_VIEW_RASTER_RESAMPLE_LOOKUP_H

#include <stdint.h>

#include "view/raster/grid.h"
#include "view/raster/mapping.h"
#include "view/raster/resample/biquadratic.h"

/* A tile is painted in strips, so that the positions and pixels of one stay in the processor's
 * cache. A strip has a border of one pixel, which gives slopes and corners at its edges. */
enum {
    TW_STRIP = 64,
    TW_LOOKUP_SIZE = (TW_TILE + 2) * (TW_STRIP + 2)
};

typedef struct {
    const tw_raster_mapping *mapping;
    const tw_grid *grid;
    tw_biquadratic_loop *fill_biquadratic;
    double repeat;        /* the map repeats after this many units; or 0 */
    double repeat_middle; /* the x round which it does */
    double max_error;     /* source pixels */
    tw_patch patch;       /* with the border */
    int first_row;        /* of the strip, in its tile */
    bool all_wanted;
    uint8_t wanted[TW_LOOKUP_SIZE];

    double x[TW_LOOKUP_SIZE], y[TW_LOOKUP_SIZE]; /* NaN where unwanted or off either map */
    tw_box bounds;                               /* they hold all the positions */
    bool is_whole;                               /* none is NaN */
} tw_lookup;

/* Fills the fields from `x` on. In a source with a period, `x` may be off by whole turns. */
void tw_lookup_fill(tw_lookup *lookup);

/* The index of a pixel of the tile; the border is just outside the strip. */
static inline size_t tw_lookup_index(const tw_lookup *lookup, int column, int row)
{
    return (size_t)(row - lookup->first_row + 1) * (size_t)lookup->patch.width +
           (size_t)(column + 1);
}

/* The strip's place in its tile. */
static inline tw_patch tw_lookup_strip(const tw_lookup *lookup)
{
    return (tw_patch){0, lookup->first_row, lookup->patch.width - 2, lookup->patch.height - 2};
}

/* `x` in the same turn as `reference`. */
static inline double tw_lookup_unwrap(const tw_lookup *lookup, double x, double reference)
{
    const double period = lookup->mapping->period;
    return period > 0 && fabs(x - reference) > period / 2
               ? x - period * rint((x - reference) / period)
               : x;
}

#endif
