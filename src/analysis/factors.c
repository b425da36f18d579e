#include "analysis/factors.h"

#include <string.h>

#include "base/array.h"
#include "geometry/projector.h"

/* Radians. Truncation and rounding then each cost about one part in 10¹⁰. */
static const double STEP = 1e-5;

/* If the square of the difference on one side is this many times the other's, it spans a tear. */
static const double TEAR_RATIO = 100;

static const tw_point neighbours[TW_PROBE_POINTS] = {{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}};

static void place_on_cut_globe(const tw_domain *domain, double *lon, double *lat, double *width)
{
    const double step = STEP / TW_DEGREE;
    const double meridian = domain->meridian + tw_wrap_longitude(lon[0] - domain->meridian);
    const double parallel = lat[0];
    for (size_t k = 0; k < TW_PROBE_POINTS; k++) {
        lon[k] = meridian + step * neighbours[k].x;
        lat[k] = parallel + step * neighbours[k].y;
        if (fabs(lon[k] - domain->meridian) > 180 || fabs(lat[k]) > 90)
            lon[k] = lat[k] = NAN;
    }
    *width = fabs(parallel) < 90 ? cos(parallel * TW_DEGREE) : NAN;
}

void tw_probes_place(tw_probes *probes, const tw_domain *domain, size_t count, const double *lon,
                     const double *lat)
{
    const size_t points = TW_PROBE_POINTS * count;
    probes->count = count;
    probes->lon = CPLRealloc(probes->lon, (2 * points + count + 1) * sizeof(double));
    probes->lat = probes->lon + points;
    probes->width = probes->lat + points;
    for (size_t i = 0; i < count; i++) {
        double *x = probes->lon + TW_PROBE_POINTS * i;
        double *y = probes->lat + TW_PROBE_POINTS * i;
        x[0] = lon[i];
        y[0] = lat[i];
        probes->width[i] = 1;
        if (domain->cut) {
            place_on_cut_globe(domain, x, y, &probes->width[i]);
            continue;
        }
        const tw_frame frame = tw_frame_at(lon[i], lat[i]);
        for (size_t k = 1; k < TW_PROBE_POINTS; k++) {
            const tw_vector way =
                tw_combine(neighbours[k].x, frame.east, neighbours[k].y, frame.north);
            tw_vector_place(tw_combine(1, frame.up, STEP, way), &x[k], &y[k]);
        }
    }
}

void tw_probes_free(tw_probes *probes)
{
    CPLFree(probes->lon);
    *probes = (tw_probes){0};
}

/* One-sided where a neighbour is off the map, or across a tear. */
static tw_point derivative(const double *x, const double *y, size_t ahead, double length)
{
    const tw_point after = {(x[ahead] - x[0]) / length, (y[ahead] - y[0]) / length};
    const tw_point before = {(x[0] - x[ahead + 1]) / length, (y[0] - y[ahead + 1]) / length};
    const double after_squared = after.x * after.x + after.y * after.y;
    const double before_squared = before.x * before.x + before.y * before.y;
    if (isnan(before_squared) || before_squared > TEAR_RATIO * after_squared)
        return after;
    if (isnan(after_squared) || after_squared > TEAR_RATIO * before_squared)
        return before;
    return (tw_point){(after.x + before.x) / 2, (after.y + before.y) / 2};
}

void tw_jacobians(const tw_projection *projection, const tw_probes *probes, size_t first,
                  size_t count, tw_jacobian *jacobians)
{
    double x[TW_PROBE_POINTS * TW_CHUNK], y[TW_PROBE_POINTS * TW_CHUNK];
    const size_t points = TW_PROBE_POINTS * count;
    const double *lat = probes->lat + TW_PROBE_POINTS * first;
    memcpy(x, probes->lon + TW_PROBE_POINTS * first, points * sizeof *x);
    memcpy(y, lat, points * sizeof *y);
    tw_forward(projection, points, x, y);

    const double e2 =
        tw_projection_eccentricity(projection) * tw_projection_eccentricity(projection);
    for (size_t i = 0; i < count; i++) {
        const size_t at = TW_PROBE_POINTS * i;
        double east = STEP * tw_projection_radius(projection) * probes->width[first + i];
        double north = STEP * tw_projection_radius(projection);
        if (e2 > 0) {
            const double w2 = 1 - e2 * pow(sin(lat[at] * TW_DEGREE), 2);
            east /= sqrt(w2);
            north *= (1 - e2) / (w2 * sqrt(w2));
        }
        jacobians[i] = (tw_jacobian){{x[at], y[at]},
                                     derivative(x + at, y + at, 1, east),
                                     derivative(x + at, y + at, 3, north)};
    }
}

/* The sum of a rotation and a reflection, which keeps a - b exact where the map is conformal. */
void tw_jacobian_axes(const tw_jacobian *jacobian, double *a, double *b)
{
    const tw_point east = jacobian->east, north = jacobian->north;
    const tw_point turn = {east.x + north.y, east.y - north.x};
    const tw_point flip = {east.x - north.y, east.y + north.x};
    const double turned = sqrt(turn.x * turn.x + turn.y * turn.y);
    const double flipped = sqrt(flip.x * flip.x + flip.y * flip.y);
    *a = (turned + flipped) / 2;
    *b = fabs(turned - flipped) / 2;
}

static double distance_deviation(const tw_projection *projection, const double *corner_x,
                                 const double *corner_y, tw_vector place, tw_point image)
{
    double sum = 0;
    for (size_t k = 0; k < 3; k++)
        sum += fabs(tw_arc(place, tw_projection_triangle(projection)->control[k]) -
                    hypot(image.x - corner_x[k], image.y - corner_y[k]) /
                        tw_projection_radius(projection));
    return sum * tw_projection_radius_metres(projection);
}

void tw_factors_compute(const tw_projection *projection, size_t count, const double *lon,
                        const double *lat, tw_factors *factors, tw_jacobian *jacobians)
{
    double corner_x[3] = {0}, corner_y[3] = {0};
    if (tw_projection_triangle(projection)) {
        memcpy(corner_x, tw_projection_triangle(projection)->lon, sizeof corner_x);
        memcpy(corner_y, tw_projection_triangle(projection)->lat, sizeof corner_y);
        tw_forward_unchecked(projection, 3, corner_x, corner_y);
    }
    tw_probes probes = {0};
    tw_jacobian chunk[TW_CHUNK];
    for (size_t at = 0; at < count; at += TW_CHUNK) {
        const size_t size = tw_min_size(TW_CHUNK, count - at);
        tw_jacobian *found = jacobians ? jacobians + at : chunk;
        tw_probes_place(&probes, tw_projection_domain(projection), size, lon + at, lat + at);
        tw_jacobians(projection, &probes, 0, size, found);
        for (size_t i = 0; i < size; i++) {
            tw_factors *out = &factors[at + i];
            tw_jacobian_axes(&found[i], &out->a, &out->b);
            out->omega = 2 * asin((out->a - out->b) / (out->a + out->b)) / TW_DEGREE;
            out->areal_scale = out->a * out->b;
            out->distance_deviation = NAN;
            if (tw_projection_triangle(projection) && !isnan(out->a))
                out->distance_deviation =
                    distance_deviation(projection, corner_x, corner_y,
                                       tw_vector_at(lon[at + i], lat[at + i]), found[i].image);
        }
    }
    tw_probes_free(&probes);
}

tw_factors tw_factors_at(const tw_projection *projection, double lon, double lat)
{
    /* A cut map has no east at a pole. Where the pole is a point, take the limit along `lon`. */
    if (tw_projection_domain(projection)->cut && fabs(lat) == 90 &&
        tw_pole_is_point(projection, lat))
        lat -= copysign(2 * STEP / TW_DEGREE, lat);
    tw_factors factors;
    tw_factors_compute(projection, 1, &lon, &lat, &factors, NULL);
    return factors;
}
