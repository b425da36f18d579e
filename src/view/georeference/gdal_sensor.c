#include "view/georeference/gdal_sensor.h"

#include <pthread.h>

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal_alg.h>

#include "base/array.h"
#include "base/sphere.h"
#include "projection/quiet.h"

/* Far from the raster a polynomial may turn back into it, so it is asked only within the raster's
 * bounds, grown by this share on each side. */
static const double REACH = 0.1;
/* In turns: control points must span this much longitude before they count as round a pole. */
static const double POLAR_SPAN = 1.0 / 3;
/* Another chart replaces the points' own coordinates if its misfit is under this share of theirs.
 */
static const double BETTER_FIT = 0.5;
/* In pixels. GDAL's default of 0.1 would show as noise in the default pixel size. */
static const char RPC_TOLERANCE[] = "0.001";

enum {
    BATCH = 256,
    MOST_EDGE_STEPS = 4096, /* along each side */
    LATTICE_STEPS = 32
};

/* The plane on which the transformer works. In longitude and latitude it must have no jump. */
typedef struct {
    double turn;   /* as in tw_sensor_plane */
    double middle; /* longitudes count from half a turn before this; NaN leaves them as they are */
    int pole;      /* 1 or -1 for a stereographic plane round the north or south pole; else 0 */
} chart;

typedef struct {
    tw_sensor base;
    GDALTransformerFunc transform;
    void *transformer;
    bool reads_files; /* so threads must take turns */
    pthread_mutex_t lock;
    int width, height;
    chart chart;
    tw_box reach; /* on the chart */
} gdal_sensor;

static tw_point to_chart(const chart *plane, tw_point point)
{
    if (plane->pole) {
        const double radian = plane->turn / (2 * TW_PI);
        const double distance = 2 * radian * tan(TW_PI / 4 - plane->pole * point.y / radian / 2);
        return (tw_point){distance * cos(point.x / radian), distance * sin(point.x / radian)};
    }
    if (plane->turn > 0 && !isnan(plane->middle))
        point.x -= plane->turn * rint((point.x - plane->middle) / plane->turn);
    return point;
}

static tw_point from_chart(const chart *plane, tw_point point)
{
    if (!plane->pole)
        return point;
    const double radian = plane->turn / (2 * TW_PI);
    const double from_pole = 2 * atan(hypot(point.x, point.y) / (2 * radian));
    return (tw_point){radian * atan2(point.y, point.x),
                      plane->pole * radian * (TW_PI / 2 - from_pole)};
}

/* Between pixels and the chart. GDAL is not given NaN, which it would use as an index. */
static void run_transformer(gdal_sensor *self, bool to_pixels, size_t count, double *x, double *y)
{
    for (size_t next = 0; next < count;) {
        double batch_x[BATCH], batch_y[BATCH], z[BATCH] = {0};
        size_t indices[BATCH] = {0};
        int success[BATCH] = {0};
        int size = 0;
        for (; next < count && size < BATCH; next++) {
            batch_x[size] = x[next];
            batch_y[size] = y[next];
            indices[size] = next;
            size += isfinite(x[next] + y[next]);
            x[next] = y[next] = NAN;
        }
        if (self->reads_files)
            pthread_mutex_lock(&self->lock);
        const tw_quiet quiet = tw_quiet_begin();
        self->transform(self->transformer, to_pixels, size, batch_x, batch_y, z, success);
        tw_quiet_end(quiet);
        if (self->reads_files)
            pthread_mutex_unlock(&self->lock);
        for (int i = 0; i < size; i++)
            if (success[i] && isfinite(batch_x[i] + batch_y[i])) {
                x[indices[i]] = batch_x[i];
                y[indices[i]] = batch_y[i];
            }
    }
}

static void to_plane(tw_sensor *sensor, size_t count, double *x, double *y)
{
    gdal_sensor *self = (gdal_sensor *)sensor;
    run_transformer(self, false, count, x, y);
    for (size_t i = 0; i < count; i++) {
        const tw_point point = from_chart(&self->chart, (tw_point){x[i], y[i]});
        x[i] = point.x;
        y[i] = point.y;
    }
}

static void to_pixels(tw_sensor *sensor, size_t count, double *x, double *y)
{
    gdal_sensor *self = (gdal_sensor *)sensor;
    for (size_t i = 0; i < count; i++) {
        const tw_point point = to_chart(&self->chart, (tw_point){x[i], y[i]});
        const bool near = tw_box_covers(self->reach, (tw_box){point.x, point.y, point.x, point.y});
        x[i] = near ? point.x : NAN;
        y[i] = point.y;
    }
    run_transformer(self, true, count, x, y);
}

/* Gives `steps` + 1 points from one pixel to another, on the chart. */
static void visit_line(gdal_sensor *self, tw_point from, tw_point to, int steps,
                       tw_point_visitor *visit, void *user)
{
    for (int i = 0; i <= steps; i++) {
        tw_point point = {from.x + (to.x - from.x) * i / steps,
                          from.y + (to.y - from.y) * i / steps};
        run_transformer(self, false, 1, &point.x, &point.y);
        visit(user, point);
    }
}

/* An elevation model may end before the raster does, so lines across it are walked too. */
static void visit_on_chart(gdal_sensor *self, int edge_steps, tw_point_visitor *visit, void *user)
{
    const double width = self->width;
    const double height = self->height;
    for (int i = 0; i <= LATTICE_STEPS; i++) {
        const bool is_edge = i == 0 || i == LATTICE_STEPS;
        const int steps = is_edge ? edge_steps : LATTICE_STEPS;
        const double share = (double)i / LATTICE_STEPS;
        visit_line(self, (tw_point){0, share * height}, (tw_point){width, share * height}, steps,
                   visit, user);
        if (is_edge)
            visit_line(self, (tw_point){share * width, 0}, (tw_point){share * width, height}, steps,
                       visit, user);
    }
}

typedef struct {
    const chart *chart;
    tw_point_visitor *visit;
    void *user;
} edge_walk;

static void visit_on_plane(void *user, tw_point point)
{
    const edge_walk *walk = user;
    walk->visit(walk->user, from_chart(walk->chart, point));
}

static void visit_edge(tw_sensor *sensor, tw_point_visitor *visit, void *user)
{
    gdal_sensor *self = (gdal_sensor *)sensor;
    const double steps = tw_clamp(fmax(self->width, self->height), BATCH, MOST_EDGE_STEPS);
    visit_on_chart(self, (int)steps, visit_on_plane, &(edge_walk){&self->chart, visit, user});
}

static void destroy(tw_sensor *sensor)
{
    gdal_sensor *self = (gdal_sensor *)sensor;
    GDALDestroyTransformer(self->transformer);
    pthread_mutex_destroy(&self->lock);
    CPLFree(self);
}

static void add_to_box(void *box, tw_point point)
{
    tw_box_add(box, point.x, point.y);
}

/* Takes over the transformer. */
static tw_sensor *create(GDALDatasetH dataset, GDALTransformerFunc transform, void *transformer,
                         chart plane, bool reads_files, tw_error *error)
{
    gdal_sensor *self = CPLMalloc(sizeof *self);
    *self = (gdal_sensor){.base = {to_plane, to_pixels, visit_edge, destroy, reads_files},
                          .transform = transform,
                          .transformer = transformer,
                          .reads_files = reads_files,
                          .width = GDALGetRasterXSize(dataset),
                          .height = GDALGetRasterYSize(dataset),
                          .chart = plane};
    pthread_mutex_init(&self->lock, NULL);
    tw_box bounds = TW_EMPTY_BOX;
    visit_on_chart(self, LATTICE_STEPS, add_to_box, &bounds);
    if (!(bounds.max_x > bounds.min_x && bounds.max_y > bounds.min_y)) {
        tw_error_set(error, TW_ERROR_INPUT, "its sensor model gives its pixels no area%s",
                     reads_files ? "; does RPC_DEM cover it?" : "");
        destroy(&self->base);
        return NULL;
    }
    self->reach = tw_box_grown(bounds, REACH * (bounds.max_x - bounds.min_x),
                               REACH * (bounds.max_y - bounds.min_y));
    self->chart.middle = (bounds.min_x + bounds.max_x) / 2;
    return &self->base;
}

typedef struct {
    int count;
    const GDAL_GCP *given;
    GDAL_GCP *moved; /* onto a chart */
} control_points;

static void move_points(const control_points *points, const chart *plane)
{
    for (int i = 0; i < points->count; i++) {
        const GDAL_GCP *given = &points->given[i];
        const tw_point point = to_chart(plane, (tw_point){given->dfGCPX, given->dfGCPY});
        points->moved[i] = *given;
        points->moved[i].dfGCPX = point.x;
        points->moved[i].dfGCPY = point.y;
    }
}

/* The RMS error, in pixels, of an affine fit on a chart. Any three points fit exactly, so a term is
 * added for pixels that are far from square. */
static double misfit(const control_points *points, const chart *plane)
{
    double fit[6], inverse[6];
    move_points(points, plane);
    if (!GDALGCPsToGeoTransform(points->count, points->moved, fit, TRUE) ||
        !GDALInvGeoTransform(fit, inverse))
        return INFINITY;
    double sum = 0;
    for (const GDAL_GCP *at = points->moved; at < points->moved + points->count; at++) {
        double column, row;
        GDALApplyGeoTransform(inverse, at->dfGCPX, at->dfGCPY, &column, &row);
        sum += pow(column - at->dfGCPPixel, 2) + pow(row - at->dfGCPLine, 2);
    }
    const double squares = fit[1] * fit[1] + fit[2] * fit[2] + fit[4] * fit[4] + fit[5] * fit[5];
    const double area = fabs(fit[1] * fit[5] - fit[2] * fit[4]);
    return sqrt(sum / points->count) + log(squares / (2 * area));
}

static int compare_x(const void *left, const void *right)
{
    return tw_order(((const GDAL_GCP *)left)->dfGCPX, ((const GDAL_GCP *)right)->dfGCPX);
}

/* The chart whose jump lies in the widest gap between the points' longitudes. `*span` becomes what
 * is left of the turn. */
static chart chart_beside_gap(const control_points *points, double turn, double *span)
{
    move_points(points, &(chart){turn, 0, 0});
    qsort(points->moved, (size_t)points->count, sizeof *points->moved, compare_x);
    double before = points->moved[points->count - 1].dfGCPX - turn;
    double widest = 0;
    double middle = 0;
    for (int i = 0; i < points->count; i++) {
        const double x = points->moved[i].dfGCPX;
        if (x - before > widest) {
            widest = x - before;
            middle = x + (turn - widest) / 2;
        }
        before = x;
    }
    *span = turn - widest;
    return (chart){turn, middle, 0};
}

/* The points' own coordinates, as in gdalwarp, unless they jump at 180° or go round a pole. */
static chart choose_chart(const control_points *points, double turn)
{
    chart best = {turn, NAN, 0};
    if (turn == 0 || points->count < 3)
        return best;
    double span = 0;
    double latitudes = 0;
    for (int i = 0; i < points->count; i++)
        latitudes += points->given[i].dfGCPY;
    const chart unbroken = chart_beside_gap(points, turn, &span);
    const chart polar = {turn, NAN, latitudes < 0 ? -1 : 1};
    /* No misfit under a hundredth of a pixel is worth mending. */
    if (misfit(points, &unbroken) + 0.01 < BETTER_FIT * misfit(points, &best))
        best = unbroken;
    if (span > POLAR_SPAN * turn && misfit(points, &polar) < BETTER_FIT * misfit(points, &best))
        best = polar;
    return best;
}

static int whole_option(CSLConstList options, const char *name, int otherwise)
{
    const char *text = CSLFetchNameValue(options, name);
    return text ? (int)fmax(-1, fmin(CPLAtof(text), INT_MAX)) : otherwise;
}

static void *fit_polynomial(const control_points *points, CSLConstList options)
{
    const int order = whole_option(options, "MAX_GCP_ORDER", 0);
    const char *tolerance = CSLFetchNameValue(options, "REFINE_TOLERANCE");
    if (!tolerance)
        return GDALCreateGCPTransformer(points->count, points->moved, order, FALSE);
    return GDALCreateGCPRefineTransformer(points->count, points->moved, order, FALSE,
                                          CPLAtof(tolerance),
                                          whole_option(options, "REFINE_MINIMUM_GCPS", -1));
}

tw_sensor *tw_gcp_sensor_create(GDALDatasetH dataset, bool spline, CSLConstList options,
                                tw_sensor_plane plane, tw_error *error)
{
    const int count = GDALGetGCPCount(dataset);
    const control_points points = {count, GDALGetGCPs(dataset),
                                   VSIMalloc2((size_t)count, sizeof(GDAL_GCP))};
    if (!points.moved) {
        tw_error_set(error, TW_ERROR_LIMIT, "out of memory for %d control points", count);
        return NULL;
    }
    const chart chosen = choose_chart(&points, plane.turn);
    move_points(&points, &chosen);
    CPLErrorReset();
    void *transformer = spline ? GDALCreateTPSTransformer(count, points.moved, FALSE)
                               : fit_polynomial(&points, options);
    VSIFree(points.moved);
    if (transformer)
        return create(dataset, spline ? GDALTPSTransform : GDALGCPTransform, transformer, chosen,
                      false, error);
    tw_error_set_gdal(error, TW_ERROR_INPUT,
                      "cannot fit its %d control points (-order 1, 2 and 3 need 3, 6 and 10 that "
                      "are not in a line)",
                      count);
    return NULL;
}

tw_sensor *tw_rpc_sensor_create(GDALDatasetH dataset, CSLConstList options, tw_sensor_plane plane,
                                tw_error *error)
{
    GDALRPCInfoV2 coefficients;
    char **all = CSLDuplicate(options);
    const bool has_dem = CSLFetchNameValue(options, "RPC_DEM") != NULL;
    if (!has_dem && !CSLFetchNameValue(all, "RPC_PIXEL_ERROR_THRESHOLD"))
        all = CSLSetNameValue(all, "RPC_PIXEL_ERROR_THRESHOLD", RPC_TOLERANCE);
    if (!has_dem && !CSLFetchNameValue(all, "RPC_MAX_ITERATIONS"))
        all = CSLSetNameValue(all, "RPC_MAX_ITERATIONS", "50");
    CPLErrorReset();
    void *transformer = GDALExtractRPCInfoV2(GDALGetMetadata(dataset, "RPC"), &coefficients)
                            ? GDALCreateRPCTransformerV2(&coefficients, FALSE, 0, all)
                            : NULL;
    CSLDestroy(all);
    if (transformer)
        return create(dataset, GDALRPCTransform, transformer, (chart){plane.turn, NAN, 0},
                      has_dem || CSLFetchNameValue(options, "RPC_FOOTPRINT"), error);
    tw_error_set_gdal(error, TW_ERROR_INPUT, "cannot use its RPCs");
    return NULL;
}
