#include "geometry/chart.h"

#include "base/sphere.h"
#include "geometry/overlay.h"

enum {
    KEPT_BITS = 38 /* after the point of a longitude, which leaves room for 90 turns before it */
};

tw_point tw_chart_foot(tw_point a, tw_point b, tw_point place)
{
    const double squeeze = cos(place.y * TW_DEGREE);
    const tw_point run = {tw_wrap_longitude(b.x - a.x), b.y - a.y};
    const tw_point to_place = {tw_wrap_longitude(place.x - a.x), place.y - a.y};
    const double length = squeeze * squeeze * run.x * run.x + run.y * run.y;
    const double along = squeeze * squeeze * run.x * to_place.x + run.y * to_place.y;
    const double share = length > 0 ? tw_clamp(along / length, 0, 1) : 0;
    return (tw_point){a.x + share * run.x, a.y + share * run.y};
}

double tw_chart_gap(tw_point a, tw_point b)
{
    const double east = tw_wrap_longitude(b.x - a.x) * cos((a.y + b.y) / 2 * TW_DEGREE);
    return sqrt(east * east + (b.y - a.y) * (b.y - a.y)) * TW_DEGREE;
}

void tw_chart_unwrap(tw_paths *paths, size_t index)
{
    tw_vertex *vertices = tw_path_vertices(paths, index);
    for (size_t i = 1; i < paths->paths[index].count; i++)
        vertices[i].x += 360 * rint((vertices[i - 1].x - vertices[i].x) / 360);
}

int tw_chart_winding(const tw_paths *paths, size_t index)
{
    const tw_vertex *vertices = tw_path_vertices(paths, index);
    return (int)rint((vertices[paths->paths[index].count - 1].x - vertices[0].x) / 360);
}

/* Starts the ring at the vertex nearest the pole, from where nothing is in the way of closing it
 * along a meridian. */
static void close_over_pole(const tw_paths *rings, size_t index, int winding, tw_paths *out)
{
    const tw_vertex *vertices = tw_path_vertices(rings, index);
    const size_t edges = rings->paths[index].count - 1;
    const double pole = winding > 0 ? 90 : -90;
    size_t start = 0;
    for (size_t i = 1; i < edges; i++)
        if (vertices[i].y * pole > vertices[start].y * pole)
            start = i;
    /* With its last bits cleared, this longitude survives the adding of whole turns. */
    tw_vertex first = vertices[start];
    first.x = ldexp(rint(ldexp(first.x, KEPT_BITS)), -KEPT_BITS);
    const double last_x = first.x + 360.0 * winding;

    tw_paths_begin(out, false);
    tw_paths_add(out, first);
    for (size_t i = start + 1; i < start + edges; i++) {
        tw_vertex vertex = vertices[i % edges];
        vertex.x += i < edges ? 0 : 360.0 * winding;
        tw_paths_add(out, vertex);
    }
    tw_paths_add(out, (tw_vertex){last_x, first.y, first.place});
    tw_paths_add(out, (tw_vertex){last_x, pole, first.place});
    tw_paths_add(out, (tw_vertex){first.x, pole, first.place});
    tw_paths_add(out, first);
    tw_paths_end(out, 4);
}

/* Cuts polygons at the edges of the chart, and joins the strips inside it. */
static bool wrap_into_chart(tw_paths *polygons, const tw_paths *chart, tw_error *error)
{
    const tw_box bounds = tw_paths_bounds(polygons);
    const tw_box frame = tw_paths_bounds(chart);
    if (polygons->count == 0 || tw_box_covers(frame, bounds))
        return true;
    tw_paths strips = {0};
    bool ok = true;
    for (int turn = (int)floor((bounds.min_x - frame.min_x) / 360);
         ok && bounds.max_x - 360.0 * turn > frame.min_x; turn++) {
        tw_paths strip = {0};
        tw_paths_copy_all(&strip, polygons, -360.0 * turn);
        ok = tw_polygons_intersect(&strip, chart, error);
        tw_paths_copy_all(&strips, &strip, 0);
        tw_paths_free(&strip);
    }
    tw_paths_replace(polygons, &strips);
    return ok && tw_polygons_ensure_valid(polygons, NULL, error);
}

bool tw_chart_enclosure(const tw_paths *rings, size_t index, bool inverted, double meridian,
                        tw_paths *out, tw_error *error)
{
    const int winding = tw_chart_winding(rings, index);
    tw_paths enclosed = {0};
    if (winding != 0) {
        close_over_pole(rings, index, winding, &enclosed);
    } else {
        tw_paths_copy(&enclosed, rings, index, 0);
        enclosed.paths[0].hole = false;
    }
    tw_paths chart = {0};
    tw_paths_add_box(&chart, tw_chart_box(meridian));
    bool ok = tw_polygons_ensure_valid(&enclosed, NULL, error) &&
              wrap_into_chart(&enclosed, &chart, error);
    if (ok && inverted && winding == 0) {
        for (size_t i = 0; i < chart.vertex_count; i++)
            chart.vertices[i].place = tw_path_vertices(rings, index)->place;
        ok = tw_polygons_subtract(&chart, &enclosed, error);
        tw_paths_replace(&enclosed, &chart);
    }
    tw_paths_replace(out, &enclosed);
    tw_paths_free(&chart);
    return ok;
}

double tw_chart_area(const tw_paths *polygons)
{
    double total = 0;
    for (size_t index = 0; index < polygons->count; index++) {
        const tw_vertex *v = tw_path_vertices(polygons, index);
        double area = 0;
        for (size_t i = 1; i < polygons->paths[index].count; i++) {
            const double half_rise = (v[i].y - v[i - 1].y) / 2 * TW_DEGREE;
            const double mean_sine = sin((v[i].y + v[i - 1].y) / 2 * TW_DEGREE) *
                                     (half_rise != 0 ? sin(half_rise) / half_rise : 1);
            area += (v[i].x - v[i - 1].x) * TW_DEGREE * mean_sine;
        }
        total += polygons->paths[index].hole ? -fabs(area) : fabs(area);
    }
    return total;
}
