#include "analysis/samples.h"

#include <stdlib.h>

#include "base/array.h"
#include "geometry/chart.h"

/* As shares of the usual weight of a point: the least that an island needs to get a point of its
 * own, and the least that a point keeps when they are thinned. */
static const double LEAST_ISLAND_WEIGHT = 0.05;
static const double LEAST_THINNED_WEIGHT = 0.2;

/* World maps vary along a parallel however short it is, so none is sampled as if it were shorter
 * than this share of the equator. */
static const double SHORTEST_PARALLEL = 0.3;

/* A centre of mass nearer than this to the middle of the unit sphere has no direction. */
static const double LEAST_IMBALANCE = 1e-6;

typedef struct {
    double place, weight; /* in [0, 1] */
} node;

/* A length divided into cells that each have three Gauss nodes; or one node, if it is short. */
typedef struct {
    double start, length;
    size_t count;
} rule;

typedef struct {
    double *lon;
    size_t count;
} crossings;

static rule rule_over(double start, double end, double spacing)
{
    const double steps = (end - start) / spacing;
    return (rule){start, end - start, steps < 1 ? 1 : 3 * (size_t)ceil(steps / 3)};
}

static node rule_node(rule over, size_t index)
{
    static const node gauss[3] = {
        {0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}};
    if (over.count == 1)
        return (node){over.start + over.length / 2, over.length};
    const size_t cell = index / 3;
    const double size = 3 * over.length / (double)over.count;
    return (node){over.start + size * ((double)cell + gauss[index % 3].place),
                  size * gauss[index % 3].weight};
}

void tw_samples_add(tw_samples *samples, double lon, double lat, double weight)
{
    samples->lon = tw_grow(samples->lon, samples->count, sizeof(double));
    samples->lat = tw_grow(samples->lat, samples->count, sizeof(double));
    samples->weight = tw_grow(samples->weight, samples->count, sizeof(double));
    samples->lon[samples->count] = lon;
    samples->lat[samples->count] = lat;
    samples->weight[samples->count++] = weight;
}

static void cross_rows(tw_vertex a, tw_vertex b, rule rows, crossings *found)
{
    const double low = fmin(a.y, b.y), high = fmax(a.y, b.y);
    const double before = (low - rows.start) / rows.length * (double)rows.count - 1;
    for (size_t row = (size_t)fmax(before, 0); row < rows.count; row++) {
        const double lat = rule_node(rows, row).place;
        if (lat >= high)
            break;
        if (lat < low)
            continue;
        crossings *list = &found[row];
        list->lon = tw_grow(list->lon, list->count, sizeof *list->lon);
        list->lon[list->count++] = a.x + (b.x - a.x) * (lat - a.y) / (b.y - a.y);
    }
}

static void fill_row(tw_samples *samples, node row, crossings *list, double spacing)
{
    if (list->count == 0)
        return;
    qsort(list->lon, list->count, sizeof *list->lon, tw_compare_doubles);
    const double width = cos(row.place * TW_DEGREE);
    for (size_t i = 0; i + 1 < list->count; i += 2) {
        const rule columns =
            rule_over(list->lon[i], list->lon[i + 1], spacing / fmax(width, SHORTEST_PARALLEL));
        for (size_t column = 0; column < columns.count; column++) {
            const node point = rule_node(columns, column);
            tw_samples_add(samples, point.place, row.place, point.weight * row.weight * width);
        }
    }
}

/* `polygon` is one shell with its holes, and its points get `share` of the weight. */
static void fill_polygon(tw_samples *samples, const tw_paths *polygon, double spacing, double share)
{
    const tw_box bounds = tw_path_bounds(polygon, 0);
    const rule rows = rule_over(bounds.min_y, bounds.max_y, spacing);
    crossings *found = CPLCalloc(rows.count, sizeof *found);
    for (size_t ring = 0; ring < polygon->count; ring++) {
        const tw_vertex *vertices = tw_path_vertices(polygon, ring);
        for (size_t i = 1; i < polygon->paths[ring].count; i++)
            cross_rows(vertices[i - 1], vertices[i], rows, found);
    }
    const size_t first = samples->count;
    for (size_t row = 0; row < rows.count; row++) {
        fill_row(samples, rule_node(rows, row), &found[row], spacing);
        CPLFree(found[row].lon);
    }
    CPLFree(found);
    double sum = 0;
    for (size_t i = first; i < samples->count; i++)
        sum += samples->weight[i];
    for (size_t i = first; sum > 0 && i < samples->count; i++)
        samples->weight[i] *= share / sum;
}

/* Keeps the ends of long edges, which are a region's corners, and thins out a detailed coast. */
static void trace_ring(tw_samples *samples, const tw_vertex *vertices, size_t count, double spacing)
{
    for (size_t i = 0; i + 1 < count; i++) {
        const tw_vertex a = vertices[i], b = vertices[i + 1];
        const size_t steps = (size_t)ceil(hypot(b.x - a.x, b.y - a.y) / spacing);
        const size_t last = samples->count - 1;
        if (steps <= 1 && samples->count > 0 &&
            hypot(a.x - samples->lon[last], a.y - samples->lat[last]) < spacing / 2 &&
            hypot(b.x - samples->lon[last], b.y - samples->lat[last]) < spacing)
            continue;
        for (size_t step = 0; step < steps; step++) {
            const tw_vertex at = tw_vertex_between(a, b, (double)step / (double)steps);
            tw_samples_add(samples, at.x, at.y, 0);
        }
    }
}

static double total_height(const tw_paths *region)
{
    double height = 0;
    for (size_t shell = 0; shell < region->count; shell = tw_polygon_end(region, shell)) {
        const tw_box bounds = tw_path_bounds(region, shell);
        height += fmax(bounds.max_y - bounds.min_y, (bounds.max_x - bounds.min_x) / 3);
    }
    return height;
}

void tw_samples_take(tw_samples *samples, const tw_paths *region, size_t wanted)
{
    const double area = tw_chart_area(region);
    /* The second term keeps a sliver from getting far more points than were wanted. */
    const double spacing =
        fmax(sqrt(area / (double)wanted) / TW_DEGREE, total_height(region) / (double)wanted);
    double owed = 0;
    for (size_t shell = 0, end = 0; shell < region->count; shell = end) {
        end = tw_polygon_end(region, shell);
        tw_paths polygon = *region;
        polygon.paths += shell;
        polygon.count = end - shell;
        /* Specks pass their weight on until it is worth a point. */
        owed += tw_chart_area(&polygon) / area;
        if (owed * (double)wanted > LEAST_ISLAND_WEIGHT || end == region->count) {
            fill_polygon(samples, &polygon, spacing, owed);
            owed = 0;
        }
    }
    for (size_t ring = 0; ring < region->count; ring++)
        trace_ring(samples, tw_path_vertices(region, ring), region->paths[ring].count, spacing);
}

void tw_samples_thin(tw_samples *samples, size_t inside, size_t on_border)
{
    size_t border = 0;
    for (size_t i = 0; i < samples->count; i++)
        border += samples->weight[i] == 0;
    tw_samples kept = {0};
    double owed = 0;
    size_t border_owed = 0;
    for (size_t i = 0; i < samples->count; i++) {
        const double weight = samples->weight[i];
        owed += weight;
        border_owed += weight == 0 ? on_border : 0;
        if (weight == 0 && border_owed >= border) {
            tw_samples_add(&kept, samples->lon[i], samples->lat[i], 0);
            border_owed -= border;
        } else if (weight > 0 && owed * (double)inside >= LEAST_THINNED_WEIGHT) {
            tw_samples_add(&kept, samples->lon[i], samples->lat[i], owed);
            owed = 0;
        }
    }
    tw_samples_free(samples);
    *samples = kept;
}

void tw_samples_free(tw_samples *samples)
{
    CPLFree(samples->lon);
    CPLFree(samples->lat);
    CPLFree(samples->weight);
    *samples = (tw_samples){0};
}

tw_frame tw_samples_centre(const tw_samples *samples)
{
    tw_vector sum = {0, 0, 0};
    for (size_t i = 0; i < samples->count; i++)
        sum =
            tw_combine(1, sum, samples->weight[i], tw_vector_at(samples->lon[i], samples->lat[i]));
    double lon, lat;
    tw_vector_place(tw_norm(sum) > LEAST_IMBALANCE ? tw_unit(sum) : (tw_vector){1, 0, 0}, &lon,
                    &lat);
    return tw_frame_at(lon, lat);
}

double tw_samples_diameter(const tw_samples *samples)
{
    tw_vector *points = CPLMalloc(samples->count * sizeof *points);
    tw_vector ends[2] = {{1, 0, 0}, {1, 0, 0}};
    double least = INFINITY;
    for (size_t i = 0; i < samples->count; i++) {
        points[i] = tw_vector_at(samples->lon[i], samples->lat[i]);
        for (size_t j = 0; j < i; j++) {
            if (tw_dot(points[i], points[j]) >= least)
                continue;
            least = tw_dot(points[i], points[j]);
            ends[0] = points[i];
            ends[1] = points[j];
        }
    }
    CPLFree(points);
    return tw_arc(ends[0], ends[1]);
}
