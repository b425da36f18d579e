/* Our own check and repair of large polygons, against GEOS. Vertices are on a coarse grid, so that
 * rings often touch, run along each other and nest. */
#include "support.h"

#include "geometry/make_valid.h"
#include "geometry/overlay.h"
#include "geometry/shapes.h"

enum {
    GRID = 12,
    CASES = 15000,
    LARGE_CASES = 40
};

static double grid_line(double low, double high)
{
    return floor(uniform(low, high + 1));
}

/* A box, a diamond, or a few points anywhere, with each edge in `steps` collinear pieces. */
static void add_ring(tw_paths *rings, bool hole, tw_box within, int steps)
{
    const double west = grid_line(within.min_x, within.max_x - 1);
    const double east = grid_line(west + 1, within.max_x);
    const double south = grid_line(within.min_y, within.max_y - 1);
    const double north = grid_line(south + 1, within.max_y);
    const double x = (west + east) / 2, y = (south + north) / 2, kind = uniform(0, 1);
    tw_point corners[6] = {{west, south}, {east, south}, {east, north}, {west, north}};
    int count = 4;
    if (kind > 0.75) {
        count = (int)grid_line(3, 6);
        for (int i = 0; i < count; i++)
            corners[i] = (tw_point){grid_line(west, east), grid_line(south, north)};
    } else if (kind > 0.4) {
        corners[0].x = corners[2].x = x;
        corners[1].y = corners[3].y = y;
    }
    tw_paths_begin(rings, hole);
    for (int i = 0; i < count; i++) {
        const tw_vertex from = {corners[i].x, corners[i].y, NAN};
        const tw_vertex to = {corners[(i + 1) % count].x, corners[(i + 1) % count].y, NAN};
        for (int step = 0; step < steps; step++)
            tw_paths_add(rings, tw_vertex_between(from, to, (double)step / steps));
    }
    tw_paths_add(rings, (tw_vertex){corners[0].x, corners[0].y, NAN});
    if (tw_paths_end(rings, 4) && uniform(0, 1) < 0.5)
        tw_path_reverse(rings, rings->count - 1);
}

static tw_paths random_polygons(int steps)
{
    tw_paths rings = {0};
    const size_t count = (size_t)grid_line(1, 4);
    const tw_box everywhere = {0, 0, GRID, GRID};
    while (rings.count < count) {
        tw_box within = everywhere;
        if (rings.count > 0 && uniform(0, 1) < 0.7)
            within = tw_path_bounds(&rings, rings.count - 1);
        within = tw_box_grown(within, uniform(0, 1) < 0.5 ? -1 : 0, uniform(0, 1) < 0.5 ? -1 : 0);
        if (within.max_x - within.min_x < 1 || within.max_y - within.min_y < 1)
            within = everywhere;
        add_ring(&rings, rings.count > 0 && uniform(0, 1) < 0.5, within, steps);
    }
    return rings;
}

static void report(const char *fault, const tw_paths *polygons)
{
    char *wkt = NULL;
    OGR_G_ExportToWkt(tw_shape_write(polygons, TW_POLYGONS, true, NULL), &wkt);
    fail_msg("%s: %.900s", fault, wkt);
}

static OGRGeometryH as_geometry(const tw_paths *polygons)
{
    return tw_shape_write(polygons, TW_POLYGONS, true, NULL);
}

/* tw_polygons_valid goes straight to GEOS for polygons this small. */
static void the_screen_agrees_with_geos(void **state)
{
    (void)state;
    int valid = 0, touching = 0, refused = 0;
    for (int i = 0; i < CASES; i++) {
        tw_paths polygons = random_polygons(1 + i % 2), doubtful = {0};
        const bool passes = tw_polygons_screen(&polygons, &doubtful);
        const bool is_valid = tw_polygons_valid(&polygons);
        if (!passes && is_valid)
            report("valid, but refused", &polygons);
        if (passes && !is_valid && (doubtful.count == 0 || tw_polygons_valid(&doubtful)))
            report("not valid, but passed", &polygons);
        valid += is_valid;
        touching += is_valid && doubtful.count > 0;
        refused += !passes;
        tw_paths_free(&doubtful);
        tw_paths_free(&polygons);
    }
    assert_true(valid > CASES / 10 && touching > CASES / 100 && refused > CASES / 10);
}

static void assert_same_ground(const tw_paths *found, const tw_paths *expected,
                               const tw_paths *original)
{
    OGRGeometryH a = as_geometry(found), b = as_geometry(expected);
    OGRGeometryH difference = OGR_G_SymDifference(a, b);
    if (!difference || (!OGR_G_IsEmpty(difference) && OGR_G_Area(difference) > 1e-6))
        report("repaired differently", original);
    OGR_G_DestroyGeometry(difference);
    OGR_G_DestroyGeometry(b);
    OGR_G_DestroyGeometry(a);
}

static void reconnecting_covers_the_ground_that_geos_does(void **state)
{
    (void)state;
    int compared = 0;
    for (int i = 0; i < CASES; i++) {
        tw_paths polygons = random_polygons(1), ours = {0}, theirs = {0};
        tw_paths_copy_all(&ours, &polygons, 0);
        if (!tw_polygons_valid(&polygons) && tw_polygons_make_valid_quickly(&ours)) {
            tw_paths_copy_all(&theirs, &polygons, 0);
            assert_true(tw_polygons_make_valid(&theirs, NULL));
            assert_same_ground(&ours, &theirs, &polygons);
            compared++;
        }
        tw_paths_free(&theirs);
        tw_paths_free(&ours);
        tw_paths_free(&polygons);
    }
    assert_true(compared > CASES / 100);
}

static void the_switch_changes_no_answer(void **state)
{
    (void)state;
    for (int i = 0; i < LARGE_CASES; i++) {
        tw_paths polygons = random_polygons(512), results[2] = {{0}, {0}};
        bool repaired[2] = {false, false};
        for (int fast = 0; fast < 2; fast++) {
            CPLSetConfigOption("TRIWARP_FAST_VALIDATION", fast ? NULL : "NO");
            tw_paths_copy_all(&results[fast], &polygons, 0);
            assert_true(tw_polygons_ensure_valid(&results[fast], &repaired[fast], NULL));
        }
        assert_int_equal(repaired[0], repaired[1]);
        assert_same_ground(&results[1], &results[0], &polygons);
        tw_paths_free(&results[0]);
        tw_paths_free(&results[1]);
        tw_paths_free(&polygons);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_screen_agrees_with_geos),
        cmocka_unit_test(reconnecting_covers_the_ground_that_geos_does),
        cmocka_unit_test(the_switch_changes_no_answer)};
    return RUN_TESTS(tests);
}
