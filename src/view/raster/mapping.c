#include "view/raster/mapping.h"

#include "geometry/unproject.h"
#include "view/georeference.h"

/* In pixels. A global raster may miss its edges by this much, through rounded corners. */
static const double GLOBAL_SLACK = 0.05;
static const double EDGE_SLACK = 1e-6;

static bool derive(tw_raster_frame *frame)
{
    const double *to_plane = frame->to_plane;
    const double period = frame->projection->period / fabs(to_plane[1]);
    const bool whole = to_plane[2] == 0 && to_plane[4] == 0 &&
                       fabs(period - rint(period)) < GLOBAL_SLACK && rint(period) <= frame->width;
    frame->period = whole ? (int)rint(period) : 0;
    return GDALInvGeoTransform(frame->to_plane, frame->to_pixels);
}

bool tw_raster_frame_open(tw_raster_frame *frame, GDALDatasetH dataset, const char *name,
                          const tw_source_options *options, const tw_projection *target,
                          tw_error *error)
{
    *frame = (tw_raster_frame){.width = GDALGetRasterXSize(dataset),
                               .height = GDALGetRasterYSize(dataset)};
    frame->projection = tw_raster_projection(dataset, name, options, frame->to_plane, error);
    if (!frame->projection || !tw_route_open(&frame->route, frame->projection, target, error))
        return false;
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += frame->to_plane[i];
    return (isfinite(sum) && derive(frame)) ||
           tw_fail(error, TW_ERROR_INPUT, "the pixels of %s have no size; mend its geotransform",
                   name);
}

void tw_raster_frame_close(tw_raster_frame *frame)
{
    tw_route_close(&frame->route);
    tw_projection_destroy(frame->projection);
    frame->projection = NULL;
}

void tw_raster_frame_resize(tw_raster_frame *frame, int width, int height)
{
    for (int i = 0; i < 6; i += 3) {
        frame->to_plane[i + 1] *= (double)frame->width / width;
        frame->to_plane[i + 2] *= (double)frame->height / height;
    }
    frame->width = width;
    frame->height = height;
    derive(frame);
}

static void apply_affine(const double t[6], size_t count, double *x, double *y)
{
    for (size_t i = 0; i < count; i++) {
        const double across = x[i];
        x[i] = t[0] + t[1] * across + t[2] * y[i];
        y[i] = t[3] + t[4] * across + t[5] * y[i];
    }
}

void tw_raster_frame_locate(const void *frame, size_t count, double *x, double *y)
{
    apply_affine(((const tw_raster_frame *)frame)->to_pixels, count, x, y);
}

/* A pole lies on the very edge of a global raster, and must find a pixel there. */
static double snap_inside(double position, int size, double slack)
{
    const double last = size - 1e-6;
    if (position < 0 && position > -slack)
        return 0;
    return position > last && position < size + slack ? last : position;
}

void tw_map_to_pixels(const tw_raster_frame *frame, size_t count, double *x, double *y)
{
    tw_route_backward(&frame->route, count, x, y);
    const double period = frame->projection->period;
    tw_point middle = {frame->width / 2.0, frame->height / 2.0};
    apply_affine(frame->to_plane, 1, &middle.x, &middle.y);
    for (size_t i = 0; period > 0 && i < count; i++)
        if (fabs(x[i] - middle.x) > period / 2)
            x[i] -= period * rint((x[i] - middle.x) / period);
    apply_affine(frame->to_pixels, count, x, y);
    const double pole_slack =
        frame->period && frame->projection->geographic ? GLOBAL_SLACK : EDGE_SLACK;
    for (size_t i = 0; i < count; i++) {
        x[i] = frame->period ? x[i] : snap_inside(x[i], frame->width, EDGE_SLACK);
        y[i] = snap_inside(y[i], frame->height, pole_slack);
    }
}

void tw_pixels_to_map(const tw_raster_frame *frame, size_t count, double *x, double *y)
{
    apply_affine(frame->to_plane, count, x, y);
    tw_route_forward(&frame->route, count, x, y);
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

static double resolution_at(const tw_raster_frame *frame, tw_point pixel)
{
    const double step = 0.01;
    const tw_projection *target = frame->route.target;
    double x[3] = {pixel.x, pixel.x + copysign(step, frame->width / 2.0 - pixel.x), pixel.x};
    double y[3] = {pixel.y, pixel.y, pixel.y + copysign(step, frame->height / 2.0 - pixel.y)};
    apply_affine(frame->to_plane, 3, x, y);
    tw_route_unproject(&frame->route, 3, x, y);
    const tw_vector place = tw_vector_at(x[0], y[0]);
    const double side =
        fmax(tw_arc(place, tw_vector_at(x[1], y[1])), tw_arc(place, tw_vector_at(x[2], y[2]))) /
        step;
    const double scale = scale_at(target, x[0], y[0]);
    /* Towards a fold the scale falls to nothing. */
    const double least = scale_at(target, target->domain.centre_lon, target->domain.centre_lat) / 2;
    return side * (scale < least ? least : scale);
}

/* Rounding makes the result the same however the source is laid out. */
static double tidy_resolution(const tw_raster_frame *frame, double resolution)
{
    const double own = fmax(fabs(frame->to_plane[1]), fabs(frame->to_plane[5]));
    const double unit = pow(10, floor(log10(resolution)) - 3);
    return fabs(resolution / own - 1) < 2e-3 &&
                   frame->projection->radius == frame->route.target->radius
               ? own
               : unit * rint(resolution / unit);
}

double tw_natural_resolution(const tw_raster_frame *frame)
{
    enum {
        SIDE = 33
    };
    tw_point pixel = tw_projection_centre(frame->route.target);
    tw_map_to_pixels(frame, 1, &pixel.x, &pixel.y);
    const bool holds_centre = tw_box_covers((tw_box){-1, 0, frame->width + 1, frame->height},
                                            (tw_box){pixel.x, pixel.y, pixel.x, pixel.y});
    double resolution = holds_centre ? resolution_at(frame, pixel) : NAN;
    /* The search starts in the middle. */
    for (int i = 0; !(resolution > 0) && i < SIDE * SIDE; i++) {
        const div_t cell = div((i + SIDE * SIDE / 2) % (SIDE * SIDE), SIDE);
        resolution = resolution_at(frame, (tw_point){frame->width * (cell.rem / (SIDE - 1.0)),
                                                     frame->height * (cell.quot / (SIDE - 1.0))});
    }
    return resolution > 0 ? tidy_resolution(frame, resolution) : 0;
}

static void to_plane(const void *frame, size_t count, double *x, double *y)
{
    apply_affine(((const tw_raster_frame *)frame)->to_plane, count, x, y);
}

/* Pixels with their centres on the poles, or on both ends of the world, stick out beyond them. */
static void trim_to_globe(const tw_raster_frame *frame, tw_paths *edge)
{
    const tw_projection *projection = frame->projection;
    const double quarter = projection->period / 4;
    const double pixel = fabs(frame->to_plane[5]);
    const double west = tw_paths_bounds(edge).min_x;
    for (tw_vertex *v = edge->vertices; v < edge->vertices + edge->vertex_count; v++) {
        if (projection->geographic && fabs(v->y) > quarter - GLOBAL_SLACK * pixel &&
            fabs(v->y) < quarter + pixel)
            v->y = copysign(quarter, v->y);
        if (frame->period)
            v->x = frame->route.source_middle + (v->x == west ? -2 : 2) * quarter;
    }
}

bool tw_raster_footprint(const tw_raster_frame *frame, const tw_projector *projector,
                         tw_box *bounds, tw_error *error)
{
    tw_paths edge = {0};
    tw_paths_add_box(&edge, (tw_box){0, 0, frame->width, frame->height});
    tw_paths_map(&edge, to_plane, frame);
    if (frame->projection->period > 0)
        trim_to_globe(frame, &edge);
    tw_lifter *lifter = tw_lifter_create(frame->projection, projector->projection, TW_EDGES_LINEAR,
                                         projector->tolerance, error);
    if (lifter)
        tw_lifter_coarsen(lifter, fmin(hypot(frame->to_plane[1], frame->to_plane[4]) / 50,
                                       1e-4 * frame->projection->radius));
    const bool ok = lifter && tw_lift(lifter, TW_POLYGONS, &edge, &(tw_outcome){0}, error) &&
                    tw_project(projector, TW_POLYGONS, &edge, &(tw_outcome){0}, error);
    *bounds = tw_paths_bounds(&edge);
    tw_lifter_destroy(lifter);
    tw_paths_free(&edge);
    return ok;
}
