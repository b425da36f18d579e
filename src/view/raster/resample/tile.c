#include "view/raster/resample/tile.h"

#include <string.h>

#include "view/raster/resample/blocks.h"

/* One thread's scratch memory. */
typedef struct {
    tw_lookup lookup;
    tw_window window;
    uint8_t within_cutline[TW_TILE * TW_TILE];
} scratch;

static void *create_scratch(const void *recipe)
{
    (void)recipe;
    return CPLCalloc(1, sizeof(scratch));
}

static void destroy_scratch(void *object)
{
    tw_planes_free(&((scratch *)object)->window.planes);
    CPLFree(object);
}

tw_pool *tw_tile_scratches(void)
{
    return tw_pool_create(create_scratch, destroy_scratch, NULL);
}

static bool touches(const tw_warp_plan *plan, const tw_input *input, tw_patch patch)
{
    const tw_point low = tw_grid_place(&plan->grid, patch.x, patch.y + patch.height);
    const tw_point high = tw_grid_place(&plan->grid, patch.x + patch.width, patch.y);
    return tw_boxes_meet(tw_box_grown((tw_box){low.x, low.y, high.x, high.y}, plan->repeat, 0),
                         input->footprint);
}

static bool clear_tile(const tw_warp_plan *plan, const tw_canvas *canvas, tw_tile *tile,
                       tw_error *error)
{
    tw_planes *planes = &tile->planes;
    if (!tw_planes_shape(planes, canvas->tile_size, canvas->tile_size, plan->inputs->band_count,
                         canvas->type, error))
        return false;
    for (int band = 0; band < planes->band_count; band++) {
        const tw_pixel value = tw_pixel_of(planes, canvas->background[band]);
        GDALCopyWords64(value.bytes, planes->type, 0, tw_plane(planes, band), planes->type,
                        (int)planes->pixel_bytes, (GPtrDiff_t)tw_planes_size(planes));
    }
    memset(planes->coverage, 0, tw_planes_size(planes) * sizeof *planes->coverage);
    tile->blank = false;
    return true;
}

/* `keep` has rows of `stride` bytes. */
static void erase_others(const tw_canvas *canvas, tw_tile *tile, const uint8_t *keep, size_t stride)
{
    const tw_planes *planes = &tile->planes;
    for (int band = 0; band < planes->band_count; band++) {
        const tw_pixel value = tw_pixel_of(planes, canvas->background[band]);
        for (size_t row = 0; row < (size_t)tile->patch.height; row++)
            for (size_t column = 0; column < (size_t)tile->patch.width; column++) {
                const size_t index = row * (size_t)planes->width + column;
                if (keep[row * stride + column])
                    continue;
                memcpy(tw_plane(planes, band) + index * planes->pixel_bytes, value.bytes,
                       planes->pixel_bytes);
                planes->coverage[index] = 0;
            }
    }
}

static size_t window_bytes(const tw_raster_options *options)
{
    const double memory = options->memory.given ? options->memory.values[0] : 64;
    return (size_t)tw_clamp((memory < 10000 ? memory * 0x1p20 : memory) / 8, 0x1p20, 0x1p27);
}

static bool paint_sources(const tw_warp_plan *plan, const tw_canvas *canvas, scratch *own,
                          tw_tile *tile, tw_error *error)
{
    const tw_raster_options *options = &plan->job->raster;
    const tw_patch patch = {plan->part.x + tile->patch.x, plan->part.y + tile->patch.y,
                            tile->patch.width, tile->patch.height};
    tw_lookup *lookup = &own->lookup;
    lookup->grid = &plan->grid;
    lookup->repeat = plan->repeat;
    lookup->max_error = options->max_error.given ? options->max_error.values[0] : 0.125;
    lookup->patch = (tw_patch){patch.x - 1, patch.y - 1, patch.width + 2, patch.height + 2};
    const tw_share cut = plan->has_cutline
                             ? tw_mask_draw(&plan->cutline, patch, own->within_cutline)
                             : TW_ALL_PIXELS;
    const tw_share share =
        cut == TW_NO_PIXELS ? cut : tw_mask_draw(&plan->outline, lookup->patch, lookup->wanted);
    lookup->all_wanted = share == TW_ALL_PIXELS;

    for (size_t i = 0; share != TW_NO_PIXELS && i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        if (!touches(plan, input, lookup->patch))
            continue;
        lookup->mapping = &input->mapping;
        tw_lookup_fill(lookup);
        const tw_painter painter = {
            input,         lookup,         &own->window,    window_bytes(options),
            &tile->planes, canvas->opaque, plan->resampler, options->warp_options};
        if ((tile->blank && !clear_tile(plan, canvas, tile, error)) ||
            !tw_paint_blocks(&painter, error))
            return false;
    }
    if (!tile->blank && cut == TW_SOME_PIXELS)
        erase_others(canvas, tile, own->within_cutline, (size_t)patch.width);
    if (!tile->blank && share == TW_SOME_PIXELS && plan->resampler->algorithm == GRA_Sum)
        erase_others(canvas, tile, lookup->wanted + tw_lookup_index(lookup, 0, 0),
                     (size_t)lookup->patch.width);
    return true;
}

bool tw_tile_paint(const tw_warp_plan *plan, const tw_canvas *canvas, tw_pool *scratches,
                   tw_tile *tile, tw_error *error)
{
    tile->blank = true;
    scratch *own = tw_pool_borrow(scratches);
    const bool ok = (!canvas->wants_blank || clear_tile(plan, canvas, tile, error)) &&
                    paint_sources(plan, canvas, own, tile, error);
    tw_pool_return(scratches, own);
    return ok;
}
