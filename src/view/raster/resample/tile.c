#include "view/raster/resample/tile.h"

#include <string.h>

#include "view/raster/resample/blocks.h"
#include "view/raster/resample/loops.h"
#include "view/raster/resample/sum/sum.h"

/* One thread's scratch memory. */
typedef struct {
    tw_lookup lookup;
    tw_window window;
    tw_block_scratch blocks;
    tw_sum sum;
    uint8_t within_cutline[TW_TILE * TW_TILE];
} scratch;

static void *create_scratch(const void *recipe)
{
    (void)recipe;
    return CPLCalloc(1, sizeof(scratch));
}

static void destroy_scratch(void *object)
{
    scratch *own = object;
    tw_planes_free(&own->window.planes);
    tw_block_scratch_free(&own->blocks);
    tw_sum_free(&own->sum);
    CPLFree(own);
}

tw_pool *tw_tile_scratches(void)
{
    return tw_pool_create(create_scratch, destroy_scratch, NULL);
}

static bool touches(const tw_warp_plan *plan, const tw_input *input, tw_patch patch)
{
    const tw_point low = tw_grid_place(&plan->grid, patch.x, patch.y + patch.height);
    const tw_point high = tw_grid_place(&plan->grid, patch.x + patch.width, patch.y);
    const tw_box box = {low.x, low.y, high.x, high.y};
    return !tw_box_is_empty(input->footprint) &&
           tw_boxes_meet(tw_box_grown(box, plan->repeat > 0 ? INFINITY : 0, 0), input->footprint);
}

static tw_patch with_border(tw_patch patch)
{
    return (tw_patch){patch.x - 1, patch.y - 1, patch.width + 2, patch.height + 2};
}

static tw_pixel background_of(const tw_canvas *canvas, const tw_planes *planes, int band)
{
    return canvas->background_pixels ? canvas->background_pixels[band]
                                     : tw_pixel_of(planes, canvas->background[band]);
}

static bool clear_tile(const tw_warp_plan *plan, const tw_canvas *canvas, tw_tile *tile,
                       tw_error *error)
{
    tw_planes *planes = &tile->planes;
    if (!tw_planes_shape(planes, canvas->tile_size, canvas->tile_size, plan->inputs->band_count,
                         canvas->type, error))
        return false;
    for (int band = 0; band < planes->band_count; band++) {
        const tw_pixel value = background_of(canvas, planes, band);
        tw_plane_fill(planes, band, &value);
    }
    memset(planes->coverage, 0, tw_planes_size(planes) * sizeof *planes->coverage);
    tile->blank = false;
    return true;
}

static void erase_others(const tw_canvas *canvas, tw_tile *tile, const uint8_t *keep)
{
    const tw_planes *planes = &tile->planes;
    for (int band = 0; band < planes->band_count; band++) {
        const tw_pixel value = background_of(canvas, planes, band);
        for (size_t row = 0; row < (size_t)tile->patch.height; row++)
            for (size_t column = 0; column < (size_t)tile->patch.width; column++) {
                const size_t index = row * (size_t)planes->width + column;
                if (keep[row * (size_t)tile->patch.width + column])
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

/* `patch` is the strip's place on the whole grid. */
static bool resample_strip(const tw_warp_plan *plan, const tw_canvas *canvas, scratch *own,
                           tw_patch patch, tw_tile *tile, tw_error *error)
{
    const tw_raster_options *options = &plan->job->raster;
    const double max_error = options->max_error.given ? options->max_error.values[0] : 0.125;
    tw_lookup *lookup = &own->lookup;
    lookup->grid = &plan->grid;
    lookup->fill_biquadratic = tw_pixel_loops_select()->fill_biquadratic;
    lookup->repeat = plan->repeat;
    lookup->repeat_middle = plan->repeat_middle;
    lookup->patch = with_border(patch);
    const tw_share share = tw_mask_draw(&plan->outline, lookup->patch, lookup->wanted);
    lookup->all_wanted = share == TW_ALL_PIXELS;

    for (size_t i = 0; share != TW_NO_PIXELS && i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        if (!touches(plan, input, lookup->patch))
            continue;
        lookup->mapping = &input->mapping;
        lookup->max_error = input->mapping.is_rough ? 0 : max_error;
        tw_lookup_fill(lookup);
        const tw_painter painter = {.input = input,
                                    .lookup = lookup,
                                    .window = &own->window,
                                    .window_bytes = window_bytes(options),
                                    .tile = &tile->planes,
                                    .opaque = canvas->opaque,
                                    .resampler = plan->resampler,
                                    .options = options->warp_options,
                                    .scratch = &own->blocks};
        if ((tile->blank && !clear_tile(plan, canvas, tile, error)) ||
            !tw_paint_blocks(&painter, error))
            return false;
    }
    return true;
}

static bool resample_sources(const tw_warp_plan *plan, const tw_canvas *canvas, scratch *own,
                             tw_patch patch, tw_tile *tile, tw_error *error)
{
    for (int row = 0; row < patch.height; row += TW_STRIP) {
        const int rows = patch.height - row < TW_STRIP ? patch.height - row : TW_STRIP;
        own->lookup.first_row = row;
        if (!resample_strip(plan, canvas, own,
                            (tw_patch){patch.x, patch.y + row, patch.width, rows}, tile, error))
            return false;
    }
    return true;
}

/* The outline plays no part: a pixel whose centre is off the map may still hold a count. */
static bool sum_sources(const tw_warp_plan *plan, const tw_canvas *canvas, scratch *own,
                        tw_patch patch, tw_tile *tile, tw_error *error)
{
    const tw_sum_tile place = {&plan->grid, plan->repeat, patch, &tile->planes};
    tw_sum_begin(&own->sum);
    for (size_t i = 0; i < plan->input_count; i++) {
        tw_input *input = &plan->inputs[i];
        if (touches(plan, input, with_border(patch)) &&
            ((tile->blank && !clear_tile(plan, canvas, tile, error)) ||
             !tw_sum_add(&own->sum, &place, input, error)))
            return false;
    }
    tw_sum_end(&own->sum, &place, canvas->opaque);
    return true;
}

static bool paint_sources(const tw_warp_plan *plan, const tw_canvas *canvas, scratch *own,
                          tw_tile *tile, tw_error *error)
{
    const tw_patch patch = {plan->part.x + tile->patch.x, plan->part.y + tile->patch.y,
                            tile->patch.width, tile->patch.height};
    const tw_share cut = plan->has_cutline
                             ? tw_mask_draw(&plan->cutline, patch, own->within_cutline)
                             : TW_ALL_PIXELS;
    if (cut == TW_NO_PIXELS)
        return true;
    const bool ok = plan->resampler->algorithm == GRA_Sum
                        ? sum_sources(plan, canvas, own, patch, tile, error)
                        : resample_sources(plan, canvas, own, patch, tile, error);
    if (ok && !tile->blank && cut == TW_SOME_PIXELS)
        erase_others(canvas, tile, own->within_cutline);
    return ok;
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
