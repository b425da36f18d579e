#include "view/raster/warped.h"

typedef struct {
    const tw_bands *bands;
    const tw_warp_plan *plan;
    tw_tile_sink sink;
} drawing;

bool tw_warped_open(tw_warped_raster *raster, const tw_job *job, tw_target *target,
                    const tw_source *sources, size_t count, GDALDriverH driver, tw_error *error)
{
    *raster = (tw_warped_raster){0};
    const tw_warp_plan *plan = &raster->plan;
    if (!tw_warp_plan_open(&raster->plan, job, target, sources, count, error) ||
        !tw_bands_choose(&raster->bands, plan, driver, error))
        return false;
    if (!target->has_no_crs) {
        raster->crs = tw_target_crs(target, plan->inputs->mapping.projection, error);
        if (!raster->crs)
            return false;
        if (!target->from_source || raster->crs->kind != TW_CRS_NATIVE)
            raster->definition = tw_projection_definition(target->projection);
    }
    raster->grid = tw_grid_of_patch(&plan->grid, plan->part);
    raster->tile_size = tw_tile_size(raster->bands.count, raster->bands.working_type);
    if (plan->misses_data)
        tw_warn(&job->feedback, "no source reaches the extent, so the map is empty; -te is in the "
                                "units of -t_srs unless -te_srs is given");
    return true;
}

void tw_warped_close(tw_warped_raster *raster)
{
    tw_bands_free(&raster->bands);
    tw_warp_plan_close(&raster->plan);
}

void tw_warped_describe(const tw_warped_raster *raster, GDALDatasetH dataset)
{
    tw_grid_describe(&raster->grid, dataset);
    if (raster->crs)
        GDALSetSpatialRef(dataset, raster->crs->crs);
    if (raster->definition)
        GDALSetMetadataItem(dataset, TW_DEFINITION_ITEM, raster->definition, NULL);
    tw_bands_describe(&raster->bands, &raster->plan, dataset);
}

static bool finish_tile(void *user, tw_tile *tile, tw_error *error)
{
    const drawing *self = user;
    const tw_warp_plan *plan = self->plan;
    const tw_patch on_grid = {plan->part.x + tile->patch.x, plan->part.y + tile->patch.y,
                              tile->patch.width, tile->patch.height};
    return tw_bands_finish(self->bands, &plan->grid, on_grid, &tile->planes, &tile->scratch, error);
}

static bool put_tile(void *user, tw_tile *tile, tw_error *error)
{
    const drawing *self = user;
    return self->sink.put(self->sink.user, tile->patch, &tile->scratch, error);
}

static tw_canvas canvas_for(const tw_warped_raster *raster, drawing *self)
{
    const tw_bands *bands = &raster->bands;
    return (tw_canvas){.tile_size = raster->tile_size,
                       .type = bands->working_type,
                       .background = bands->background,
                       .background_pixels = bands->background_pixels,
                       .opaque =
                           (uint16_t)tw_opaque_value(bands->has_alpha ? bands->type : GDT_Byte),
                       .wants_blank = true,
                       .user = self,
                       .finish = finish_tile,
                       .write = put_tile};
}

/* Some drivers take a failed read for empty pixels. */
static bool verify_sources(const tw_warp_plan *plan, tw_error *error)
{
    for (size_t i = 0; i < plan->input_count; i++)
        if (!tw_source_verify(plan->inputs[i].source, error))
            return false;
    return true;
}

bool tw_warped_draw_all(const tw_warped_raster *raster, tw_tile_sink sink, double progress_share,
                        tw_error *error)
{
    drawing self = {&raster->bands, &raster->plan, sink};
    tw_canvas canvas = canvas_for(raster, &self);
    canvas.wants_blank = raster->bands.own_background;
    canvas.progress_share = progress_share;
    return tw_render(&raster->plan, &canvas, error) && verify_sources(&raster->plan, error);
}

bool tw_warped_draw(const tw_warped_raster *raster, const tw_warp_plan *plan, const tw_patch *tiles,
                    size_t count, size_t threads, tw_tile_sink sink, tw_error *error)
{
    drawing self = {&raster->bands, plan, sink};
    const tw_canvas canvas = canvas_for(raster, &self);
    return tw_render_tiles(plan, &canvas, tiles, count, threads, error) &&
           verify_sources(plan, error);
}
