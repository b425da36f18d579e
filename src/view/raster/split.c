#include "view/raster/split.h"

#include "base/array.h"

enum {
    MOST_PIECES = 100 * 1000
};

static bool divide(tw_split *split, const tw_grid *grid, int side, const char *folder,
                   tw_error *error)
{
    side = tw_tiles_in(side, TW_TILE) * TW_TILE;
    if ((double)tw_tiles_in(grid->width, side) * tw_tiles_in(grid->height, side) > MOST_PIECES)
        return tw_fail(error, TW_ERROR_LIMIT,
                       "that would be more than %d tiles; choose a larger -tile", MOST_PIECES);
    for (int y = 0; y < grid->height; y += side)
        for (int x = 0; x < grid->width; x += side) {
            split->pieces = tw_grow(split->pieces, split->count, sizeof *split->pieces);
            split->pieces[split->count++] = (tw_vrt_source){
                .patch = tw_patch_within((tw_patch){x, y, side, side}, grid->width, grid->height),
                .name = tw_format("%s/%03d_%03d.tif", folder, y / side, x / side),
                .is_relative = true};
        }
    return true;
}

bool tw_split_plan(tw_split *split, const tw_job *job, tw_target *target, const tw_sources *sources,
                   int side, const char *folder, tw_error *error)
{
    for (size_t i = 0; i < sources->count; i++)
        if (!target || GDALGetRasterCount(sources->items[i].dataset) == 0)
            return tw_fail(error, TW_ERROR_ARGUMENT, "split is for rasters, and %s has no bands",
                           sources->items[i].name);
    tw_warped_raster raster;
    const bool ok = tw_warped_open(&raster, job, target, sources->items, sources->count,
                                   GDALGetDriverByName("GTiff"), error) &&
                    divide(split, &raster.grid, side, folder, error);
    if (ok)
        split->vrt = tw_vrt_text(&raster, split->pieces, split->count);
    tw_warped_close(&raster);
    return ok;
}

void tw_split_free(tw_split *split)
{
    for (size_t i = 0; i < split->count; i++)
        CPLFree(split->pieces[i].name);
    CPLFree(split->pieces);
    CPLFree(split->vrt);
    *split = (tw_split){0};
}
