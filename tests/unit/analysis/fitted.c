/* The optimal and conformal projections, and fitting them to regions. */
#include "regions.h"

#include <stdlib.h>
#include <string.h>

#include "projection/definition/presets.h"

/* By Chebyshev's criterion, the best conformal map of a cap is the stereographic. */
static void the_conformal_map_of_a_cap_is_stereographic(void **state)
{
    (void)state;
    OGRGeometryH cap = from_wkt(box_wkt(-180, 60, 180, 90));
    tw_projection *projection = fit("conformal +R=1", cap);
    assert_near(sqrt(1 + measure(projection, cap).sigma), 2 / (1 + cos(30 * TW_DEGREE)), 1e-4);
    tw_projection_destroy(projection);
    OGR_G_DestroyGeometry(cap);
}

static void each_criterion_is_least_in_its_own_fit(void **state)
{
    (void)state;
    OGRGeometryH region = from_wkt(box_wkt(-70, -60, 70, 60));
    tw_distortion found[3];
    for (int criterion = 0; criterion < 3; criterion++) {
        tw_projection *best = tw_fit("optimal +degree=3", region, (tw_criterion)criterion, 0, NULL);
        found[criterion] = measure(best, region);
        tw_projection_destroy(best);
    }
    assert_true(found[0].airy < fmin(found[1].airy, found[2].airy));
    assert_true(found[1].airy_modified < found[0].airy_modified);
    assert_true(found[2].airy_kavrayskiy <
                fmin(found[0].airy_kavrayskiy, found[1].airy_kavrayskiy));
    /* These two criteria differ by less than the weight that a fit gives to the surroundings. */
    assert_near(found[1].airy_modified / found[2].airy_modified, 1, 0.001);
    OGR_G_DestroyGeometry(region);
}

/* Places in the domain come back within 1 mm, and no other point of the plane has a place. */
static void check_one_to_one(const tw_projection *projection)
{
    const tw_domain *domain = tw_projection_domain(projection);
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    const double range = domain->rims[0].size, width = 2 * range * tw_projection_radius(projection);
    for (int n = 0; n < 1000; n++) {
        tw_point place;
        const double arc = n % 10 == 0 ? range : range * sqrt(uniform(0, 1));
        tw_vector_place(tw_frame_walk(&centre, uniform(0, 2 * TW_PI), arc), &place.x, &place.y);
        assert_near(ground_distance(inverse(projection, forward(projection, place)), place), 0,
                    1e-3);

        const tw_point point = {uniform(-width, width), uniform(-width, width)};
        const tw_point again = forward(projection, inverse(projection, point));
        assert_true(isnan(again.x) || hypot(again.x - point.x, again.y - point.y) < 1e-3);
    }
}

static void check_north_is_up(const tw_projection *projection)
{
    const tw_domain *domain = tw_projection_domain(projection);
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    tw_point north;
    tw_vector_place(tw_frame_walk(&centre, TW_PI / 2, 1e-6), &north.x, &north.y);
    const tw_point image = forward(projection, north);
    assert_near(atan2(image.x, image.y), 0, 1e-5);
}

static void awkward_regions_get_sound_maps(void **state)
{
    (void)state;
    static const char *const regions[] = {
        "POLYGON((160 -50,200 -50,200 -20,160 -20,160 -50))",
        "POLYGON((-180 -90,180 -90,180 -65,-180 -65,-180 -90))",
        "POLYGON((-180 90,-180 85,-60 85,0 55,60 85,180 85,180 90,-180 90))",
        "POLYGON((-90 -90,90 -90,90 90,-90 90,-90 -90))",
        "POLYGON((2.2 48.8,2.5 48.8,2.5 48.9,2.2 48.9,2.2 48.8))",
        ("MULTIPOLYGON(((179 -17,179.1 -17,179 -17.1,179 -17)),((-150 -17,-150.1 -17,-150 -17.1,"
         "-150 -17)),((-157 21,-157.1 21,-157 21.1,-157 21)))")};
    for (size_t i = 0; i < 2 * TW_COUNT(regions); i++) {
        OGRGeometryH region = from_wkt(regions[i / 2]);
        tw_projection *projection = fit(i % 2 ? "conformal" : "optimal", region);
        const tw_domain *domain = tw_projection_domain(projection);
        tw_projection *azimuthal =
            open_projection("+proj=%s +lon_0=%g +lat_0=%g +datum=WGS84", i % 2 ? "stere" : "laea",
                            domain->centre_lon, domain->centre_lat);
        const tw_distortion ours = measure(projection, region), plain = measure(azimuthal, region);
        assert_true(i % 2 ? ours.sigma <= 1.005 * plain.sigma
                          : ours.airy_kavrayskiy < plain.airy_kavrayskiy);
        check_one_to_one(projection);
        check_north_is_up(projection);
        tw_projection_destroy(azimuthal);
        tw_projection_destroy(projection);
        OGR_G_DestroyGeometry(region);
    }
}

static void a_higher_degree_does_better_and_the_string_is_repeatable(void **state)
{
    (void)state;
    OGRGeometryH region = countries(SOUTH_AMERICA);
    double last = INFINITY;
    for (int degree = 1; degree <= 12; degree += degree < 4 ? 3 : 4) {
        char start[32];
        snprintf(start, sizeof start, "conformal +degree=%d", degree);
        tw_projection *projection = fit(start, region), *again = fit(start, region);
        tw_projection *read = open_projection("%s", tw_projection_definition(projection));
        assert_string_equal(tw_projection_definition(again), tw_projection_definition(projection));
        assert_string_equal(tw_projection_definition(read), tw_projection_definition(projection));
        const double sigma = measure(read, region).sigma;
        assert_true(sigma < last);
        last = sigma;
        check_one_to_one(read);
        tw_projection_destroy(projection);
        tw_projection_destroy(again);
        tw_projection_destroy(read);
    }
    OGR_G_DestroyGeometry(region);
}

static void with_no_polynomial_they_are_projs_azimuthal_maps(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"optimal +u=1,0 +v=0,1 +R=6371000", "aeqd +R=6371000"},
        {"conformal +u=1 +v=0 +R=6371000", "stere +R=6371000"},
        {"conformal +u=1 +v=0", "stere +ellps=WGS84"},
        {"conformal +u=1 +v=0 +a=3396190 +b=3376200", "stere +a=3396190 +b=3376200"}};
    static const char *const paths[] = {"baseline", ""};
    for (size_t i = 0; i < 2 * TW_COUNT(pairs); i++) {
        setenv("TRIWARP_SIMD", paths[i % 2], 1);
        tw_projection *ours =
            open_projection("+proj=%s +lon_0=170 +lat_0=-40 +range=80", pairs[i / 2][0]);
        char theirs[100];
        snprintf(theirs, sizeof theirs, "+proj=%s +lon_0=170 +lat_0=-40", pairs[i / 2][1]);
        for (int n = 0; n < 20; n++) {
            const tw_point place = {uniform(130, 210), uniform(-90, 0)};
            const tw_point a = forward(ours, place), b = proj_forward(theirs, place);
            assert_near(hypot(a.x - b.x, a.y - b.y), 0, 1e-5);
        }
        check_one_to_one(ours);
        tw_projection_destroy(ours);
    }
    unsetenv("TRIWARP_SIMD");
}

static void a_polynomial_that_folds_is_cut_back(void **state)
{
    (void)state;
    /* u = x - x³ turns back at x = 1/√3, and z + z² at z = -1/2. */
    static const struct {
        const char *definition;
        double fold;
    } rows[] = {{"+proj=optimal +range=30 +u=1,0,0,0,0,-1,0,0,0 +v=0,1,0,0,0,0,0,0,0", 17.33},
                {"+proj=conformal +range=30 +u=1,1 +v=0,0", 15.27}};
    for (size_t i = 0; i < TW_COUNT(rows); i++) {
        tw_projection *projection = open_projection("%s", rows[i].definition);
        assert_non_null(strstr(tw_projection_warning(projection), "cut back"));
        assert_true(isnan(forward(projection, (tw_point){-rows[i].fold, 0}).x));
        assert_false(isnan(forward(projection, (tw_point){-0.8 * rows[i].fold, 0}).x));
        check_one_to_one(projection);
        tw_projection_destroy(projection);
    }
}

static void bad_strings_and_regions_are_refused_with_a_reason(void **state)
{
    (void)state;
    static const char *const strings[][2] = {
        {"+proj=optimal", "triwarp fit"},
        {"optimal:afrika", "did you mean 'africa'"},
        {"+proj=optimal +range=30 +u=1,0,0 +v=0,1,0", "cut short"},
        {"+proj=optimal +range=30 +u +v", "cut short"},
        {"+proj=optimal +range=30 +u=1,x +v=0,1", "not a number"},
        {"+proj=optimal +range=170 +u=1,0 +v=0,1", "+range"},
        {"+proj=optimal +range=30 +u=-1,0 +v=0,1", "mirror"},
        {"+proj=conformal +range=30 +u=1,1e300 +v=0,0", "fold"},
        {"+proj=conformal +range=30 +u=1 +v=0 +a=2 +b=1", "flattening"}};
    tw_error error;
    for (size_t i = 0; i < TW_COUNT(strings); i++) {
        assert_null(tw_projection_create(strings[i][0], &error));
        assert_non_null(strstr(error.message, strings[i][1]));
    }
    static const char *const starts[][2] = {{"optimal", "world mix"},
                                            {"conformal +degree=13", "from 1 to 12"},
                                            {"optimal +lon_0=5", "both"}};
    OGRGeometryH world = from_wkt(box_wkt(-120, -60, 120, 60));
    for (size_t i = 0; i < TW_COUNT(starts); i++) {
        assert_null(tw_fit(starts[i][0], world, TW_AIRY, 0, &error));
        assert_non_null(strstr(error.message, starts[i][1]));
    }
    OGR_G_DestroyGeometry(world);
    assert_null(tw_fit("optimal", NULL, TW_AIRY, 0, &error));
    assert_non_null(strstr(error.message, "needs a region"));
}

static void a_mix_may_have_one_as_a_parent(void **state)
{
    (void)state;
    tw_projection *parents[2] = {open_projection("optimal:africa +R=6371000"),
                                 open_projection("chamb:africa")};
    tw_projection *mix =
        open_projection("+proj=mix +proj_1=optimal:africa +proj_2=chamb:africa +weight=0.25");
    tw_projection *read = open_projection("%s", tw_projection_definition(mix));
    for (int n = 0; n < 50; n++) {
        const tw_point place = {uniform(-20, 55), uniform(-35, 38)};
        const tw_point a = forward(parents[0], place), b = forward(parents[1], place);
        const tw_point mixed = forward(read, place);
        assert_near(mixed.x, 0.25 * a.x + 0.75 * b.x, 1e-6);
        assert_near(mixed.y, 0.25 * a.y + 0.75 * b.y, 1e-6);
        assert_near(ground_distance(inverse(mix, mixed), place), 0, 1e-3);
    }
    assert_true(isnan(forward(mix, (tw_point){110, 0}).x));
    tw_projection_destroy(parents[0]);
    tw_projection_destroy(parents[1]);
    tw_projection_destroy(mix);
    tw_projection_destroy(read);
}

/* Users' scripts name a preset, so its numbers are frozen. Add a row for a new one. */
static void presets_never_change(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        unsigned long hash;
    } released[] = {
        {"africa", 0xef136eba},        {"antarctica", 0xc174ea88}, {"asia", 0x3f0cb2d5},
        {"asia-russia", 0xcd2628ee},   {"australia", 0x9d51597c},  {"europe", 0xa33d2c12},
        {"north-america", 0xe7e7e4d8}, {"oceania", 0x97d6744c},    {"south-america", 0x234172a1}};
    size_t count = 0;
    for (; tw_optimal_presets[count].name; count++) {
        tw_projection *projection = open_projection("optimal:%s", tw_optimal_presets[count].name);
        assert_null(tw_projection_warning(projection));
        check_one_to_one(projection);
        tw_projection_destroy(projection);
    }
    assert_int_equal(count, TW_COUNT(released));
    for (size_t i = 0; i < count; i++) {
        uint32_t hash = 0;
        for (const char *at = tw_preset_find(tw_optimal_presets, released[i].name, NULL)->params;
             *at; at++)
            hash = 31 * hash + (uint32_t)*at;
        assert_int_equal(hash, released[i].hash);
    }
}

/* A band round the equator, in `parts` pieces that each have many vertices. */
static OGRGeometryH detailed_band(int parts, double width, double step)
{
    OGRGeometryH band = OGR_G_CreateGeometry(wkbMultiPolygon);
    for (int i = 0; i < parts; i++)
        OGR_G_AddGeometryDirectly(band, from_wkt(box_wkt(i * step, -10, i * step + width, 10)));
    OGR_G_Segmentize(band, 0.005);
    return band;
}

static void overlaps_in_a_detailed_region_count_once(void **state)
{
    (void)state;
    tw_projection *projection = open_projection("+proj=sinu +R=1");
    OGRGeometryH regions[] = {from_wkt(box_wkt(0, -10, 60, 10)), detailed_band(2, 30, 30),
                              detailed_band(2, 50, 10)};
    const double whole = measure(projection, regions[0]).airy;
    for (size_t i = 0; i < TW_COUNT(regions); i++) {
        assert_near(measure(projection, regions[i]).airy / whole, 1, 1e-3);
        OGR_G_DestroyGeometry(regions[i]);
    }
    tw_projection_destroy(projection);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_conformal_map_of_a_cap_is_stereographic),
        cmocka_unit_test(each_criterion_is_least_in_its_own_fit),
        cmocka_unit_test(awkward_regions_get_sound_maps),
        cmocka_unit_test(a_higher_degree_does_better_and_the_string_is_repeatable),
        cmocka_unit_test(with_no_polynomial_they_are_projs_azimuthal_maps),
        cmocka_unit_test(a_polynomial_that_folds_is_cut_back),
        cmocka_unit_test(bad_strings_and_regions_are_refused_with_a_reason),
        cmocka_unit_test(a_mix_may_have_one_as_a_parent),
        cmocka_unit_test(presets_never_change),
        cmocka_unit_test(overlaps_in_a_detailed_region_count_once),
    };
    return RUN_TESTS(tests);
}
