#include "view/raster/render.h"

#include <string.h>

#include "base/array.h"
#include "base/pipeline.h"
#include "view/raster/resample/blocks.h"

typedef struct {
    int column, row;
    double source_row;
} tile_place;

typedef struct {
    const tw_warp_plan *plan;
    const tw_canvas *canvas;
    tile_place *order; /* NULL for row by row */
    size_t columns, count, started, written;
    tw_pool *scratches;
} render_state;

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

int tw_tile_size(int band_count, GDALDataType type)
{
    int size = TW_TILE;
    while (size > 16 && (double)size * size * band_count * GDALGetDataTypeSizeBytes(type) > 4e6)
        size /= 2;
    return size;
}

static tile_place place_of(const render_state *state, size_t index)
{
    const size_t size = (size_t)state->canvas->tile_size;
    return (tile_place){(int)(index % state->columns * size), (int)(index / state->columns * size),
                        INFINITY};
}

static int compare_places(const void *left, const void *right)
{
    const tile_place *a = left;
    const tile_place *b = right;
    if (a->source_row != b->source_row)
        return tw_order(a->source_row, b->source_row);
    return a->row != b->row ? tw_order(a->row, b->row) : tw_order(a->column, b->column);
}

/* A row of tiles may cross most of a source's strips, which are too many to cache. Taken in the
 * order of those strips, the tiles read each about once. */
static void order_by_source_row(render_state *state)
{
    const tw_warp_plan *plan = state->plan;
    const double half = (state->canvas->tile_size - 1) / 2.0;
    state->order = CPLCalloc(state->count, sizeof *state->order);
    for (size_t i = 0; i < state->count; i++) {
        tile_place *place = &state->order[i];
        *place = place_of(state, i);
        double x[9], y[9];
        for (int k = 0; k < 9; k++) {
            const div_t probe = div(k, 3);
            const tw_point pixel = {plan->part.x + place->column + probe.rem * half,
                                    plan->part.y + place->row + probe.quot * half};
            const tw_point spot = tw_grid_place(&plan->grid, pixel.x, pixel.y);
            x[k] = tw_edges_enclose(&plan->outline.edges, pixel.x, pixel.y) ? spot.x : NAN;
            y[k] = spot.y;
        }
        tw_map_to_pixels(&plan->inputs->mapping, 9, x, y);
        for (int k = 0; k < 9; k++)
            place->source_row = fmin(place->source_row, y[k]);
    }
    qsort(state->order, state->count, sizeof *state->order, compare_places);
}

static bool start_tile(void *job, void *slot, bool *ended, tw_error *error)
{
    (void)error;
    render_state *state = job;
    *ended = state->started == state->count;
    if (*ended)
        return true;
    const tile_place place =
        state->order ? state->order[state->started] : place_of(state, state->started);
    const tw_patch part = state->plan->part;
    const int size = state->canvas->tile_size;
    ((tw_tile *)slot)->patch =
        (tw_patch){place.column, place.row, (int)fmin(size, part.width - place.column),
                   (int)fmin(size, part.height - place.row)};
    state->started++;
    return true;
}

static bool touches(const tw_warp_plan *plan, const tw_input *input, tw_patch patch)
{
    const tw_point low = tw_grid_place(&plan->grid, patch.x, patch.y + patch.height);
    const tw_point high = tw_grid_place(&plan->grid, patch.x + patch.width, patch.y);
    return tw_boxes_meet(tw_box_grown((tw_box){low.x, low.y, high.x, high.y}, plan->repeat, 0),
                         input->footprint);
}

static bool clear_tile(const render_state *state, tw_tile *tile, tw_error *error)
{
    const tw_canvas *canvas = state->canvas;
    tw_planes *planes = &tile->planes;
    if (!tw_planes_shape(planes, canvas->tile_size, canvas->tile_size,
                         state->plan->inputs->band_count, canvas->type, error))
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

static bool paint_tile(const render_state *state, scratch *own, tw_tile *tile, tw_error *error)
{
    const tw_warp_plan *plan = state->plan;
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
        const tw_painter painter = {input,           lookup,
                                    &own->window,    window_bytes(options),
                                    &tile->planes,   state->canvas->opaque,
                                    plan->resampler, options->warp_options};
        if ((tile->blank && !clear_tile(state, tile, error)) || !tw_paint_blocks(&painter, error))
            return false;
    }
    if (!tile->blank && cut == TW_SOME_PIXELS)
        erase_others(state->canvas, tile, own->within_cutline, (size_t)patch.width);
    if (!tile->blank && share == TW_SOME_PIXELS && plan->resampler->algorithm == GRA_Sum)
        erase_others(state->canvas, tile, lookup->wanted + tw_lookup_index(lookup, 0, 0),
                     (size_t)lookup->patch.width);
    return true;
}

static bool draw_tile(void *job, void *slot, tw_error *error)
{
    const render_state *state = job;
    const tw_canvas *canvas = state->canvas;
    tw_tile *tile = slot;
    tile->blank = true;
    scratch *own = tw_pool_borrow(state->scratches);
    const bool ok = (!canvas->wants_blank || clear_tile(state, tile, error)) &&
                    paint_tile(state, own, tile, error);
    tw_pool_return(state->scratches, own);
    return ok && (tile->blank || canvas->finish(canvas->user, tile, error));
}

static bool write_tile(void *job, void *slot, tw_error *error)
{
    render_state *state = job;
    const tw_canvas *canvas = state->canvas;
    tw_tile *tile = slot;
    return (tile->blank || !canvas->write || canvas->write(canvas->user, tile, error)) &&
           tw_progress(&state->plan->job->feedback,
                       canvas->progress_share * (double)++state->written / (double)state->count,
                       error);
}

static void free_tile(void *job, void *slot)
{
    (void)job;
    tw_planes_free(&((tw_tile *)slot)->planes);
    tw_planes_free(&((tw_tile *)slot)->scratch);
}

bool tw_render(const tw_warp_plan *plan, const tw_canvas *canvas, tw_error *error)
{
    const size_t size = (size_t)canvas->tile_size;
    render_state state = {.plan = plan,
                          .canvas = canvas,
                          .columns = ((size_t)plan->part.width + size - 1) / size,
                          .scratches = tw_pool_create(create_scratch, destroy_scratch, NULL)};
    state.count = state.columns * (((size_t)plan->part.height + size - 1) / size);
    const tw_input *first = plan->inputs;
    const double bytes = (double)first->mapping.width * first->mapping.height * first->band_count *
                         GDALGetDataTypeSizeBytes(first->type);
    if (first->striped && bytes > 64e6)
        order_by_source_row(&state);
    const tw_pipeline pipeline = {&state,    sizeof(tw_tile), start_tile,
                                  draw_tile, write_tile,      free_tile};
    const bool ok = tw_pipeline_run(&pipeline, tw_thread_count(plan->job->threads), error);
    tw_pool_destroy(state.scratches);
    CPLFree(state.order);
    return ok;
}
