#include "view/raster/mapping.h"

#include "geometry/unproject.h"
#include "view/georeference.h"

/* In pixels. A global raster may miss its edges by this much, through rounded corners. */
static const double GLOBAL_SLACK = 0.05;
static const double EDGE_SLACK = 1e-6;

static bool derive(tw_raster_mapping *mapping)
{
    const double *to_plane = mapping->to_plane;
    const double period = tw_projection_period(mapping->projection) / fabs(to_plane[1]);
    const bool whole = to_plane[2] == 0 && to_plane[4] == 0 &&
                       fabs(period - rint(period)) < GLOBAL_SLACK && rint(period) <= mapping->width;
    mapping->period = whole ? (int)rint(period) : 0;
    return GDALInvGeoTransform(mapping->to_plane, mapping->to_pixels);
}

bool tw_raster_mapping_open(tw_raster_mapping *mapping, GDALDatasetH dataset, const char *name,
                            const tw_source_options *options, const tw_projection *target,
                            tw_error *error)
{
    *mapping = (tw_raster_mapping){.width = GDALGetRasterXSize(dataset),
                                   .height = GDALGetRasterYSize(dataset)};
    mapping->projection = tw_raster_projection(dataset, name, options, mapping->to_plane, error);
    if (!mapping->projection ||
        !tw_transformation_open(&mapping->transformation, mapping->projection, target, error))
        return false;
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += mapping->to_plane[i];
    return (isfinite(sum) && derive(mapping)) ||
           tw_fail(error, TW_ERROR_INPUT, "the pixels of %s have no size; mend its geotransform",
                   name);
}

void tw_raster_mapping_close(tw_raster_mapping *mapping)
{
    tw_transformation_close(&mapping->transformation);
    tw_projection_destroy(mapping->projection);
    mapping->projection = NULL;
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
    apply_affine(((const tw_raster_mapping *)mapping)->to_pixels, count, x, y);
}

/* A pole lies on the very edge of a global raster, and must find a pixel there. */
static double snap_inside(double position, int size, double slack)
{
    const double last = size - 1e-6;
    if (position < 0 && position > -slack)
        return 0;
    return position > last && position < size + slack ? last : position;
}

void tw_map_to_pixels(const tw_raster_mapping *mapping, size_t count, double *x, double *y)
{
    tw_transformation_backward(&mapping->transformation, count, x, y);
    const double period = tw_projection_period(mapping->projection);
    tw_point middle = {mapping->width / 2.0, mapping->height / 2.0};
    apply_affine(mapping->to_plane, 1, &middle.x, &middle.y);
    for (size_t i = 0; period > 0 && i < count; i++)
        if (fabs(x[i] - middle.x) > period / 2)
            x[i] -= period * rint((x[i] - middle.x) / period);
    apply_affine(mapping->to_pixels, count, x, y);
    const double pole_slack = mapping->period && tw_projection_is_geographic(mapping->projection)
                                  ? GLOBAL_SLACK
                                  : EDGE_SLACK;
    for (size_t i = 0; i < count; i++) {
        x[i] = mapping->period ? x[i] : snap_inside(x[i], mapping->width, EDGE_SLACK);
        y[i] = snap_inside(y[i], mapping->height, pole_slack);
    }
}

void tw_pixels_to_map(const tw_raster_mapping *mapping, size_t count, double *x, double *y)
{
    apply_affine(mapping->to_plane, count, x, y);
    tw_transformation_forward(&mapping->transformation, count, x, y);
}

/* Map units to the radian, along the meridian. */
static double scale_at(const tw_projection *target, double lon, double lat)
{
    const double step = 1e-4;
    double x[2] = {lon, lon};
    double y[2] = {lat, lat - copysign(step, lat)};
    tw_forward(target, 2, x, y);
    return hypot(x[1] - x[0], y[1] - y[0]) / (step * TW_DEGREE);
}

static double resolution_at(const tw_raster_mapping *mapping, tw_point pixel)
{
    const double step = 0.01;
    const tw_projection *target = mapping->transformation.target;
    double x[3] = {pixel.x, pixel.x + copysign(step, mapping->width / 2.0 - pixel.x), pixel.x};
    double y[3] = {pixel.y, pixel.y, pixel.y + copysign(step, mapping->height / 2.0 - pixel.y)};
    apply_affine(mapping->to_plane, 3, x, y);
    tw_transformation_unproject(&mapping->transformation, 3, x, y);
    const tw_vector place = tw_vector_at(x[0], y[0]);
    const double side =
        fmax(tw_arc(place, tw_vector_at(x[1], y[1])), tw_arc(place, tw_vector_at(x[2], y[2]))) /
        step;
    const double scale = scale_at(target, x[0], y[0]);
    /* Towards a fold the scale falls to nothing. */
    const double least = scale_at(target, tw_projection_domain(target)->centre_lon,
                                  tw_projection_domain(target)->centre_lat) /
                         2;
    return side * (scale < least ? least : scale);
}

/* Rounding makes the result the same however the source is laid out. */
static double tidy_resolution(const tw_raster_mapping *mapping, double resolution)
{
    const double own = fmax(fabs(mapping->to_plane[1]), fabs(mapping->to_plane[5]));
    const double unit = pow(10, floor(log10(resolution)) - 3);
    return fabs(resolution / own - 1) < 2e-3 &&
                   tw_projection_radius(mapping->projection) ==
                       tw_projection_radius(mapping->transformation.target)
               ? own
               : unit * rint(resolution / unit);
}

double tw_natural_resolution(const tw_raster_mapping *mapping)
{
    enum {
        SIDE = 33
    };
    tw_point pixel = tw_projection_centre(mapping->transformation.target);
    tw_map_to_pixels(mapping, 1, &pixel.x, &pixel.y);
    const bool holds_centre = tw_box_covers((tw_box){-1, 0, mapping->width + 1, mapping->height},
                                            (tw_box){pixel.x, pixel.y, pixel.x, pixel.y});
    double resolution = holds_centre ? resolution_at(mapping, pixel) : NAN;
    /* The search starts in the middle. */
    for (int i = 0; !(resolution > 0) && i < SIDE * SIDE; i++) {
        const div_t cell = div((i + SIDE * SIDE / 2) % (SIDE * SIDE), SIDE);
        resolution =
            resolution_at(mapping, (tw_point){mapping->width * (cell.rem / (SIDE - 1.0)),
                                              mapping->height * (cell.quot / (SIDE - 1.0))});
    }
    return resolution > 0 ? tidy_resolution(mapping, resolution) : 0;
}

static void to_plane(const void *mapping, size_t count, double *x, double *y)
{
    apply_affine(((const tw_raster_mapping *)mapping)->to_plane, count, x, y);
}

/* Pixels with their centres on the poles, or on both ends of the world, stick out beyond them. */
static void trim_to_globe(const tw_raster_mapping *mapping, tw_paths *edge)
{
    const tw_projection *projection = mapping->projection;
    const double quarter = tw_projection_period(projection) / 4;
    const double pixel = fabs(mapping->to_plane[5]);
    const double west = tw_paths_bounds(edge).min_x;
    for (tw_vertex *v = edge->vertices; v < edge->vertices + edge->vertex_count; v++) {
        if (tw_projection_is_geographic(projection) &&
            fabs(v->y) > quarter - GLOBAL_SLACK * pixel && fabs(v->y) < quarter + pixel)
            v->y = copysign(quarter, v->y);
        if (mapping->period)
            v->x = mapping->transformation.source_middle + (v->x == west ? -2 : 2) * quarter;
    }
}

bool tw_raster_footprint(const tw_raster_mapping *mapping, const tw_projector *projector,
                         tw_box *bounds, tw_error *error)
{
    tw_paths edge = {0};
    tw_paths_add_box(&edge, (tw_box){0, 0, mapping->width, mapping->height});
    tw_paths_map(&edge, to_plane, mapping);
    if (tw_projection_period(mapping->projection) > 0)
        trim_to_globe(mapping, &edge);
    tw_unprojector *unprojector = tw_unprojector_create(
        mapping->projection, projector->projection, TW_EDGES_LINEAR, projector->tolerance, error);
    if (unprojector)
        tw_unprojector_coarsen(unprojector,
                               fmin(hypot(mapping->to_plane[1], mapping->to_plane[4]) / 50,
                                    1e-4 * tw_projection_radius(mapping->projection)));
    const bool ok = unprojector &&
                    tw_unproject(unprojector, TW_POLYGONS, &edge, &(tw_outcome){0}, error) &&
                    tw_project(projector, TW_POLYGONS, &edge, &(tw_outcome){0}, error);
    *bounds = tw_paths_bounds(&edge);
    tw_unprojector_destroy(unprojector);
    tw_paths_free(&edge);
    return ok;
}
