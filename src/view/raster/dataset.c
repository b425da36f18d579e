#include "view/raster/dataset.h"

#include <assert.h>
#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/files.h"
#include "view/raster/warped.h"

enum {
    MOST_LEVELS = 32, /* enough to halve any int down to one tile */
    MOST_BATCH_TILES = 1024
};

/* The tiles that are drawn together take at most this, and are kept until the next are drawn. */
static const double MOST_BATCH_BYTES = 64e6;

/* GDAL's block cache is no place for tiles that are drawn ahead: while a file is being written it
 * fills with that file's blocks, and would drop ours before they were read. */
typedef struct {
    int level;
    size_t count, capacity;
    tw_patch tiles[MOST_BATCH_TILES];
    tw_planes planes[MOST_BATCH_TILES];
} tile_batch;

struct tw_raster_view {
    const tw_warped_raster *raster;
    tw_raster_view_options options;
    GDALDatasetH header;
    size_t threads;
    int level_count;
    tw_warp_plan overviews[MOST_LEVELS]; /* by level; each is opened when it is first read */

    int request_depth, request_level;
    tw_patch request;
    tile_batch batch;
    size_t current; /* in the batch */
    tw_error failure;
};

static tw_grid level_grid(const tw_raster_view *view, int level)
{
    const tw_grid *grid = &view->raster->grid;
    return level == 0 ? *grid
                      : tw_grid_resized(grid, tw_tiles_in(grid->width, 1 << level),
                                        tw_tiles_in(grid->height, 1 << level));
}

static int count_levels(const tw_raster_view *view)
{
    /* Coarser pixels would hold greater sums, which no reader expects of an overview. */
    if (!view->options.has_overviews || view->raster->plan.resampler->algorithm == GRA_Sum)
        return 1;
    int count = 1;
    for (tw_grid grid = level_grid(view, 0); grid.width > TW_TILE || grid.height > TW_TILE; count++)
        grid = level_grid(view, count);
    return count;
}

static bool names_netcdf(const char *path)
{
    return tw_words_contain("nc nc4 cdf", tw_extension(path)) || strstr(path, "NETCDF:");
}

/* GDAL holds one lock for all netCDF files while it writes one. If that writer were reading this
 * view, any other thread that read a netCDF source would wait for ever. */
static bool may_read_netcdf(const tw_warp_plan *plan)
{
    bool found = false;
    for (size_t i = 0; !found && i < plan->input_count; i++) {
        GDALDatasetH dataset = plan->inputs[i].source->dataset;
        GDALDriverH driver = GDALGetDatasetDriver(dataset);
        char **files = tw_driver_is(driver, "VRT TRIWARP") ? GDALGetFileList(dataset) : NULL;
        found = tw_driver_is(driver, "netCDF");
        for (char **file = files; file && *file; file++)
            found = found || names_netcdf(*file);
        CSLDestroy(files);
    }
    return found;
}

tw_raster_view *tw_raster_view_create(const tw_warped_raster *raster,
                                      const tw_raster_view_options *options, tw_error *error)
{
    const int band_count = tw_warped_band_count(raster);
    GDALDatasetH header =
        GDALCreate(GDALGetDriverByName("MEM"), "", 1, 1, band_count, raster->bands.type, NULL);
    if (!header) {
        tw_error_set_gdal(error, TW_ERROR_LIMIT, "cannot make a view of %d bands", band_count);
        return NULL;
    }
    tw_warped_describe(raster, header);
    tw_raster_view *view = CPLCalloc(1, sizeof *view);
    view->raster = raster;
    view->options = *options;
    view->header = header;
    view->threads = may_read_netcdf(&raster->plan) ? 1 : raster->plan.job->threads;
    view->level_count = count_levels(view);
    /* Planes also have room for one more band, and for their coverage. */
    const double tile_bytes =
        (double)raster->tile_size * raster->tile_size *
        ((raster->bands.count + 1.0) * GDALGetDataTypeSizeBytes(raster->bands.type) + 2);
    view->batch.capacity = (size_t)tw_clamp(MOST_BATCH_BYTES / tile_bytes, 1, MOST_BATCH_TILES);
    return view;
}

void tw_raster_view_destroy(tw_raster_view *view)
{
    const tw_view_release release = view->options.release;
    for (size_t i = 0; i < view->batch.capacity; i++)
        tw_planes_free(&view->batch.planes[i]);
    for (int level = 1; level < view->level_count; level++)
        tw_warp_plan_close(&view->overviews[level]);
    GDALClose(view->header);
    CPLFree(view);
    if (release.call)
        release.call(release.owner);
}

GDALDatasetH tw_raster_view_header(const tw_raster_view *view)
{
    return view->header;
}

CSLConstList tw_raster_view_files(const tw_raster_view *view)
{
    return view->raster->plan.job->input_files;
}

int tw_raster_view_level_count(const tw_raster_view *view)
{
    return view->level_count;
}

tw_level_shape tw_raster_view_shape(const tw_raster_view *view, int level)
{
    assert(level >= 0 && level < view->level_count);
    const tw_grid grid = level_grid(view, level);
    tw_level_shape shape = {.width = grid.width,
                            .height = grid.height,
                            .tile_size = view->raster->tile_size,
                            .has_mask = view->raster->bands.has_mask};
    tw_grid_geotransform(&grid, shape.geotransform);
    return shape;
}

void tw_raster_view_begin_request(tw_raster_view *view, int level, int x, int y, int width,
                                  int height)
{
    if (view->request_depth++ > 0)
        return;
    view->request_level = level;
    view->request = (tw_patch){x, y, width, height};
}

void tw_raster_view_end_request(tw_raster_view *view)
{
    assert(view->request_depth > 0);
    view->request_depth--;
}

/* The columns and rows of the tiles that the request will read, if it reads the query's. */
static tw_patch requested_tiles(const tw_raster_view *view, const tw_tile_query *query)
{
    const tw_patch alone = {query->column, query->row, 1, 1};
    if (view->request_depth == 0)
        return alone;
    const tw_grid from = level_grid(view, view->request_level);
    const tw_grid to = level_grid(view, query->level);
    const tw_patch request = view->request;
    const double size = view->raster->tile_size;
    const double across = (double)to.width / from.width / size;
    const double down = (double)to.height / from.height / size;
    const int left = (int)(request.x * across);
    const int top = (int)(request.y * down);
    const int right = (int)((request.x + request.width - 0.5) * across);
    const int bottom = (int)((request.y + request.height - 0.5) * down);
    if (query->column < left || query->column > right || query->row < top || query->row > bottom)
        return alone;
    return (tw_patch){left, top, right - left + 1, bottom - top + 1};
}

/* GDAL reads row by row, so the batch is the query's tile and those that follow it. */
static void choose_batch(tw_raster_view *view, const tw_warp_plan *plan, const tw_tile_query *query)
{
    const tw_patch wanted = requested_tiles(view, query);
    tile_batch *batch = &view->batch;
    batch->level = query->level;
    batch->count = 0;
    int column = query->column;
    int row = query->row;
    while (row < wanted.y + wanted.height && batch->count < batch->capacity) {
        if (batch->count == 0 || !query->has_tile(query->reader, column, row))
            batch->tiles[batch->count++] =
                tw_tile_patch(plan, view->raster->tile_size, column, row);
        column++;
        if (column == wanted.x + wanted.width) {
            column = wanted.x;
            row++;
        }
    }
}

/* The batch's count if it has no tile with this corner. */
static size_t find_in_batch(const tile_batch *batch, int x, int y)
{
    size_t index = 0;
    while (index < batch->count && (batch->tiles[index].x != x || batch->tiles[index].y != y))
        index++;
    return index;
}

static bool keep_tile(void *user, tw_patch tile, tw_planes *planes, tw_error *error)
{
    tw_raster_view *view = user;
    const size_t index = find_in_batch(&view->batch, tile.x, tile.y);
    assert(index < view->batch.count);
    const tw_planes spare = view->batch.planes[index];
    view->batch.planes[index] = *planes;
    *planes = spare;
    return !view->options.drew_tile || view->options.drew_tile(view->options.release.owner, error);
}

static const tw_warp_plan *level_plan(tw_raster_view *view, int level, tw_error *error)
{
    if (level == 0)
        return &view->raster->plan;
    tw_warp_plan *plan = &view->overviews[level];
    const tw_grid grid = level_grid(view, level);
    if (plan->inputs ||
        tw_warp_plan_resize(plan, &view->raster->plan, grid.width, grid.height, error))
        return plan;
    tw_warp_plan_close(plan);
    return NULL;
}

static bool draw_batch(tw_raster_view *view, const tw_tile_query *query, tw_error *error)
{
    const tw_warp_plan *plan = level_plan(view, query->level, error);
    if (!plan)
        return false;
    choose_batch(view, plan, query);
    const bool ok = tw_warped_draw(view->raster, plan, view->batch.tiles, view->batch.count,
                                   view->threads, (tw_tile_sink){keep_tile, view}, error);
    if (!ok)
        view->batch.count = 0;
    return ok;
}

bool tw_raster_view_seek(tw_raster_view *view, const tw_tile_query *query)
{
    const int size = view->raster->tile_size;
    view->current = find_in_batch(&view->batch, query->column * size, query->row * size);
    if (view->batch.level == query->level && view->current < view->batch.count)
        return true;
    view->current = 0;
    tw_error error = view->failure;
    if (error.status != TW_ERROR_CANCELLED && draw_batch(view, query, &error))
        return true;
    if (view->failure.status == TW_OK)
        view->failure = error;
    CPLError(CE_Failure, error.status == TW_ERROR_CANCELLED ? CPLE_UserInterrupt : CPLE_AppDefined,
             "%s", error.message);
    return false;
}

void tw_raster_view_copy_block(const tw_raster_view *view, int band, void *block)
{
    assert(view->current < view->batch.count && band <= view->raster->bands.count);
    const tw_planes *planes = &view->batch.planes[view->current];
    const bool is_mask = band == tw_warped_band_count(view->raster);
    memcpy(block, tw_plane(planes, band), is_mask ? tw_planes_size(planes) : planes->plane_bytes);
}

const tw_error *tw_raster_view_failure(const tw_raster_view *view)
{
    return view->failure.status == TW_OK ? NULL : &view->failure;
}
