#include "view/raster/render.h"

#include "base/array.h"
#include "base/pipeline.h"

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
                          .scratches = tw_tile_scratches()};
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
