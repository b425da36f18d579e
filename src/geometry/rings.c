#include "geometry/rings.h"

#include <stdlib.h>

#include "base/sphere.h"
#include "geometry/chart.h"
#include "geometry/edges.h"
#include "geometry/overlay.h"

/* Degrees. Longitudes that are closer than these are the same, but for rounding: at a pole, on a
 * hole that touches its shell, and at the two ends of a shell that goes once round the globe. */
static const double SAME_AT_POLE = 1e-6;
static const double TOUCHING = 1e-9;
static const double ONE_TURN_EXCESS = 1e-3;

/* A ring on the map is a sliver if its mean width is less than this share of its length. */
static const double SLIVER = 1e-5;

/* Square degrees. The sign of a smaller area could come from chords along a map's outline. */
static const double CLEAR_AREA = 0.01;

/* The longitudes that a path sweeps while it stands at a pole. On a map with a cut the pole is on
 * the outline, so a ring must pass it with the inside on its left, even if that is a whole turn. */
static double turn_at_pole(double from, double to, double pole, bool keep_left)
{
    const double shorter = remainder(to - from, 360);
    const double leftward = pole > 0 ? -1 : 1;
    return keep_left && shorter * leftward < SAME_AT_POLE ? shorter + 360 * leftward : shorter;
}

static void unwrap_path(const tw_vertex *vertices, size_t count, bool ring, bool keep_left,
                        const tw_source_map *map, tw_paths *out)
{
    size_t start = 0;
    while (start < count && tw_is_point_pole(map, vertices[start].y))
        start++;
    if (start == count)
        return;
    tw_vertex last = vertices[start];
    const tw_vertex *pole = NULL;
    /* A ring is walked from a vertex that has a longitude. */
    for (size_t step = 0; step < count; step++) {
        const tw_vertex *vertex = &vertices[ring ? (start + step) % (count - 1) : step];
        if (tw_is_point_pole(map, vertex->y)) {
            pole = vertex;
            tw_paths_add(out, (tw_vertex){last.x, copysign(90, pole->y), pole->place});
            continue;
        }
        const double near =
            last.x + (pole ? turn_at_pole(last.x, vertex->x, pole->y, keep_left) : 0);
        last = *vertex;
        last.x += 360 * rint((near - last.x) / 360);
        if (pole)
            tw_paths_add(out, (tw_vertex){last.x, copysign(90, pole->y), pole->place});
        tw_paths_add(out, last);
        pole = NULL;
    }
}

static bool is_sliver(const tw_paths *drawn, size_t index)
{
    const tw_box box = tw_path_bounds(drawn, index);
    const double length = hypot(box.max_x - box.min_x, box.max_y - box.min_y);
    return fabs(tw_ring_area(drawn, index)) < SLIVER * length * length;
}

/* Where the two sides of a cut meet on the map, a ring may have a spike between them. That comes
 * back from a pole the way it went, and which side its inside is on is a matter of rounding. So a
 * ring that makes sense without going round the pole does not go round. */
static bool must_keep_left(const tw_paths *places, const tw_paths *drawn, size_t index,
                           const tw_source_map *map)
{
    const tw_box bounds = tw_path_bounds(places, index);
    if (!map->cut || (!tw_is_point_pole(map, bounds.min_y) && !tw_is_point_pole(map, bounds.max_y)))
        return false;
    tw_paths ways = {0}; /* the shorter way, and with the inside on the left */
    for (int way = 0; way < 2; way++) {
        tw_paths_begin(&ways, false);
        unwrap_path(tw_path_vertices(places, index), places->paths[index].count, true, way == 1,
                    map, &ways);
    }
    bool makes_sense = false;
    if (ways.vertex_count > 0 && !ways.overflowed) {
        const int shorter = tw_chart_winding(&ways, 0), leftward = tw_chart_winding(&ways, 1);
        /* No simple ring goes round twice. */
        makes_sense = abs(leftward) > 1 ||
                      (shorter == 0 && (leftward != 0 || tw_ring_area(&ways, 0) > CLEAR_AREA ||
                                        is_sliver(drawn, index)));
    }
    tw_paths_free(&ways);
    return !makes_sense;
}

void tw_rings_unwrap(tw_paths *places, const tw_paths *drawn, const tw_source_map *map,
                     tw_paths *out)
{
    for (size_t i = 0; i < places->count; i++) {
        if (drawn && map->handedness * tw_ring_area(drawn, i) < 0)
            tw_path_reverse(places, i);
        tw_paths_begin(out, places->paths[i].hole);
        if (places->paths[i].count >= (drawn ? 4 : 2))
            unwrap_path(tw_path_vertices(places, i), places->paths[i].count, drawn != NULL,
                        drawn && must_keep_left(places, drawn, i, map), map, out);
        /* Rings keep their numbers, even empty ones. */
        tw_paths_end(out, drawn ? 0 : 2);
    }
}

static bool encloses_on_any_turn(const tw_edges *ring, tw_box bounds, tw_point place)
{
    const double first = place.x + 360 * ceil((bounds.min_x - place.x) / 360);
    for (int turn = 0; first + 360 * turn <= bounds.max_x; turn++)
        if (tw_edges_enclose(ring, first + 360 * turn, place.y))
            return true;
    return false;
}

/* A ring that holds both poles does not wind, and shows on the chart as a hole: it runs clockwise.
 * So may a sliver, by rounding. The first holds on the map just those places that it does not hold
 * on the chart. The landmarks vote on that, since one of them may lie on the ring. */
static bool is_inside_out(const tw_paths *rings, size_t index, const tw_paths *drawn,
                          const tw_source_map *map)
{
    if (!drawn || tw_chart_winding(rings, index) != 0 || tw_ring_area(rings, index) >= 0)
        return false;
    tw_edges on_map = tw_edges_build(drawn, index, index + 1);
    tw_edges on_chart = tw_edges_build(rings, index, index + 1);
    const tw_box bounds = tw_path_bounds(rings, index);
    int votes = 0;
    for (size_t i = 0; i < TW_LANDMARKS; i++) {
        const tw_point image = map->landmarks[i].image;
        votes += tw_edges_enclose(&on_map, image.x, image.y) !=
                 encloses_on_any_turn(&on_chart, bounds, map->landmarks[i].place);
    }
    tw_edges_free(&on_chart);
    tw_edges_free(&on_map);
    return 2 * votes > TW_LANDMARKS;
}

static bool is_plain(const tw_paths *rings, size_t index, const tw_paths *drawn,
                     const tw_source_map *map)
{
    return tw_chart_winding(rings, index) == 0 && !is_inside_out(rings, index, drawn, map);
}

static void wind_round_nearer_pole(tw_paths *rings, size_t index)
{
    const tw_vertex *v = tw_path_vertices(rings, index);
    double north_of_equator = 0;
    for (size_t i = 1; i < rings->paths[index].count; i++)
        north_of_equator += (v[i].x - v[i - 1].x) * sin((v[i].y + v[i - 1].y) / 2 * TW_DEGREE);
    if (north_of_equator < 0)
        tw_path_reverse(rings, index);
}

/* Appends a polygon whose rings are all plain, moving each hole to the turn that its shell is in.
 * Returns false, having done nothing, if there is no such turn. */
static bool copy_plain_polygon(const tw_paths *rings, size_t shell, size_t end, tw_paths *out)
{
    const tw_box outer = tw_box_grown(tw_path_bounds(rings, shell), TOUCHING, TOUCHING);
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = shell; i < end; i++) {
            const tw_box inner = tw_path_bounds(rings, i);
            const double shift = i == shell ? 0 : 360 * ceil((outer.min_x - inner.min_x) / 360);
            if (rings->paths[i].count < 4)
                continue;
            if (pass == 1)
                tw_paths_copy(out, rings, i, shift);
            else if (inner.max_x + shift > outer.max_x ||
                     (i > shell && outer.max_x - outer.min_x > 360 + ONE_TURN_EXCESS))
                return false;
        }
    return true;
}

/* Copies a plain hole if some turn of it is clear of the chart's edges. */
static bool copy_clear_hole(const tw_paths *rings, size_t index, double meridian, tw_paths *out)
{
    const tw_box chart = tw_chart_box(meridian), bounds = tw_path_bounds(rings, index);
    const double shift = 360 * ceil((chart.min_x - bounds.min_x) / 360);
    const bool clear = bounds.min_x + shift > chart.min_x && bounds.max_x + shift < chart.max_x;
    if (clear)
        tw_paths_copy(out, rings, index, shift);
    return clear;
}

static bool enclose_by_overlay(tw_paths *rings, size_t shell, size_t end, const tw_paths *drawn,
                               const tw_source_map *map, double meridian, tw_paths *out,
                               tw_error *error)
{
    tw_paths parts[2] = {{0}, {0}}; /* the shell, and the holes */
    tw_paths set_aside = {0};       /* holes that need no overlay, which is slow with many */
    bool ok = true;
    for (size_t i = shell; ok && i < end; i++) {
        if (rings->paths[i].count < 4 || (i > shell && drawn && is_plain(rings, i, drawn, map) &&
                                          copy_clear_hole(rings, i, meridian, &set_aside)))
            continue;
        if (!drawn)
            wind_round_nearer_pole(rings, i);
        tw_paths enclosed = {0};
        ok = tw_chart_enclosure(rings, i, is_inside_out(rings, i, drawn, map), meridian, &enclosed,
                                error);
        tw_paths_copy_all(&parts[i > shell], &enclosed, 0);
        tw_paths_free(&enclosed);
    }
    if (ok && parts[1].count > 0)
        ok = tw_polygons_ensure_valid(&parts[1], NULL, error) &&
             tw_polygons_subtract(&parts[0], &parts[1], error);
    tw_paths_copy_all(&parts[0], &set_aside, 0);
    tw_paths whole = {0};
    tw_rings_assemble(&parts[0], &whole);
    ok = ok && (set_aside.count == 0 || tw_polygons_ensure_valid(&whole, NULL, error));
    tw_paths_copy_all(out, &whole, 0);
    tw_paths_free(&whole);
    tw_paths_free(&set_aside);
    tw_paths_free(&parts[0]);
    tw_paths_free(&parts[1]);
    return ok;
}

bool tw_rings_enclose(tw_paths *rings, const tw_paths *drawn, const tw_source_map *map,
                      double meridian, tw_error *error)
{
    tw_paths polygons = {0};
    bool ok = tw_paths_check(rings, error);
    for (size_t shell = 0, end = 0; ok && shell < rings->count; shell = end) {
        end = tw_polygon_end(rings, shell);
        if (rings->paths[shell].count < 4)
            continue;
        bool plain = true;
        for (size_t i = shell; i < end; i++) {
            if (rings->paths[i].count < 4)
                continue;
            /* Whole turns added on the way round may have left it open by rounding. */
            tw_vertex *v = tw_path_vertices(rings, i);
            if (tw_chart_winding(rings, i) == 0)
                v[rings->paths[i].count - 1].x = v[0].x;
            plain &= is_plain(rings, i, drawn, map);
        }
        if (!plain || !copy_plain_polygon(rings, shell, end, &polygons))
            ok = enclose_by_overlay(rings, shell, end, drawn, map, meridian, &polygons, error);
    }
    tw_paths_replace(rings, &polygons);
    return ok;
}
