#include "analysis/surface.h"

#include "analysis/factors.h"
#include "base/array.h"
#include "base/pipeline.h"
#include "output/formats.h"
#include "output/raster_writer.h"
#include "view/extent.h"

enum {
    DEFAULT_SIDE = 1000,
    TILE_PIXELS = TW_TILE * TW_TILE
};

static const struct {
    const char *name, *unit;
} bands[TW_MEASURES] = {{"omega", "degree"},
                        {"areal_scale", ""},
                        {"distance_deviation", "metre"},
                        {"scale_max", ""},
                        {"scale_min", ""}};

typedef struct {
    const tw_job *job;
    const tw_projection *projection;
    tw_writer writer;
    tw_patch next;
} surface;

typedef struct {
    tw_patch patch;
    float values[TW_MEASURES * TILE_PIXELS];
} tile;

void tw_surface_fill(const tw_projection *projection, const tw_grid *grid, tw_patch patch,
                     size_t stride, float *const planes[TW_MEASURES])
{
    const size_t width = (size_t)patch.width, total = tw_patch_size(patch);
    for (size_t at = 0; at < total; at += TW_CHUNK) {
        double x[TW_CHUNK], y[TW_CHUNK];
        size_t index[TW_CHUNK];
        tw_factors factors[TW_CHUNK];
        const size_t size = tw_min_size(TW_CHUNK, total - at);
        for (size_t i = 0; i < size; i++) {
            const size_t column = (at + i) % width, row = (at + i) / width;
            const tw_point place =
                tw_grid_place(grid, patch.x + (double)column + 0.5, patch.y + (double)row + 0.5);
            x[i] = place.x;
            y[i] = place.y;
            index[i] = row * stride + column;
        }
        tw_inverse(projection, size, x, y);
        tw_factors_compute(projection, size, x, y, factors, NULL);
        for (size_t i = 0; i < size; i++) {
            const tw_factors *f = &factors[i];
            const double values[TW_MEASURES] = {f->omega, f->areal_scale, f->distance_deviation,
                                                f->a, f->b};
            for (size_t kind = 0; kind < TW_MEASURES; kind++)
                if (planes[kind])
                    planes[kind][index[i]] = (float)values[kind];
        }
    }
}

static bool has_band(const tw_projection *projection, size_t kind)
{
    return kind != TW_DISTANCE_DEVIATION || tw_projection_triangle(projection);
}

static bool next_tile(void *job, void *slot, bool *ended, tw_error *error)
{
    (void)error;
    surface *self = job;
    const tw_grid *grid = &self->writer.layout.grid;
    tw_patch *next = &self->next;
    *ended = next->y >= grid->height;
    ((tile *)slot)->patch =
        tw_patch_within((tw_patch){next->x, next->y, TW_TILE, TW_TILE}, grid->width, grid->height);
    next->x = next->x + TW_TILE < grid->width ? next->x + TW_TILE : 0;
    next->y += next->x == 0 ? TW_TILE : 0;
    return true;
}

static bool fill_tile(void *job, void *slot, tw_error *error)
{
    (void)error;
    const surface *self = job;
    tile *work = slot;
    float *planes[TW_MEASURES] = {0};
    for (size_t i = 0; i < TW_COUNT(work->values); i++)
        work->values[i] = NAN;
    for (size_t kind = 0, band = 0; kind < TW_MEASURES; kind++)
        if (has_band(self->projection, kind))
            planes[kind] = work->values + TILE_PIXELS * band++;
    tw_surface_fill(self->projection, &self->writer.layout.grid, work->patch, TW_TILE, planes);
    return true;
}

static bool write_tile(void *job, void *slot, tw_error *error)
{
    surface *self = job;
    tile *done = slot;
    const double share =
        tw_writer_share(&self->writer) * done->patch.y / self->writer.layout.grid.height;
    return tw_writer_put(&self->writer, done->patch, done->values, error) &&
           tw_progress(&self->job->feedback, share, error);
}

static void free_tile(void *job, void *slot)
{
    (void)job;
    (void)slot;
}

static bool choose_grid(const tw_job *job, tw_target *target, const tw_paths *region, tw_grid *grid,
                        tw_error *error)
{
    tw_extent_options options = job->extent;
    if (!region && !options.box.given && options.kind == TW_EXTENT_DATA)
        options.kind =
            tw_projection_triangle(target->projection) ? TW_EXTENT_TRIANGLE : TW_EXTENT_OUTLINE;
    tw_extent extent = {0};
    bool ok = tw_grid_check(&job->raster, error) &&
              tw_extent_open(&extent, &options, target, tw_default_tolerance(target->projection),
                             &job->feedback, error);
    if (ok && region && tw_box_is_empty(extent.box)) {
        tw_paths image = {0};
        tw_paths_copy_all(&image, region, 0);
        ok = tw_project(&extent.projector, TW_POLYGONS, &image, &(tw_outcome){0}, error);
        extent.box = tw_add_margin(tw_paths_bounds(&image), &options);
        tw_paths_free(&image);
    }
    const tw_box box = extent.box;
    ok = ok &&
         tw_grid_choose(grid, &job->raster, box, extent.box_is_exact,
                        fmax(box.max_x - box.min_x, box.max_y - box.min_y) / DEFAULT_SIDE, error);
    tw_extent_close(&extent);
    return ok;
}

static void describe_bands(const surface *self)
{
    int number = 0;
    for (size_t kind = 0; kind < TW_MEASURES; kind++) {
        if (!has_band(self->projection, kind))
            continue;
        GDALRasterBandH band = GDALGetRasterBand(self->writer.dataset, ++number);
        GDALSetDescription(band, bands[kind].name);
        GDALSetRasterUnitType(band, bands[kind].unit);
        GDALSetRasterNoDataValue(band, NAN);
    }
}

bool tw_surface_write(const tw_job *job, tw_target *target, const tw_paths *region, tw_error *error)
{
    surface self = {.job = job, .projection = target->projection};
    tw_raster_layout layout = {
        .destination = job->destination,
        .driver = tw_choose_driver(job->format, job->destination, true, error),
        .overwrite = job->overwrite,
        .inputs = job->input_files,
        .creation_options = job->raster.creation_options,
        .threads = job->threads,
        .feedback = &job->feedback,
        .band_count = TW_MEASURES - !has_band(self.projection, TW_DISTANCE_DEVIATION),
        .type = GDT_Float32,
        .tile_size = TW_TILE,
        .definition = tw_projection_definition(self.projection)};
    if (!layout.driver || !choose_grid(job, target, region, &layout.grid, error))
        return false;
    layout.record = tw_target_crs(target, NULL, error);
    bool ok = layout.record && tw_writer_open(&self.writer, &layout, error);
    if (ok)
        describe_bands(&self);
    const tw_pipeline pipeline = {&self, sizeof(tile), next_tile, fill_tile, write_tile, free_tile};
    ok = ok && tw_pipeline_run(&pipeline, tw_thread_count(job->threads), error) &&
         tw_writer_commit(&self.writer, error);
    tw_writer_close(&self.writer);
    return ok;
}
