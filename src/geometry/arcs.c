#include "geometry/arcs.h"

#include "base/sphere.h"

/* Degrees. Data sets miss a whole turn by this much, through rounding. */
static const double TURN_ROUNDING = 1e-6;

/* Radians. Places this nearly opposite have no one great circle between them, for rounding. */
static const double OPPOSITE = 1e-12;

static bool at_pole(double lat)
{
    return fabs(lat) >= 90;
}

void tw_arcs_prepare(const tw_paths *paths, size_t index, tw_paths *out)
{
    /* At this spacing, arcs keep within a metre of the parallel that they replace. */
    enum {
        STEPS_ROUND = 7200
    };
    const tw_vertex *given = tw_path_vertices(paths, index);
    tw_vertex last = given[0];
    tw_paths_begin(out, paths->paths[index].hole);
    tw_paths_add(out, last);
    for (size_t i = 1; i < paths->paths[index].count; i++) {
        tw_vertex next = given[i];
        const double run = next.x - given[i - 1].x;
        /* An edge from -180° to 180° can only mean the whole way round. */
        const bool right_round = fabs(fabs(run) - 360) < TURN_ROUNDING && next.y == last.y &&
                                 (at_pole(next.y) || paths->paths[index].count <= 5);
        const bool along_pole = at_pole(last.y) && next.y == last.y;
        next.x += 360 * rint((last.x + (right_round || along_pole ? run : 0) - next.x) / 360);
        for (int step = 1; right_round && !along_pole && step < STEPS_ROUND; step++)
            tw_paths_add(out, tw_vertex_between(last, next, (double)step / STEPS_ROUND));
        if (at_pole(last.y) && !along_pole)
            tw_paths_add(out, (tw_vertex){next.x, last.y, last.place});
        else if (at_pole(next.y) && !along_pole)
            tw_paths_add(out, (tw_vertex){last.x, next.y, next.place});
        tw_paths_add(out, next);
        last = next;
    }
}

tw_point tw_geodesic_middle(tw_point a, tw_point b)
{
    tw_point middle = {(a.x + b.x) / 2, (a.y + b.y) / 2};
    const tw_vector sum = tw_combine(1, tw_vector_at(a.x, a.y), 1, tw_vector_at(b.x, b.y));
    /* Between antipodes any way will do. */
    if (a.x == b.x || at_pole(a.y) || at_pole(b.y) || tw_norm(sum) < OPPOSITE)
        return middle;
    double lon;
    tw_vector_place(sum, &lon, &middle.y);
    middle.x = tw_clamp(lon + 360 * rint((middle.x - lon) / 360), fmin(a.x, b.x), fmax(a.x, b.x));
    return middle;
}

static double ellipsoid_term(double lat, double eccentricity)
{
    return eccentricity * atanh(eccentricity * sin(lat));
}

static double isometric_latitude(double lat, double eccentricity)
{
    return asinh(tan(lat * TW_DEGREE)) - ellipsoid_term(lat * TW_DEGREE, eccentricity);
}

tw_point tw_rhumb_middle(tw_point a, tw_point b, double eccentricity)
{
    if (a.x == b.x || a.y == b.y)
        return (tw_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
    const double goal =
        (isometric_latitude(a.y, eccentricity) + isometric_latitude(b.y, eccentricity)) / 2;
    double lat = 0;
    /* Each round gains two digits. */
    for (int round = 0; round < (eccentricity > 0 ? 8 : 1); round++)
        lat = atan(sinh(goal + ellipsoid_term(lat, eccentricity)));
    return (tw_point){(a.x + b.x) / 2, lat / TW_DEGREE};
}
