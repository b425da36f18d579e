#include "view/raster/mapping.h"

#include <string.h>

/* In pixels: how far rounding may put a point on the raster's edge outside it. */
static const double EDGE_SLACK = 1e-6;

static bool derive(tw_raster_mapping *mapping)
{
    const double *to_plane = mapping->to_plane;
    const double period = mapping->turn / fabs(to_plane[1]);
    const bool is_even = !mapping->georeference.axes[0].centres;
    const bool whole = !mapping->georeference.sensor && to_plane[2] == 0 && to_plane[4] == 0 &&
                       fabs(period - rint(period)) < TW_GLOBAL_SLACK &&
                       (is_even ? rint(period) <= mapping->width : rint(period) == mapping->width);
    mapping->period = whole ? (int)rint(period) : 0;
    return GDALInvGeoTransform(mapping->to_plane, mapping->to_pixels);
}

bool tw_raster_mapping_create(tw_raster_mapping *mapping, const tw_source *source,
                              const tw_projection *target, tw_error *error)
{
    *mapping = (tw_raster_mapping){.width = GDALGetRasterXSize(source->dataset),
                                   .height = GDALGetRasterYSize(source->dataset)};
    const tw_georeference *found = &mapping->georeference;
    if (!tw_georeference_read(&mapping->georeference, source, source->options.raster, error) ||
        !tw_transformation_open(&mapping->transformation, found->projection, target, error))
        return false;
    mapping->projection = found->projection;
    mapping->turn = tw_projection_period(found->projection);
    /* The longitudes of a rotated pole repeat too, though its map ends at 180°. */
    if (mapping->turn == 0 && tw_projection_is_geographic(found->projection))
        mapping->turn = 2 * TW_PI * tw_projection_radius(found->projection);
    mapping->is_rough = found->axes[0].is_rough || found->axes[1].is_rough ||
                        (found->sensor && found->sensor->is_rough);
    memcpy(mapping->to_plane, found->geotransform, sizeof mapping->to_plane);
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += mapping->to_plane[i];
    return (isfinite(sum) && derive(mapping)) ||
           tw_fail(error, TW_ERROR_INPUT, "the pixels of %s have no size; mend its geotransform",
                   source->name);
}

bool tw_raster_mapping_open(tw_raster_mapping *mapping, GDALDatasetH dataset, const char *name,
                            const tw_source_options *options, const tw_projection *target,
                            tw_error *error)
{
    const tw_source source = {.name = CPLStrdup(name), .dataset = dataset, .options = *options};
    const bool ok = tw_raster_mapping_create(mapping, &source, target, error);
    CPLFree(source.name);
    return ok;
}

void tw_raster_mapping_close(tw_raster_mapping *mapping)
{
    tw_transformation_close(&mapping->transformation);
    tw_georeference_free(&mapping->georeference);
    mapping->projection = NULL;
}

bool tw_raster_mapping_is_affine(const tw_raster_mapping *mapping)
{
    const tw_georeference *found = &mapping->georeference;
    return !found->sensor && !found->axes[0].centres && !found->axes[1].centres;
}

bool tw_raster_mapping_is_rotated(const tw_raster_mapping *mapping)
{
    return mapping->turn > 0 && tw_projection_period(mapping->projection) == 0;
}

void tw_raster_mapping_resize(tw_raster_mapping *mapping, int width, int height)
{
    for (int i = 0; i < 6; i += 3) {
        mapping->to_plane[i + 1] *= (double)mapping->width / width;
        mapping->to_plane[i + 2] *= (double)mapping->height / height;
    }
    mapping->width = width;
    mapping->height = height;
    derive(mapping);
}

static void apply_affine(const double t[6], size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const double across = x[i];
        x[i] = t[0] + t[1] * across + t[2] * y[i];
        y[i] = t[3] + t[4] * across + t[5] * y[i];
    }
}

void tw_raster_mapping_locate(const void *mapping, size_t count, double *x, double *y)
{
    const tw_raster_mapping *self = mapping;
    const tw_georeference *found = &self->georeference;
    if (found->sensor)
        found->sensor->to_pixels(found->sensor, count, x, y);
    apply_affine(self->to_pixels, count, x, y);
    tw_axis_from_even(&found->axes[0], self->width, count, x);
    tw_axis_from_even(&found->axes[1], self->height, count, y);
}

void tw_raster_mapping_place(const void *mapping, size_t count, double *x, double *y)
{
    const tw_raster_mapping *self = mapping;
    const tw_georeference *found = &self->georeference;
    tw_axis_to_even(&found->axes[0], self->width, count, x);
    tw_axis_to_even(&found->axes[1], self->height, count, y);
    apply_affine(self->to_plane, count, x, y);
    if (found->sensor)
        found->sensor->to_plane(found->sensor, count, x, y);
    const bool wraps = tw_raster_mapping_is_rotated(self) && !self->same_plane;
    for (size_t i = 0; wraps && i < count; i++)
        x[i] = remainder(x[i], self->turn);
}

/* A pole lies on the very edge of a global raster, and must find a pixel there. */
static double snap_inside(double position, int size, double slack)
{
    const double last = size - EDGE_SLACK;
    if (position < 0 && position > -slack)
        return 0;
    return position > last && position < size + slack ? last : position;
}

/* A cylindrical source may run past the edge of its map. A sensor model sees to that itself. */
static void wrap_to_raster(const tw_raster_mapping *mapping, size_t count, double *x)
{
    const double period = mapping->turn;
    if (period == 0 || mapping->georeference.sensor)
        return;
    tw_point middle = {mapping->width / 2.0, mapping->height / 2.0};
    apply_affine(mapping->to_plane, 1, &middle.x, &middle.y);
    for (size_t i = 0; i < count; i++)
        if (fabs(x[i] - middle.x) > period / 2)
            x[i] -= period * rint((x[i] - middle.x) / period);
}

static void plane_to_pixels(const tw_raster_mapping *mapping, size_t count, double *x, double *y)
{
    wrap_to_raster(mapping, count, x);
    tw_raster_mapping_locate(mapping, count, x, y);
    const double pole_slack = mapping->period && tw_projection_is_geographic(mapping->projection)
                                  ? TW_GLOBAL_SLACK
                                  : EDGE_SLACK;
    for (size_t i = 0; i < count; i++) {
        x[i] = mapping->period ? x[i] : snap_inside(x[i], mapping->width, EDGE_SLACK);
        y[i] = snap_inside(y[i], mapping->height, pole_slack);
    }
}

void tw_map_to_pixels(const tw_raster_mapping *mapping, size_t count, double *x, double *y)
{
    if (!mapping->same_plane)
        tw_transformation_backward(&mapping->transformation, count, x, y);
    plane_to_pixels(mapping, count, x, y);
}

void tw_places_to_pixels(const tw_raster_mapping *mapping, size_t count, double *x, double *y)
{
    tw_datum_shift_apply(mapping->transformation.shift, true, count, x, y);
    tw_forward(mapping->projection, count, x, y);
    plane_to_pixels(mapping, count, x, y);
}

void tw_pixels_to_map(const tw_raster_mapping *mapping, size_t count, double *x, double *y)
{
    tw_raster_mapping_place(mapping, count, x, y);
    if (!mapping->same_plane)
        tw_transformation_forward(&mapping->transformation, count, x, y);
}

void tw_pixels_to_places(const tw_raster_mapping *mapping, size_t count, double *x, double *y)
{
    tw_raster_mapping_place(mapping, count, x, y);
    tw_transformation_unproject(&mapping->transformation, count, x, y);
    tw_datum_shift_apply(mapping->transformation.shift, false, count, x, y);
}
