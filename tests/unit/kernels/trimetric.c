/* Points through the trimetric kernels, on every vector path that this machine runs. */
#include "support.h"

#include <cpl_string.h>

#include "projection/definition/presets.h"
#include "text/table.h"

static const char *const kernels[] = {"mattri", "chamb"};

static void matches_the_reference_points(void **state)
{
    (void)state;
    tw_lines *lines = tw_lines_open(SOURCE_DIR "/tests/data/points.csv", NULL);
    tw_row row = {0};
    size_t checked = 0;
    while (tw_row_read(&row, lines, ',', NULL) && row.count > 0) {
        if (row.line == 1)
            continue;
        tw_projection *projection = open_projection("%s", row.cells[0]);
        const tw_point image =
            forward(projection, (tw_point){CPLAtof(row.cells[1]), CPLAtof(row.cells[2])});
        if (*row.cells[3])
            assert_near(hypot(image.x - CPLAtof(row.cells[3]), image.y - CPLAtof(row.cells[4])), 0,
                        1e-3);
        else
            assert_true(isnan(image.x) && isnan(image.y));
        tw_projection_destroy(projection);
        checked++;
    }
    assert_int_equal(checked, 394);
    tw_row_free(&row);
    tw_lines_close(lines);
}

static void agrees_with_proj_for_clockwise_points(void **state)
{
    (void)state;
    for (const tw_preset *preset = tw_triangle_presets; preset->name; preset++) {
        tw_projection *named = open_projection("chamb:%s", preset->name);
        const tw_triangle *t = tw_projection_triangle(named);
        assert_true(t->volume > 0);
        char *clockwise =
            tw_format("+proj=chamb +R=6371000 +lon_1=%.17g +lat_1=%.17g +lon_2=%.17g +lat_2=%.17g "
                      "+lon_3=%.17g +lat_3=%.17g",
                      t->lon[0], t->lat[0], t->lon[2], t->lat[2], t->lon[1], t->lat[1]);
        tw_projection *ours = open_projection("%s", clockwise);
        for (int i = 0; i < 40; i++) {
            const tw_point place = random_place(), image = forward(ours, place),
                           peer = proj_forward(clockwise, place);
            if (!isnan(image.x))
                assert_near(hypot(image.x - peer.x, image.y - peer.y), 0, 1e-3);
        }
        tw_projection_destroy(ours);
        tw_projection_destroy(named);
        CPLFree(clockwise);
    }
}

static bool is_well_inside(const tw_projection *projection, tw_point place)
{
    const tw_frame frame = tw_frame_at(place.x, place.y);
    double x[24], y[24];
    for (int i = 0; i < 24; i++)
        tw_vector_place(tw_frame_walk(&frame, i * TW_PI / 12, TW_DEGREE), &x[i], &y[i]);
    return tw_forward(projection, 24, x, y) == 24 && !isnan(forward(projection, place).x);
}

static void check_round_trip(const tw_projection *projection, tw_point place)
{
    const double miss = ground_distance(inverse(projection, forward(projection, place)), place);
    if (is_well_inside(projection, place) && !(miss < 1e-3))
        fail_msg("%s misses %.9f %.9f by %g m", tw_projection_definition(projection), place.x,
                 place.y, miss);
}

static void check_round_trips(const tw_projection *projection)
{
    const tw_triangle *t = tw_projection_triangle(projection);
    for (int k = 0; k < 3; k++) {
        tw_point on_side;
        check_round_trip(projection, (tw_point){t->lon[k], t->lat[k]});
        tw_vector_place(tw_combine(0.3, t->control[k], 0.7, t->control[(k + 1) % 3]), &on_side.x,
                        &on_side.y);
        check_round_trip(projection, on_side);
    }
    for (int lat = -90; lat <= 90; lat += 30)
        check_round_trip(projection, (tw_point){180, lat});
    for (int i = 0; i < 200; i++)
        check_round_trip(projection, random_place());
}

static void presets_come_back_within_a_millimetre(void **state)
{
    (void)state;
    for (const tw_preset *preset = tw_triangle_presets; preset->name; preset++)
        for (size_t k = 0; k < 2; k++) {
            tw_projection *projection = open_projection("%s:%s", kernels[k], preset->name);
            check_round_trips(projection);
            tw_projection_destroy(projection);
        }
}

static void random_triangles_come_back_within_a_millimetre(void **state)
{
    (void)state;
    for (size_t i = 0; i < 80; i++) {
        tw_point p[3];
        random_triangle(p);
        tw_projection *projection = open_triangle(kernels[i % 2], p[0], p[1], p[2]);
        check_round_trips(projection);
        tw_projection_destroy(projection);
    }
}

static void order_of_points_does_not_matter_and_nothing_is_mirrored(void **state)
{
    (void)state;
    for (size_t i = 0; i < 30; i++) {
        tw_point p[3];
        random_triangle(p);
        tw_projection *one = open_triangle(kernels[i % 2], p[0], p[1], p[2]);
        tw_projection *other = open_triangle(kernels[i % 2], p[1], p[0], p[2]);
        for (int n = 0; n < 50; n++) {
            const tw_point place = random_place();
            const tw_point a = forward(one, place), b = forward(other, place);
            assert_int_equal(isnan(a.x) != 0, isnan(b.x) != 0);
            if (!is_well_inside(one, place))
                continue;
            assert_near(hypot(a.x - b.x, a.y - b.y), 0, 1e-3);
            const tw_point east = forward(one, (tw_point){place.x + 1e-3, place.y}),
                           north = forward(one, (tw_point){place.x, place.y + 1e-3});
            assert_true((east.x - a.x) * (north.y - a.y) > (east.y - a.y) * (north.x - a.x));
        }
        const tw_point first = forward(one, p[0]), second = forward(one, p[1]);
        assert_near(hypot(first.x - second.x, first.y - second.y), ground_distance(p[0], p[1]),
                    1e-3);
        tw_projection_destroy(one);
        tw_projection_destroy(other);
    }
}

static void points_off_the_map_get_no_plausible_answer(void **state)
{
    (void)state;
    for (size_t k = 0; k < 2; k++) {
        tw_projection *projection = open_projection("%s:canada-atlas", kernels[k]);
        const tw_domain *domain = tw_projection_domain(projection);
        assert_true(isnan(
            forward(projection, (tw_point){domain->centre_lon + 180, -domain->centre_lat}).x));
        assert_true(isnan(forward(projection, (tw_point){0, 91}).x));
        assert_true(isnan(inverse(projection, (tw_point){INFINITY, 0}).x));
        int off = 0;
        for (int i = 0; i < 3000; i++) {
            const tw_point image = {uniform(-3e7, 3e7), uniform(-3e7, 3e7)};
            const tw_point place = inverse(projection, image), again = forward(projection, place);
            off += isnan(place.x) != 0;
            if (!isnan(place.x))
                assert_near(hypot(again.x - image.x, again.y - image.y), 0, 1e-2);
        }
        assert_in_range(off, 1500, 2500);
        tw_projection_destroy(projection);
    }
}

static void domains_have_their_known_shares_of_the_globe(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        double share;
    } known[] = {{"mattri:africa", 0.813},       {"mattri:south-america", 0.863},
                 {"mattri:canada-atlas", 0.843}, {"chamb:africa", 0.894},
                 {"chamb:south-america", 0.926}, {"chamb:canada-atlas", 0.949}};
    enum {
        COUNT = 100000
    };
    static double x[COUNT], y[COUNT];
    for (size_t i = 0; i < TW_COUNT(known); i++) {
        for (int n = 0; n < COUNT; n++) {
            x[n] = n * 137.50776405;
            y[n] = asin(1 - (2.0 * n + 1) / COUNT) / TW_DEGREE;
        }
        tw_projection *projection = open_projection("%s", known[i].name);
        assert_near((double)tw_forward(projection, COUNT, x, y) / COUNT, known[i].share, 0.001);
        tw_projection_destroy(projection);
    }
}

int main(void)
{
    static const char *const paths[] = {"baseline", "avx2", "avx512"};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_the_reference_points),
        cmocka_unit_test(agrees_with_proj_for_clockwise_points),
        cmocka_unit_test(presets_come_back_within_a_millimetre),
        cmocka_unit_test(random_triangles_come_back_within_a_millimetre),
        cmocka_unit_test(order_of_points_does_not_matter_and_nothing_is_mirrored),
        cmocka_unit_test(points_off_the_map_get_no_plausible_answer),
        cmocka_unit_test(domains_have_their_known_shares_of_the_globe),
    };
    int failures = 0;
    for (size_t i = 0; i < TW_COUNT(paths); i++) {
        setenv("TRIWARP_SIMD", paths[i], 1);
        if (i == 0 || tw_simd_select(NULL))
            failures += cmocka_run_group_tests_name(paths[i], tests, NULL, NULL);
    }
    return failures;
}
