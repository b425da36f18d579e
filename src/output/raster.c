#include "output/raster.h"

#include "output/formats.h"
#include "output/raster_writer.h"
#include "view/raster/bands.h"

typedef struct {
    tw_warp_plan plan;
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
    const tw_warp_plan *plan = &self->plan;
    const tw_job *job = plan->job;
    const tw_bands *bands = &self->bands;
    const tw_raster_layout layout = {
        .destination = job->destination,
        .driver = driver,
        .overwrite = job->overwrite,
        .creation_options = job->raster.creation_options,
        .threads = job->threads,
        .feedback = &job->feedback,
        .grid = {plan->part.width, plan->part.height,
                 tw_grid_place(&plan->grid, plan->part.x, plan->part.y), plan->grid.step},
        .band_count = bands->count + bands->has_alpha,
        .type = bands->type,
        .has_mask = bands->has_mask,
        .is_rgb = is_rgb(plan->inputs),
        .tile_size = tw_tile_size(bands->count, bands->working_type),
        .record = tw_target_crs(target, plan->inputs->mapping.projection, error),
        .definition = tw_projection_definition(target->projection)};
    if (!layout.record || !tw_writer_open(&self->writer, &layout, error))
        return false;
    tw_bands_describe(bands, plan, self->writer.dataset);
    const tw_canvas canvas = {.tile_size = layout.tile_size,
                              .type = bands->working_type,
                              .background = bands->background,
                              .opaque =
                                  (uint16_t)(bands->has_alpha ? tw_opaque_value(bands->type) : 255),
                              .wants_blank = bands->own_background,
                              .progress_share = tw_writer_share(&self->writer),
                              .user = self,
                              .finish = finish_tile,
                              .write = write_tile};
    return tw_render(plan, &canvas, error) && tw_writer_commit(&self->writer, error);
}

bool tw_warp_rasters(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error)
{
    raster_job self = {0};
    GDALDriverH driver = tw_choose_driver(job->format, job->destination, true, error);
    const bool ok = driver && tw_output_check(job->destination, job->overwrite, error) &&
                    tw_warp_plan_open(&self.plan, job, target, sources, count, error) &&
                    tw_bands_choose(&self.bands, &self.plan, driver, error) &&
                    write_raster(&self, target, driver, error);
    if (ok && self.plan.misses_data && self.plan.repeat == 0)
        tw_warn(&job->feedback, "no source reaches the extent, so the map is empty; -te is in the "
                                "units of -t_srs unless -te_srs is given");
    report->width = self.plan.part.width;
    report->height = self.plan.part.height;
    tw_writer_close(&self.writer);
    tw_bands_free(&self.bands);
    tw_warp_plan_close(&self.plan);
    return ok;
}
