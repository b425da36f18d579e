/* Which parts of a source may have images in a tile. Only the way forward, from the source to the
 * map, is relied on, as a pixel on the rim has no centre to go back from. */
#ifndef TW_VIEW_RASTER_RESAMPLE_SUM_SEARCH_H
#define TW_VIEW_RASTER_RESAMPLE_SUM_SEARCH_H

#include "view/raster/resample/planes.h"
#include "view/raster/resample/sum/image.h"

enum {
    TW_SAMPLES_A_SIDE = 5,
    TW_TILE_SAMPLES = TW_SAMPLES_A_SIDE * TW_SAMPLES_A_SIDE
};

typedef struct {
    const tw_imager *imager;
    const tw_overlap *overlap;
    double x[TW_TILE_SAMPLES], y[TW_TILE_SAMPLES]; /* points of the tile, in the source; or NaN */
} tw_search;

static inline tw_box tw_patch_box(tw_patch patch)
{
    return (tw_box){patch.x, patch.y, patch.x + patch.width, patch.y + patch.height};
}

/* False only if no part of `cells`, to which `fit` was made, is in the tile. */
bool tw_search_may_meet(const tw_search *search, tw_patch cells, const tw_image_fit *fit);

/* Up to four parts, cut at powers of two so that they match the source's blocks. Returns how many.
 */
int tw_search_quarter(tw_patch cells, tw_patch parts[4]);

/* Start from {0}, and free `storage`. */
typedef struct {
    tw_buffer storage;
    tw_patch *patches;
    size_t count;
} tw_patch_list;

/* Lists the squares of at most `side` cells that may meet the tile, in the order of reading. */
bool tw_search_windows(const tw_search *search, int side, tw_patch_list *found, tw_error *error);

#endif
