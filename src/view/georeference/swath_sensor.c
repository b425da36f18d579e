#include "view/georeference/swath_sensor.h"

#include <cpl_conv.h>

#include "view/georeference/swath.h"

/* Projected coordinates are searched as if they were degrees, shrunk until the globe's radius is
 * this many. So small a part of the sphere is as good as flat. */
static const double PLANE_DEGREES = 0.01;
/* In degrees. A longitude beyond this is a fill value that the file does not declare. */
static const double GREATEST_LONGITUDE = 720;
/* In steps: how far rounding may put the raster's edge beyond the outermost nodes. */
static const double ROUNDING = 1e-9;

enum {
    STRIP_ROWS = 64
};

/* The arrays' nodes along one axis, and one more at each end that takes them to the raster's edge.
 */
typedef struct {
    int count;          /* without those two */
    double first, step; /* in pixels */
    double reach[2];    /* in steps: how far out each of the two lies */
} node_axis;

typedef struct {
    tw_sensor base;
    tw_swath *swath;
    node_axis axes[2];
    double degrees_per_unit;
} swath_sensor;

static node_axis make_axis(const tw_geolocation *arrays, int axis)
{
    const double first = arrays->first[axis];
    const double step = arrays->step[axis];
    const double last = first + (arrays->counts[axis] - 1) * step;
    return (node_axis){arrays->counts[axis],
                       first,
                       step,
                       {fmax(first / step, 0), fmax((arrays->size[axis] - last) / step, 0)}};
}

static double pixel_of(const node_axis *axis, double index)
{
    double steps = index - 1;
    if (index < 1)
        steps *= axis->reach[0];
    if (index > axis->count)
        steps = axis->count - 1 + (index - axis->count) * axis->reach[1];
    return axis->first + steps * axis->step;
}

/* NaN beyond the outermost nodes. */
static double index_of(const node_axis *axis, double pixel)
{
    const double steps = (pixel - axis->first) / axis->step;
    const double before = -steps;
    const double after = steps - (axis->count - 1);
    if (before > axis->reach[0] + ROUNDING || after > axis->reach[1] + ROUNDING)
        return NAN;
    if (before > 0)
        return 1 - fmin(before / axis->reach[0], 1);
    return after > 0 ? axis->count + fmin(after / axis->reach[1], 1) : 1 + steps;
}

static tw_vector to_sphere(const swath_sensor *self, double x, double y)
{
    const double lon = x * self->degrees_per_unit;
    const double lat = y * self->degrees_per_unit;
    if (!(fabs(lon) <= GREATEST_LONGITUDE && fabs(lat) <= 90))
        return (tw_vector){NAN, NAN, NAN};
    /* tw_vector_at is exact at right angles, which here would only cost time. */
    const double from_axis = cos(lat * TW_DEGREE);
    return (tw_vector){from_axis * cos(lon * TW_DEGREE), from_axis * sin(lon * TW_DEGREE),
                       sin(lat * TW_DEGREE)};
}

static tw_point from_sphere(const swath_sensor *self, tw_vector place)
{
    tw_point degrees = {NAN, NAN};
    if (!isnan(place.x))
        tw_vector_place(place, &degrees.x, &degrees.y);
    return (tw_point){degrees.x / self->degrees_per_unit, degrees.y / self->degrees_per_unit};
}

typedef struct {
    const swath_sensor *sensor;
    const tw_geolocation *arrays;
    const tw_feedback *feedback;
    int first_row, row_count; /* that `values` hold */
    double *values[2];
    tw_vector *inner_row;
} node_reader;

static tw_vector extrapolate(tw_vector outer, tw_vector inner, double reach)
{
    return tw_unit(tw_combine(1 + reach, outer, -reach, inner));
}

/* No block is read twice, so GDAL's cache would fill memory for nothing. */
static void drop_cached_rows(const node_reader *reader)
{
    for (int axis = 0; axis < 2; axis++) {
        int block_width, block_height;
        GDALGetBlockSize(reader->arrays->bands[axis], &block_width, &block_height);
        if ((reader->first_row + reader->row_count) % block_height < STRIP_ROWS)
            GDALFlushRasterCache(reader->arrays->bands[axis]);
    }
}

/* One row of the arrays, with a node added at each end. */
static bool read_array_row(node_reader *reader, int row, tw_vector *nodes, tw_error *error)
{
    const node_axis *across = &reader->sensor->axes[0];
    if (row < reader->first_row || row >= reader->first_row + reader->row_count) {
        reader->first_row = row - row % STRIP_ROWS;
        reader->row_count = (int)fmin(STRIP_ROWS, reader->arrays->counts[1] - reader->first_row);
        for (int axis = 0; axis < 2; axis++)
            if (!tw_progress(reader->feedback, NAN, error) ||
                !tw_geolocation_read(reader->arrays, axis, reader->first_row, reader->row_count,
                                     reader->values[axis], error))
                return false;
        drop_cached_rows(reader);
    }
    const size_t count = (size_t)across->count;
    const size_t start = (size_t)(row - reader->first_row) * count;
    for (size_t i = 0; i < count; i++)
        nodes[i + 1] =
            to_sphere(reader->sensor, reader->values[0][start + i], reader->values[1][start + i]);
    nodes[0] = extrapolate(nodes[1], nodes[2], across->reach[0]);
    nodes[count + 1] = extrapolate(nodes[count], nodes[count - 1], across->reach[1]);
    return true;
}

static bool read_nodes(void *user, int row, tw_vector *nodes, tw_error *error)
{
    node_reader *reader = user;
    const node_axis *down = &reader->sensor->axes[1];
    if (row > 0 && row <= down->count)
        return read_array_row(reader, row - 1, nodes, error);
    const bool is_last = row > 0;
    if (!read_array_row(reader, is_last ? down->count - 1 : 0, nodes, error) ||
        !read_array_row(reader, is_last ? down->count - 2 : 1, reader->inner_row, error))
        return false;
    for (int i = 0; i < reader->sensor->axes[0].count + 2; i++)
        nodes[i] = extrapolate(nodes[i], reader->inner_row[i], down->reach[is_last]);
    return true;
}

static void to_plane(tw_sensor *sensor, size_t count, double *x, double *y)
{
    const swath_sensor *self = (const swath_sensor *)sensor;
    for (size_t i = 0; i < count; i++) {
        const tw_point index = {index_of(&self->axes[0], x[i]), index_of(&self->axes[1], y[i])};
        const tw_point point = from_sphere(self, tw_swath_place(self->swath, index));
        x[i] = point.x;
        y[i] = point.y;
    }
}

static void to_pixels(tw_sensor *sensor, size_t count, double *x, double *y)
{
    const swath_sensor *self = (const swath_sensor *)sensor;
    for (size_t i = 0; i < count; i++) {
        const tw_point index = tw_swath_find(self->swath, to_sphere(self, x[i], y[i]));
        x[i] = pixel_of(&self->axes[0], index.x);
        y[i] = pixel_of(&self->axes[1], index.y);
    }
}

typedef struct {
    const swath_sensor *sensor;
    tw_point_visitor *visit;
    void *user;
} edge_walk;

static void visit_node(void *user, tw_vector node)
{
    const edge_walk *walk = user;
    walk->visit(walk->user, from_sphere(walk->sensor, node));
}

static void visit_edge(tw_sensor *sensor, tw_point_visitor *visit, void *user)
{
    edge_walk walk = {(const swath_sensor *)sensor, visit, user};
    tw_swath_visit_edge(walk.sensor->swath, visit_node, &walk);
}

static void destroy(tw_sensor *sensor)
{
    tw_swath_destroy(((swath_sensor *)sensor)->swath);
    CPLFree(sensor);
}

static bool read_swath(swath_sensor *self, const tw_geolocation *arrays,
                       const tw_feedback *feedback, tw_error *error)
{
    const size_t width = (size_t)arrays->counts[0];
    node_reader reader = {.sensor = self,
                          .arrays = arrays,
                          .feedback = feedback,
                          .values = {VSIMalloc3(width, STRIP_ROWS, sizeof(double)),
                                     VSIMalloc3(width, STRIP_ROWS, sizeof(double))},
                          .inner_row = VSIMalloc2(width + 2, sizeof(tw_vector))};
    if (reader.values[0] && reader.values[1] && reader.inner_row)
        self->swath = tw_swath_create(arrays->counts[0] + 2, arrays->counts[1] + 2, read_nodes,
                                      &reader, error);
    else
        tw_error_set(error, TW_ERROR_LIMIT, "out of memory for geolocation arrays");
    VSIFree(reader.values[0]);
    VSIFree(reader.values[1]);
    VSIFree(reader.inner_row);
    return self->swath && (!tw_swath_is_empty(self->swath) ||
                           tw_fail(error, TW_ERROR_INPUT,
                                   "the geolocation arrays hold no places on the globe; if they "
                                   "are not degrees, give their CRS with -s_srs"));
}

tw_sensor *tw_swath_sensor_create(const tw_geolocation *arrays, tw_sensor_plane plane,
                                  const tw_feedback *feedback, tw_error *error)
{
    swath_sensor *self = CPLMalloc(sizeof *self);
    *self = (swath_sensor){.base = {to_plane, to_pixels, visit_edge, destroy, false},
                           .axes = {make_axis(arrays, 0), make_axis(arrays, 1)},
                           .degrees_per_unit =
                               plane.turn > 0 ? 360 / plane.turn : PLANE_DEGREES / plane.radius};
    if (!read_swath(self, arrays, feedback, error)) {
        destroy(&self->base);
        return NULL;
    }
    self->base.is_rough = tw_swath_is_rough(self->swath);
    return &self->base;
}
