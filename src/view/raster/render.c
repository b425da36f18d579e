#include "view/raster/render.h"

#include <assert.h>

#include "base/array.h"
#include "base/pipeline.h"

enum {
    SMALLEST_TILE = 16, /* pixels: the least that GeoTIFF allows */
    PROBES_PER_SIDE = 3,
    PROBES = PROBES_PER_SIDE * PROBES_PER_SIDE
};

/* Each thread has several tiles under way, so one may take only so many bytes. */
static const double MOST_TILE_BYTES = 4e6;
/* A source in strips that is larger than this may not stay in GDAL's cache. */
static const double CACHED_SOURCE_BYTES = 64e6;

typedef struct {
    tw_patch patch;
    double source_row;
} sorted_tile;

typedef struct {
    const tw_warp_plan *plan;
    const tw_canvas *canvas;
    const tw_feedback *feedback; /* or NULL */
    const tw_patch *tiles;       /* NULL for all of them, row by row */
    sorted_tile *sorted;         /* the same in a better order, or NULL */
    size_t columns, count, started, written;
    tw_pool *scratches;
} render_state;

int tw_tile_size(int band_count, GDALDataType type)
{
    const double pixel_bytes = (double)band_count * GDALGetDataTypeSizeBytes(type);
    int size = TW_TILE;
    while (size > SMALLEST_TILE && pixel_bytes * size * size > MOST_TILE_BYTES)
        size /= 2;
    return size;
}

tw_patch tw_tile_patch(const tw_warp_plan *plan, int tile_size, int column, int row)
{
    return tw_patch_within((tw_patch){column * tile_size, row * tile_size, tile_size, tile_size},
                           plan->part.width, plan->part.height);
}

static tw_patch tile_at(const render_state *state, size_t index)
{
    if (state->tiles)
        return state->tiles[index];
    return tw_tile_patch(state->plan, state->canvas->tile_size, (int)(index % state->columns),
                         (int)(index / state->columns));
}

/* About the first row of the first source that the tile reads; infinite if it reads none. */
static double first_source_row(const tw_warp_plan *plan, tw_patch tile)
{
    double x[PROBES], y[PROBES];
    for (int k = 0; k < PROBES; k++) {
        const div_t probe = div(k, PROBES_PER_SIDE);
        const tw_point pixel = {
            plan->part.x + tile.x + (tile.width - 1.0) * probe.rem / (PROBES_PER_SIDE - 1),
            plan->part.y + tile.y + (tile.height - 1.0) * probe.quot / (PROBES_PER_SIDE - 1)};
        const tw_point place = tw_grid_place(&plan->grid, pixel.x, pixel.y);
        x[k] = tw_edges_enclose(&plan->outline.edges, pixel.x, pixel.y) ? place.x : NAN;
        y[k] = place.y;
    }
    tw_map_to_pixels(&plan->inputs->mapping, PROBES, x, y);
    double first = INFINITY;
    for (int k = 0; k < PROBES; k++)
        first = fmin(first, y[k]);
    return first;
}

static int compare_tiles(const void *left, const void *right)
{
    const sorted_tile *a = left;
    const sorted_tile *b = right;
    if (a->source_row != b->source_row)
        return tw_order(a->source_row, b->source_row);
    return a->patch.y != b->patch.y ? tw_order(a->patch.y, b->patch.y)
                                    : tw_order(a->patch.x, b->patch.x);
}

bool tw_render_follows_strips(const tw_warp_plan *plan)
{
    const tw_input *first = plan->inputs;
    const double bytes = (double)first->mapping.width * first->mapping.height * first->band_count *
                         GDALGetDataTypeSizeBytes(first->type);
    return first->striped && bytes > CACHED_SOURCE_BYTES;
}

/* A row of tiles may cross most of a source's strips, which are too many to cache. Taken in the
 * order of those strips, the tiles read each about once. */
static bool sort_for_strips(render_state *state, tw_error *error)
{
    if (!tw_render_follows_strips(state->plan))
        return true;
    state->sorted = VSIMalloc2(state->count, sizeof *state->sorted);
    if (!state->sorted)
        return tw_fail(error, TW_ERROR_LIMIT, "out of memory for %zu tiles", state->count);
    for (size_t i = 0; i < state->count; i++) {
        const tw_patch patch = tile_at(state, i);
        state->sorted[i] = (sorted_tile){patch, first_source_row(state->plan, patch)};
    }
    qsort(state->sorted, state->count, sizeof *state->sorted, compare_tiles);
    return true;
}

static bool start_tile(void *job, void *slot, bool *ended, tw_error *error)
{
    (void)error;
    render_state *state = job;
    tw_tile *tile = slot;
    *ended = state->started == state->count;
    if (*ended)
        return true;
    tile->patch =
        state->sorted ? state->sorted[state->started].patch : tile_at(state, state->started);
    state->started++;
    return true;
}

static bool draw_tile(void *job, void *slot, tw_error *error)
{
    const render_state *state = job;
    const tw_canvas *canvas = state->canvas;
    tw_tile *tile = slot;
    return tw_tile_paint(state->plan, canvas, state->scratches, tile, error) &&
           (tile->blank || canvas->finish(canvas->user, tile, error));
}

static bool write_tile(void *job, void *slot, tw_error *error)
{
    render_state *state = job;
    const tw_canvas *canvas = state->canvas;
    tw_tile *tile = slot;
    if (!tile->blank && canvas->write && !canvas->write(canvas->user, tile, error))
        return false;
    state->written++;
    const double fraction = (double)state->written / (double)state->count;
    return !state->feedback ||
           tw_progress(state->feedback, canvas->progress_share * fraction, error);
}

static void free_tile(void *job, void *slot)
{
    (void)job;
    tw_tile *tile = slot;
    tw_planes_free(&tile->planes);
    tw_planes_free(&tile->scratch);
}

static bool run(render_state *state, size_t threads, tw_error *error)
{
    const tw_pipeline pipeline = {state,     sizeof(tw_tile), start_tile,
                                  draw_tile, write_tile,      free_tile};
    state->scratches = tw_tile_scratches();
    const bool ok =
        sort_for_strips(state, error) &&
        tw_pipeline_run(&pipeline, tw_min_size(tw_thread_count(threads), state->count), error);
    tw_pool_destroy(state->scratches);
    VSIFree(state->sorted);
    return ok;
}

bool tw_render(const tw_warp_plan *plan, const tw_canvas *canvas, tw_error *error)
{
    const size_t columns = (size_t)tw_tiles_in(plan->part.width, canvas->tile_size);
    const size_t rows = (size_t)tw_tiles_in(plan->part.height, canvas->tile_size);
    render_state state = {.plan = plan,
                          .canvas = canvas,
                          .feedback = &plan->job->feedback,
                          .columns = columns,
                          .count = columns * rows};
    return run(&state, plan->job->threads, error);
}

bool tw_render_tiles(const tw_warp_plan *plan, const tw_canvas *canvas, const tw_patch *tiles,
                     size_t count, size_t threads, tw_error *error)
{
    assert(tiles && count > 0);
    render_state state = {.plan = plan, .canvas = canvas, .tiles = tiles, .count = count};
    return run(&state, threads, error);
}
