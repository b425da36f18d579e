#include "sheet/subject.h"

#include "analysis/fit.h"
#include "analysis/guides.h"
#include "analysis/region.h"
#include "geometry/chart.h"
#include "geometry/overlay.h"

/* How far a line may stray while the subject is only being measured, as a multiple of the usual:
 * 100 m on the Earth. */
static const double ROUGH = 10;

/* In degrees: the margin of the box that stands for points and lines when a projection is fitted.
 */
static const double LEAST_MARGIN = 0.05;

bool tw_open_subject_box(const tw_sheet *sheet, tw_target *target, double tolerance,
                         tw_extent *extent, tw_error *error)
{
    const tw_numbers *box = &sheet->options->subject_box;
    tw_paths region = {0};
    const bool ok = tw_extent_open(extent, &(tw_extent_options){0}, target, tolerance,
                                   &sheet->job->feedback, error) &&
                    (!box->given || (tw_region_of_box(box->values, &region, error) &&
                                     tw_projector_restrict(&extent->projector, &region, error)));
    tw_paths_free(&region);
    return ok;
}

static bool load_subject(tw_sheet *sheet, tw_target *target, tw_error *error)
{
    tw_extent extent = {0};
    bool ok = tw_open_subject_box(sheet, target, ROUGH * tw_default_tolerance(target->projection),
                                  &extent, error),
         found = false;
    const tw_layer *last = NULL;
    for (size_t i = 0; ok && i < sheet->layers.count; i++) {
        tw_layer *layer = &sheet->layers.items[i];
        if (!layer->is_subject)
            continue;
        ok = tw_layer_load(layer, sheet->job, &extent, error);
        found |= layer->mark_count > 0;
        last = layer;
    }
    tw_extent_close(&extent);
    if (!ok || found || !last)
        return ok;
    return tw_fail(error, TW_ERROR_INPUT, "the -subject is empty: %s has nothing%s%s %s",
                   last->source->name, last->where ? " where " : "", last->where ? last->where : "",
                   sheet->options->subject_box.given ? "in the -bbox" : "on the map");
}

/* The narrower of the boxes that hold the places with longitudes from -180° and from 0°. */
static tw_box narrowest_box(const tw_paths *places)
{
    tw_box from_west = TW_EMPTY_BOX, from_greenwich = TW_EMPTY_BOX;
    for (size_t i = 0; i < places->vertex_count; i++) {
        const tw_vertex at = places->vertices[i];
        tw_box_add(&from_west, at.x, at.y);
        tw_box_add(&from_greenwich, at.x < 0 ? at.x + 360 : at.x, at.y);
    }
    return tw_box_size(from_greenwich).x < tw_box_size(from_west).x ? from_greenwich : from_west;
}

/* The subject's polygons, and a box round whatever else it has. */
static bool gather_region(const tw_layers *layers, tw_paths *region, tw_error *error)
{
    tw_paths others = {0};
    for (const tw_layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (size_t i = 0; layer->is_subject && i < layer->mark_count; i++)
            tw_paths_copy_all(layer->marks[i].dimension == TW_POLYGONS ? region : &others,
                              &layer->marks[i].paths, 0);
    if (others.vertex_count > 0) {
        const tw_box box = narrowest_box(&others);
        const double margin = fmax(tw_box_diagonal(box) / 20, LEAST_MARGIN);
        tw_paths_add_box(
            region, tw_box_common(tw_box_grown(box, margin, margin), (tw_box){-360, -90, 540, 90}));
    }
    tw_paths_free(&others);
    /* Joining the polygons is slow, and where they overlap they only weigh more in the fit. */
    const bool is_in_chart = tw_box_covers(TW_WHOLE_GLOBE, tw_paths_bounds(region));
    return tw_paths_check(region, error) &&
           ((is_in_chart && tw_chart_area(region) > 0) || tw_region_tidy(region, error));
}

bool tw_fit_subject(tw_sheet *sheet, tw_error *error)
{
    tw_target globe = {0};
    tw_paths region = {0};
    tw_fit_result fit = {0};
    const tw_fit_request request = {.start = "optimal",
                                    .region = &region,
                                    .criterion = TW_AIRY_KAVRAYSKIY,
                                    .feedback = &sheet->job->feedback,
                                    .skips_measures = true};
    bool ok = tw_target_open(&globe, "+proj=longlat +datum=WGS84", 0, error) &&
              load_subject(sheet, &globe, error) && gather_region(&sheet->layers, &region, error);
    if (ok && !tw_fit_run(&request, false, &fit, error)) {
        tw_error_prefix(error,
                        "name a projection with -t_srs, as none can be fitted to the -subject");
        ok = false;
    }
    ok = ok && tw_target_open(&sheet->fitted, tw_projection_definition(fit.projection), 0, error);
    sheet->target = &sheet->fitted;
    tw_projection_destroy(fit.projection);
    tw_paths_free(&region);
    tw_target_close(&globe);
    return ok;
}

bool tw_find_subject(tw_sheet *sheet, tw_box *bounds, tw_error *error)
{
    if (!load_subject(sheet, sheet->target, error))
        return false;
    *bounds = TW_EMPTY_BOX;
    for (size_t i = 0; i < sheet->layers.count; i++) {
        tw_layer *layer = &sheet->layers.items[i];
        if (!layer->is_subject)
            continue;
        layer->chosen = tw_layer_features(layer);
        if (i > 0 && layer[-1].is_context)
            layer[-1].chosen = tw_layer_features(layer);
        for (size_t k = 0; k < layer->mark_count; k++)
            *bounds = tw_box_union(*bounds, layer->marks[k].bounds);
        if (layer->is_clipped && !sheet->options->subject_box.given)
            tw_warn(&sheet->job->feedback,
                    "part of the -subject is beyond what this projection shows; choose another "
                    "-t_srs, or none");
    }
    return true;
}

static bool project_box(tw_sheet *sheet, tw_error *error)
{
    const tw_numbers *box = &sheet->options->subject_box;
    if (!box->given)
        return true;
    const tw_box map = sheet->whole.map;
    tw_clip window;
    tw_clip_init_box(&window, tw_box_grown(map, tw_box_size(map).x, tw_box_size(map).y));
    tw_paths area = {0};
    const bool ok =
        tw_region_of_box(box->values, &area, error) &&
        tw_project(&sheet->extent.projector, TW_POLYGONS, &area, &(tw_outcome){0}, error) &&
        tw_clip_apply(&window, TW_POLYGONS, &area, &(tw_outcome){0}, error);
    tw_clip_init(&sheet->subject_box, &area, NULL);
    tw_clip_free(&window);
    return ok;
}

bool tw_separate_subject(tw_sheet *sheet, tw_error *error)
{
    for (size_t i = 0; i < sheet->layers.count; i++) {
        tw_layer *layer = &sheet->layers.items[i];
        if (layer->is_context || layer->is_subject)
            tw_layer_narrow(layer);
        sheet->subject_overlies_land |=
            !layer->is_subject && !layer->is_context && tw_layer_has_land(layer);
        if (!layer->is_subject)
            continue;
        for (size_t k = 0; k < layer->mark_count; k++)
            if (tw_mark_is_land(&layer->marks[k]))
                tw_paths_copy_all(&sheet->subject_area, &layer->marks[k].paths, 0);
    }
    /* The union is slow, and only matters if the subject must be cut out of another layer's land.
     */
    return tw_paths_check(&sheet->subject_area, error) && project_box(sheet, error) &&
           (!sheet->subject_overlies_land ||
            tw_polygons_ensure_valid(&sheet->subject_area, NULL, error));
}
