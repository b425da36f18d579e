/* Measures and fits, through the public API. */
#include "support.h"

#include <cpl_string.h>
#include <proj.h>

#include "analysis/criteria.h"

static tw_distortion measure(const tw_projection *projection, OGRGeometryH region)
{
    tw_distortion found;
    assert_int_equal(tw_measure(projection, region, &found, NULL), TW_OK);
    return found;
}

static void reproduces_the_table_for_triangles(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        double values[6];
    } rows[] = {{"chamb:africa", {1.548, 222.1, 5.753, 354.1, 0.959, 1.031}},
                {"mattri:africa", {5.918, 157.2, 16.485, 354.1, 1.053, 1.117}},
                {"chamb:south-america", {0.945, 93.0, 3.779, 146.6, 0.974, 1.040}},
                {"mattri:south-america", {3.445, 66.8, 10.861, 147.2, 1.022, 1.127}}};
    for (size_t i = 0; i < TW_COUNT(rows); i++) {
        tw_projection *projection = open_projection("%s", rows[i].name);
        const tw_distortion d = measure(projection, NULL);
        const double found[6] = {d.omega.mean,      d.distance_deviation.mean / 1e3,
                                 d.omega.max,       d.distance_deviation.max / 1e3,
                                 d.areal_scale.min, d.areal_scale.max};
        for (int k = 0; k < 6; k++)
            assert_near(found[k] / rows[i].values[k], 1, k < 2 ? 0.005 : 0.01);
        tw_projection_destroy(projection);
    }
}

static void factors_agree_with_proj(void **state)
{
    (void)state;
    static const char *const names[] = {"laea +lat_0=52 +ellps=GRS80",
                                        "merc +ellps=WGS84",
                                        "utm +zone=31 +ellps=WGS84",
                                        "moll +ellps=WGS84",
                                        "aea +lat_1=20 +lat_2=50 +ellps=WGS84",
                                        "wintri +R=6371000",
                                        "gnom +R=1",
                                        "eqearth +ellps=WGS84"};
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        tw_projection *projection = open_projection("+proj=%s", names[i]);
        PJ *peer = proj_create(NULL, CPLSPrintf("+proj=%s", names[i]));
        for (int n = 0; n < 20; n++) {
            const tw_point place = {uniform(-30, 30), uniform(-60, 60)};
            const tw_factors ours = tw_factors_at(projection, place.x, place.y);
            const PJ_FACTORS theirs =
                proj_factors(peer, proj_coord(place.x * TW_DEGREE, place.y * TW_DEGREE, 0, 0));
            assert_near(ours.a, theirs.tissot_semimajor, 1e-5);
            assert_near(ours.b, theirs.tissot_semiminor, 1e-5);
            assert_near(ours.areal_scale, theirs.areal_scale, 1e-6);
            assert_near(ours.omega, theirs.angular_distortion / TW_DEGREE, 1e-3);
        }
        proj_destroy(peer);
        tw_projection_destroy(projection);
    }
}

static void reports_the_part_of_a_region_that_is_off_the_map(void **state)
{
    (void)state;
    tw_projection *projection = open_projection("+proj=ortho +R=1");
    OGRGeometryH region = from_wkt(box_wkt(60, -20, 180, 20)),
                 line = from_wkt("LINESTRING(0 0,1 1)");
    assert_near(measure(projection, region).outside_fraction, 0.75, 0.005);
    tw_distortion unused;
    assert_int_equal(tw_measure(projection, line, &unused, NULL), TW_ERROR_INPUT);
    OGR_G_DestroyGeometry(region);
    OGR_G_DestroyGeometry(line);
    tw_projection_destroy(projection);
}

static void finds_the_best_constant_weights(void **state)
{
    (void)state;
    static const struct {
        const char *start;
        double south, north, weights[3], values[3];
    } rows[] = {{"mix:eckert5", -85, 85, {0.4222, 0.4304, 0.3306}, {0.93431, 0.94456, 0.57058}},
                {"mix:eckert3", -85, 85, {0.6096, 0.6227, 0.5607}, {0.96704, 0.97920, 0.56952}},
                {"+proj=mix +proj_1=laea +proj_2=stere +lat_0=90",
                 5,
                 90,
                 {0.8133, 0.8133, 0.8355},
                 {0.32954, 0.32954, 0.28282}}};
    for (size_t i = 0; i < TW_COUNT(rows); i++) {
        OGRGeometryH region = from_wkt(box_wkt(-180, rows[i].south, 180, rows[i].north));
        for (int criterion = 0; criterion < TW_CRITERIA; criterion++) {
            tw_projection *best = tw_fit(rows[i].start, region, (tw_criterion)criterion, 0, NULL);
            const tw_distortion found = measure(best, region);
            assert_near(
                CPLAtof(strstr(tw_projection_definition(best), "+weight=") + strlen("+weight=")),
                rows[i].weights[criterion], 0.001);
            assert_near(tw_criterion_of(&found, (tw_criterion)criterion), rows[i].values[criterion],
                        1e-4);
            tw_projection_destroy(best);
        }
        OGR_G_DestroyGeometry(region);
    }
}

static void a_linear_weight_does_better(void **state)
{
    (void)state;
    tw_projection *best = tw_fit("mix:eckert3-optimal", NULL, TW_AIRY, 0, NULL);
    assert_true(measure(best, NULL).airy <= 0.9430);
    tw_projection_destroy(best);
}

static void fits_the_same_triangle_across_180_and_round_a_pole(void **state)
{
    (void)state;
    OGRGeometryH regions[] = {from_wkt(box_wkt(-20, -50, 20, -20)),
                              from_wkt(box_wkt(160, -50, 200, -20)),
                              from_wkt(box_wkt(-180, -90, 180, -65))};
    double values[3];
    for (size_t i = 0; i < TW_COUNT(regions); i++) {
        tw_projection *best = tw_fit("mattri", regions[i], TW_AIRY_KAVRAYSKIY, 12, NULL);
        const tw_distortion found = measure(best, regions[i]);
        values[i] = found.airy_kavrayskiy;
        assert_near(found.outside_fraction, 0, 0);
        for (int k = 0; k < 3; k++)
            assert_true(tw_projection_triangle(best)->side[k] >= 12 * TW_DEGREE);
        tw_projection_destroy(best);
        OGR_G_DestroyGeometry(regions[i]);
    }
    assert_near(values[1] / values[0], 1, 0.002);
    /* The unscaled azimuthal equidistant has r² / √54 over a cap of radius r. */
    assert_true(values[2] < pow(25 * TW_DEGREE, 2) / sqrt(54));
}

static void says_when_there_is_nothing_to_fit(void **state)
{
    (void)state;
    tw_error error;
    assert_null(tw_fit("EPSG:3035", NULL, TW_AIRY, 0, &error));
    assert_non_null(strstr(error.message, "nothing to fit"));
    assert_null(tw_fit("mattri", NULL, TW_AIRY, 0, &error));
    assert_non_null(strstr(error.message, "needs a region"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reproduces_the_table_for_triangles),
        cmocka_unit_test(factors_agree_with_proj),
        cmocka_unit_test(reports_the_part_of_a_region_that_is_off_the_map),
        cmocka_unit_test(finds_the_best_constant_weights),
        cmocka_unit_test(a_linear_weight_does_better),
        cmocka_unit_test(fits_the_same_triangle_across_180_and_round_a_pole),
        cmocka_unit_test(says_when_there_is_nothing_to_fit),
    };
    return RUN_TESTS(tests);
}
