/* Our own checks and repair of polygons, against GEOS. Vertices are on a coarse grid, so that
 * rings often touch, run along each other and nest. */
#include "support.h"

#include "base/box_tree.h"
#include "geometry/clip.h"
#include "geometry/make_valid.h"
#include "geometry/overlay.h"
#include "geometry/shapes.h"
#include "geometry/simple_ring.h"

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

static bool geos_finds_valid(const tw_paths *polygons)
{
    CPLSetConfigOption("TRIWARP_FAST_VALIDATION", "NO");
    const bool is_valid = tw_polygons_valid(polygons);
    CPLSetConfigOption("TRIWARP_FAST_VALIDATION", NULL);
    return is_valid;
}

/* Half the rings are turned and moved far off, so that rounding decides whether they touch. */
static void a_surely_simple_ring_is_valid(void **state)
{
    (void)state;
    int valid = 0, sure = 0;
    for (int i = 0; i < CASES; i++) {
        tw_paths ring = {0};
        tw_paths_begin(&ring, false);
        const double angle = i % 2 ? uniform(0, 1) : 0, offset = i % 2 ? 5e6 : 0;
        for (int count = (int)grid_line(3, 7); count > 0; count--) {
            const double x = grid_line(0, 4), y = grid_line(0, 4);
            tw_paths_add(&ring, (tw_vertex){offset + x * cos(angle) - y * sin(angle),
                                            x * sin(angle) + y * cos(angle), NAN});
        }
        tw_paths_add(&ring, ring.vertices[0]);
        const bool is_valid = tw_paths_end(&ring, 4) && geos_finds_valid(&ring);
        const bool is_sure = tw_ring_is_surely_simple(ring.vertices, ring.vertex_count);
        if (is_sure && !is_valid)
            report("not valid, but passed", &ring);
        valid += is_valid;
        sure += is_sure;
        tw_paths_free(&ring);
    }
    assert_true(valid > CASES / 10 && valid < CASES * 9 / 10 && sure > valid * 9 / 10);
}

static void the_cells_of_a_clip_agree_with_geos(void **state)
{
    (void)state;
    int known = 0;
    for (int i = 0; i < LARGE_CASES; i++) {
        tw_paths area = random_polygons(32);
        assert_true(tw_polygons_ensure_valid(&area, NULL, NULL));
        OGRGeometryH whole = as_geometry(&area);
        tw_clip clip;
        tw_clip_init(&clip, &area, NULL);
        for (int k = 0; k < 200; k++) {
            const double x = uniform(0, GRID), y = uniform(0, GRID), size = uniform(0.01, 0.2);
            const tw_box box = {x, y, x + size, y + size};
            const tw_position where = tw_cell_index_locate(&clip.cells, box);
            if (where == TW_ASTRIDE)
                continue;
            tw_paths square = {0};
            tw_paths_add_box(&square, box);
            OGRGeometryH probe = as_geometry(&square);
            assert_true(where == TW_INSIDE ? OGR_G_Contains(whole, probe)
                                           : OGR_G_Disjoint(whole, probe));
            known++;
            OGR_G_DestroyGeometry(probe);
            tw_paths_free(&square);
        }
        tw_clip_free(&clip);
        OGR_G_DestroyGeometry(whole);
    }
    assert_true(known > 10 * LARGE_CASES);
}

static void the_screen_agrees_with_geos(void **state)
{
    (void)state;
    int valid = 0, touching = 0, refused = 0;
    for (int i = 0; i < CASES; i++) {
        tw_paths polygons = random_polygons(1 + i % 2), doubtful = {0};
        const bool passes = tw_polygons_screen(&polygons, &doubtful);
        const bool is_valid = geos_finds_valid(&polygons);
        if (!passes && is_valid)
            report("valid, but refused", &polygons);
        if (passes && !is_valid && (doubtful.count == 0 || geos_finds_valid(&doubtful)))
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

/* Rings that touched or ran along each other then do so only within rounding. */
static void turn_and_move(tw_paths *rings, double angle)
{
    for (tw_vertex *v = rings->vertices; v < rings->vertices + rings->vertex_count; v++)
        *v = (tw_vertex){167.2 + v->x * cos(angle) - v->y * sin(angle),
                         v->x * sin(angle) + v->y * cos(angle), NAN};
}

/* As the two sides of a map's cut do, once they are read back. */
static void parts_that_share_an_edge_are_joined_without_geos(void **state)
{
    (void)state;
    tw_paths parts = {0};
    tw_paths_add_box(&parts, (tw_box){0, 0, 2, 4});
    tw_paths_add_box(&parts, (tw_box){2, 1, 5, 3});
    assert_true(tw_polygons_make_valid_quickly(&parts));
    assert_int_equal(parts.count, 1);
    assert_near(fabs(tw_ring_area(&parts, 0)), 2 * 4 + 3 * 2, 0);
    tw_paths_free(&parts);
}

static bool count_visit(void *visits, size_t index)
{
    ((int *)visits)[index]++;
    return false;
}

static void a_box_tree_finds_each_box_that_meets_another(void **state)
{
    (void)state;
    enum {
        BOXES = 700
    };
    tw_box boxes[BOXES];
    for (int i = 0; i < BOXES; i++) {
        const double x = grid_line(0, 50), y = grid_line(0, 50);
        boxes[i] = i % 10 ? (tw_box){x, y, x + grid_line(0, 9), y + grid_line(0, 2)} : TW_EMPTY_BOX;
    }
    for (size_t count = 0; count <= BOXES; count += 1 + count / 2) {
        tw_box_tree *tree = tw_box_tree_create(boxes, count);
        for (int k = 1; k < BOXES; k += 10) {
            int visits[BOXES] = {0};
            assert_false(tw_box_tree_search(tree, boxes[k], count_visit, visits));
            for (size_t i = 0; i < BOXES; i++)
                assert_int_equal(visits[i], i < count && tw_boxes_meet(boxes[i], boxes[k]));
        }
        tw_box_tree_destroy(tree);
    }
}

static void reconnecting_covers_the_ground_that_geos_does(void **state)
{
    (void)state;
    int compared = 0;
    for (int i = 0; i < CASES; i++) {
        tw_paths polygons = random_polygons(1), ours = {0}, theirs = {0};
        tw_paths_copy_all(&theirs, &polygons, 0);
        const double angle = i % 2 ? uniform(0, 1) : 0;
        if (i % 2)
            turn_and_move(&polygons, angle);
        tw_paths_copy_all(&ours, &polygons, 0);
        if (!tw_polygons_valid(&polygons) && tw_polygons_make_valid_quickly(&ours)) {
            /* GEOS repairs them as they were on the grid: it leaks when rounding makes it retry. */
            assert_true(tw_polygons_make_valid(&theirs, NULL));
            if (i % 2)
                turn_and_move(&theirs, angle);
            assert_same_ground(&ours, &theirs, &polygons);
            compared++;
        }
        tw_paths_free(&theirs);
        tw_paths_free(&ours);
        tw_paths_free(&polygons);
    }
    assert_true(compared > CASES / 10);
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
        cmocka_unit_test(a_surely_simple_ring_is_valid),
        cmocka_unit_test(the_cells_of_a_clip_agree_with_geos),
        cmocka_unit_test(the_screen_agrees_with_geos),
        cmocka_unit_test(parts_that_share_an_edge_are_joined_without_geos),
        cmocka_unit_test(a_box_tree_finds_each_box_that_meets_another),
        cmocka_unit_test(reconnecting_covers_the_ground_that_geos_does),
        cmocka_unit_test(the_switch_changes_no_answer)};
    return RUN_TESTS(tests);
}
