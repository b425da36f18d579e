/* Resampling that conserves a total. Each source cell is shared among the map's pixels by how its
 * image overlaps them, with shares that add up to one. The shares depend only on the cell, so the
 * total holds across seams, poles and tiles. */
#ifndef TW_VIEW_RASTER_RESAMPLE_SUM_SUM_H
#define TW_VIEW_RASTER_RESAMPLE_SUM_SUM_H

#include "view/raster/resample/sum/cell.h"
#include "view/raster/resample/sum/search.h"
#include "view/raster/resample/sum/totals.h"
#include "view/raster/resample/validity.h"

/* One thread's memory. Start from {0}. */
typedef struct {
    tw_window window;
    tw_validity validity;
    tw_patch_list windows;
    tw_cell_image cell;
    tw_buffer mesh, values;
    tw_totals totals, later;
    size_t sources; /* added to the tile so far */
} tw_sum;

void tw_sum_free(tw_sum *sum);

typedef struct {
    const tw_grid *grid;
    double repeat; /* the map repeats after this many units; or 0 */
    tw_patch patch;
    tw_planes *planes;
} tw_sum_tile;

/* Call the first, then the second for each source in order, and then the third. */
void tw_sum_begin(tw_sum *sum);
bool tw_sum_add(tw_sum *sum, const tw_sum_tile *tile, tw_input *input, tw_error *error);
void tw_sum_end(const tw_sum *sum, const tw_sum_tile *tile, uint16_t opaque);

#endif
