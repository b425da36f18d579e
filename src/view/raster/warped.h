/* All that a raster job will produce, short of its pixels: the grid, the bands and the CRS. A view
 * and a file are both made from this. */
#ifndef TW_VIEW_RASTER_WARPED_H
#define TW_VIEW_RASTER_WARPED_H

#include "view/raster/bands.h"
#include "view/raster/render.h"

typedef struct tw_warped_raster {
    tw_warp_plan plan;
    tw_bands bands;
    tw_grid grid; /* of the plan's part */
    int tile_size;
    const tw_output_crs *crs; /* the target's; NULL if the sources have none */
    const char *definition;   /* to record in the metadata; or NULL */
} tw_warped_raster;

/* `driver` decides how pixels with no value are marked; NULL allows a mask. The job, target and
 * sources must outlive the raster. Close it also after a failure. */
bool tw_warped_open(tw_warped_raster *raster, const tw_job *job, tw_target *target,
                    const tw_source *sources, size_t count, GDALDriverH driver, tw_error *error);
void tw_warped_close(tw_warped_raster *raster);

/* With any alpha band. */
static inline int tw_warped_band_count(const tw_warped_raster *raster)
{
    return raster->bands.count + raster->bands.has_alpha;
}

/* Gives `dataset`, which has the right bands, the raster's place, CRS and metadata. */
void tw_warped_describe(const tw_warped_raster *raster, GDALDatasetH dataset);

/* Where finished tiles go, one at a time. In `planes` are a whole tile of each band, and then of
 * the alpha or the mask. `put` may swap them for other planes. */
typedef struct {
    bool (*put)(void *user, tw_patch tile, tw_planes *planes, tw_error *error);
    void *user;
} tw_tile_sink;

/* Draws the tiles of a new file, leaving out those that need only what such a file holds anyway. */
bool tw_warped_draw_all(const tw_warped_raster *raster, tw_tile_sink sink, double progress_share,
                        tw_error *error);

/* Draws these tiles of `plan`, which is the raster's own or a resized one. */
bool tw_warped_draw(const tw_warped_raster *raster, const tw_warp_plan *plan, const tw_patch *tiles,
                    size_t count, size_t threads, tw_tile_sink sink, tw_error *error);

#endif
