#include "output/raster.h"

#include "output/formats.h"
#include "output/raster_writer.h"
#include "view/raster/bands.h"

typedef struct {
    tw_scene scene;
    tw_bands bands;
    tw_writer writer;
} raster_job;

static bool finish_tile(void *user, tw_tile *tile, tw_error *error)
{
    return tw_bands_finish_tile(&((const raster_job *)user)->bands, tile, error);
}

static bool write_tile(void *user, tw_tile *tile, tw_error *error)
{
    return tw_writer_put(&((raster_job *)user)->writer, tile->patch, tile->scratch.values, error);
}

static bool is_rgb(const tw_input *input)
{
    bool rgb = input->band_count >= 3;
    for (int band = 0; rgb && band < 3; band++)
        rgb = (int)GDALGetRasterColorInterpretation(
                  GDALGetRasterBand(input->source->dataset, band + 1)) == GCI_RedBand + band;
    return rgb;
}

static bool write_raster(raster_job *self, tw_target *target, GDALDriverH driver, tw_error *error)
{
    const tw_scene *scene = &self->scene;
    const tw_job *job = scene->job;
    const tw_bands *bands = &self->bands;
    const tw_raster_plan plan = {
        .destination = job->destination,
        .driver = driver,
        .overwrite = job->overwrite,
        .creation_options = job->raster.creation_options,
        .threads = job->threads,
        .feedback = &job->feedback,
        .grid = {scene->part.width, scene->part.height,
                 tw_grid_place(&scene->grid, scene->part.x, scene->part.y), scene->grid.step},
        .band_count = bands->count + bands->has_alpha,
        .type = bands->type,
        .has_mask = bands->has_mask,
        .is_rgb = is_rgb(scene->inputs),
        .tile_size = tw_tile_size(bands->count, bands->working_type),
        .record = tw_target_record(target, scene->inputs->frame.projection, error),
        .definition = target->projection->definition};
    if (!plan.record || !tw_writer_open(&self->writer, &plan, error))
        return false;
    tw_bands_describe(bands, scene, self->writer.dataset);
    const tw_canvas canvas = {.tile_size = plan.tile_size,
                              .type = bands->working_type,
                              .background = bands->background,
                              .opaque =
                                  (uint16_t)(bands->has_alpha ? tw_opaque_value(bands->type) : 255),
                              .wants_blank = bands->own_background,
                              .progress_share = tw_writer_share(&self->writer),
                              .user = self,
                              .finish = finish_tile,
                              .write = write_tile};
    return tw_render(scene, &canvas, error) && tw_writer_commit(&self->writer, error);
}

bool tw_warp_rasters(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error)
{
    raster_job self = {0};
    GDALDriverH driver = tw_choose_driver(job->format, job->destination, true, error);
    const bool ok = driver && tw_output_check(job->destination, job->overwrite, error) &&
                    tw_scene_open(&self.scene, job, target, sources, count, error) &&
                    tw_bands_choose(&self.bands, &self.scene, driver, error) &&
                    write_raster(&self, target, driver, error);
    if (ok && self.scene.misses_data && self.scene.repeat == 0)
        tw_warn(&job->feedback, "no source reaches the extent, so the map is empty; -te is in the "
                                "units of -t_srs unless -te_srs is given");
    report->width = self.scene.part.width;
    report->height = self.scene.part.height;
    tw_writer_close(&self.writer);
    tw_bands_free(&self.bands);
    tw_scene_close(&self.scene);
    return ok;
}
