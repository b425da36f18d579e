/* Mixes, classic projections, the Möbius step, and definitions. */
#include "support.h"

#include <cpl_string.h>

#include "projection/definition/presets.h"

static void check_same_map(const char *ours, const char *peer, double reach)
{
    tw_projection *projection = open_projection("%s", ours);
    for (int i = 0; i < 50; i++) {
        const tw_point place = {uniform(-2 * reach, 2 * reach), uniform(-reach, reach)};
        const tw_point image = forward(projection, place), expected = proj_forward(peer, place);
        assert_near(hypot(image.x - expected.x, image.y - expected.y), 0, 1e-3);
    }
    tw_projection_destroy(projection);
}

static void eckert_mixes_equal_those_of_proj(void **state)
{
    (void)state;
    check_same_map("mix:eckert5", "+proj=eck5 +R=6371000", 90);
    check_same_map("mix:eckert3 +lon_0=150", "+proj=eck3 +R=6371000 +lon_0=150", 90);
}

static void weights_of_one_and_zero_give_the_parents(void **state)
{
    (void)state;
    check_same_map("+proj=mix +proj_1=moll +proj_2=wintri +weight=1", "+proj=moll +R=6371000", 90);
    check_same_map("+proj=mix +proj_1=moll +proj_2=wintri +weight=0 +2_lat_1=40",
                   "+proj=wintri +lat_1=40 +R=6371000", 90);
    check_same_map(
        "+proj=mix +proj_1=laea +proj_2=stere +lat_0=20 +weight=zone:170,175 +weight_by=dist",
        "+proj=laea +lat_0=20 +R=6371000", 40);
}

static void each_form_of_weight_follows_its_formula(void **state)
{
    (void)state;
    const tw_point place = {45, 60};
    const double t = 60 / 90.0, u = (60 - 50) / 30.0;
    const struct {
        const char *weight;
        double share;
    } cases[] = {
        {"0.3", 0.3},
        {"linear:0.6,0.1", 0.6 * t + 0.1},
        {"linear:3,0", 1},
        {"cubic:0.5,0.2", 0.5 * (3 * t * t - 2 * t * t * t) + 0.2},
        {"zone:50,80", 1 - (3 * u * u - 2 * u * u * u)},
        {"linear:0.4,0 +weight_by=lon", 0.4 * 45 / 180},
        {"linear:0.2,0 +weight_by=dist", 0.2 * acos(cos(45 * TW_DEGREE) / 2) / (TW_PI / 2)}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_projection *mix = open_projection(
            "+proj=mix +proj_1=sinu +proj_2=cea +R=1 +weight_y=0.25 +weight=%s", cases[i].weight);
        const tw_point image = forward(mix, place);
        assert_near(image.x, TW_PI / 4 * (cases[i].share / 2 + 1 - cases[i].share), 1e-12);
        assert_near(image.y, 0.25 * TW_PI / 3 + 0.75 * sin(TW_PI / 3), 1e-12);
        tw_projection_destroy(mix);
    }
}

static void check_round_trips(const char *definition)
{
    tw_projection *projection = open_projection("%s", definition);
    tw_projection *again = open_projection("%s", tw_projection_definition(projection));
    assert_string_equal(tw_projection_definition(projection), tw_projection_definition(again));
    const tw_point centre = {tw_projection_domain(projection)->centre_lon,
                             tw_projection_domain(projection)->centre_lat};
    int inside = 0;
    for (int i = 0; i < 300; i++) {
        const tw_point place = random_place(), image = forward(projection, place);
        if (isnan(image.x) || fabs(place.y) > 89 ||
            ground_distance(place, centre) > 175 * TW_DEGREE * EARTH)
            continue;
        inside++;
        const double miss = ground_distance(inverse(again, image), place);
        if (!(miss < 0.01))
            fail_msg("%s misses %.9f %.9f by %g m", definition, place.x, place.y, miss);
    }
    assert_true(inside > 20);
    tw_projection_destroy(projection);
    tw_projection_destroy(again);
}

static void mixes_come_back_within_a_centimetre(void **state)
{
    (void)state;
    for (const tw_preset *preset = tw_mix_presets; preset->name; preset++)
        check_round_trips(CPLSPrintf("mix:%s +lon_0=-100", preset->name));
    check_round_trips("+proj=mix +proj_1=mattri +proj_2=chamb +preset=australia");
    check_round_trips("+proj=mix +proj_1=wintri +proj_2=august +weight=cubic:0.5,0.2");
    check_round_trips(
        "+proj=mix +proj_1=aeqd +proj_2=laea +lat_0=-40 +lon_0=170 +rot=20 +units=km");
}

static void classic_projections_come_back_within_a_centimetre(void **state)
{
    (void)state;
    static const char *const names[] = {"laea",
                                        "stere",
                                        "gnom",
                                        "ortho",
                                        "aeqd",
                                        "nsper +h=2e7",
                                        "merc",
                                        "cea",
                                        "eqc",
                                        "sinu",
                                        "moll",
                                        "eck1",
                                        "eck2",
                                        "eck3",
                                        "eck4",
                                        "eck5",
                                        "eck6",
                                        "natearth",
                                        "eqearth",
                                        "wintri",
                                        "hammer",
                                        "tmerc",
                                        "lcc +lat_1=20 +lat_2=50",
                                        "aea +lat_1=-20 +lat_2=-50",
                                        "eqdc +lat_1=20 +lat_2=50",
                                        "tpeqd +lat_1=40 +lon_1=-70 +lat_2=50 +lon_2=10",
                                        "august"};
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        check_round_trips(CPLSPrintf("+proj=%s +lon_0=140 +lat_0=-25 +R=6371000", names[i]));
        check_round_trips(CPLSPrintf("+proj=%s +lon_0=-20 +lat_0=35 +ellps=WGS84", names[i]));
    }
}

static void a_mix_that_folds_is_cut_back_with_a_warning(void **state)
{
    (void)state;
    const char *definition =
        "+proj=mix +proj_1=stere +proj_2=ortho +lat_0=90 +weight=zone:50,55 +weight_by=dist";
    tw_projection *mix = open_projection("%s", definition);
    assert_non_null(tw_projection_warning(mix));
    assert_false(isnan(forward(mix, (tw_point){10, 41}).x));
    assert_true(isnan(forward(mix, (tw_point){10, 37}).x));
    assert_true(isnan(forward(mix, (tw_point){10, 10}).x));
    tw_projection_destroy(mix);
    check_round_trips(definition);
}

static void gives_the_known_values_and_limits(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        tw_point place, image;
    } known[] = {{"stere +lat_0=90", {60, 45}, {0.71744, -0.41421}},
                 {"merc", {-60, 45}, {-1.04720, 0.88137}},
                 {"cea", {60, 45}, {1.04720, 0.70711}},
                 {"laea +lat_0=-90", {90, 0}, {1.41421, 0}},
                 {"apian2", {180, 45}, {2.72070, 0.78540}},
                 {"merc", {0, 85.06}, {NAN, NAN}},
                 {"gnom", {75.01, 0}, {NAN, NAN}},
                 {"stere", {150.01, 0}, {NAN, NAN}},
                 {"aeqd", {179.91, 0}, {NAN, NAN}},
                 {"ortho", {90.01, 0}, {NAN, NAN}}};
    for (size_t i = 0; i < TW_COUNT(known); i++) {
        tw_projection *projection = open_projection("+proj=%s +R=1", known[i].name);
        const tw_point image = forward(projection, known[i].place);
        if (isnan(known[i].image.x))
            assert_true(isnan(image.x));
        else
            assert_near(hypot(image.x - known[i].image.x, image.y - known[i].image.y), 0, 1e-5);
        tw_projection_destroy(projection);
    }
    tw_projection *wide = tw_projection_create_within("+proj=gnom +R=1", 85, NULL);
    assert_near(forward(wide, (tw_point){80, 0}).x, tan(80 * TW_DEGREE), 1e-9);
    tw_projection_destroy(wide);
}

static void the_mobius_step_follows_any_projection(void **state)
{
    (void)state;
    tw_projection *lens = open_projection("+proj=laea +R=1000 +mobius=2,0.5i,0.1-0.2i,1");
    const tw_point place = {40, 25}, plain = proj_forward("+proj=laea +R=1", place);
    const double complex z = plain.x + I * plain.y,
                         w = 1000 * (2 * z + 0.5 * I) / ((0.1 - 0.2 * I) * z + 1);
    const tw_point image = forward(lens, place);
    assert_near(cabs(image.x + I * image.y - w), 0, 1e-9);
    assert_near(ground_distance(inverse(lens, image), place), 0, 1e-3);

    double complex fixed[2];
    const tw_mobius *m = tw_projection_mobius(lens), unit = tw_mobius_normalised(m);
    assert_near(cabs(unit.a * unit.d - unit.b * unit.c - 1), 0, 1e-14);
    assert_int_equal(tw_mobius_fixed_points(m, fixed), 2);
    for (int i = 0; i < 2; i++)
        assert_near(cabs((m->a * fixed[i] + m->b) / (m->c * fixed[i] + m->d) - fixed[i]), 0, 1e-13);
    assert_string_equal(tw_mobius_kind(&(tw_mobius){1, 1, 0, 1}), "translation");
    assert_string_equal(tw_mobius_kind(&(tw_mobius){I, 0, 0, 1}), "rotation");
    assert_string_equal(tw_mobius_kind(&(tw_mobius){1 + I, 0, 0, 1}), "spiral");
    tw_projection_destroy(lens);
}

static void refuses_bad_definitions_by_name(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "empty"},
        {"mattri:afrika", "'africa'"},
        {"matri:africa", "mattri"},
        {"mattri:africa +rott=3", "+rot"},
        {"mattri:africa +R=-1", "+R"},
        {"+proj=mattri +lon_1=0 +lat_1=0", "+lon_2"},
        {"+proj=mattri +lon_1=0 +lat_1=0 +lon_2=0 +lat_2=0 +lon_3=9 +lat_3=9", "coincide"},
        {"+proj=chamb +lon_1=0 +lat_1=0 +lon_2=10 +lat_2=0 +lon_3=20 +lat_3=0", "great circle"},
        {"+proj=mattri +lon_1=0 +lat_1=1 +lon_2=120 +lat_2=1 +lon_3=-120 +lat_3=1", "hemisphere"},
        {"+proj=mattri +lon_1=0 +lat_1=95 +lon_2=10 +lat_2=0 +lon_3=20 +lat_3=0", "+lat_1"},
        {"+proj=mix +proj_1=sinu +proj_2=eqc +weight=1.5", "+weight=1.5"},
        {"+proj=mix +proj_1=sinoo +proj_2=eqc", "sinoo"},
        {"+proj=mix +proj_1=sinu", "+proj_2"},
        {"+proj=laea +mobius=1,2,2,4", "+mobius"},
        {"+proj=laea +mobius=1,0,1,1", "-radius"},
        {"+proj=laea +lat0=50", "+lat_0"},
        {"EPSG:999999", "EPSG:999999"},
    };
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_error error;
        assert_null(tw_projection_create(cases[i][0], &error));
        assert_int_equal(error.status, TW_ERROR_ARGUMENT);
        if (!strstr(error.message, cases[i][1]))
            fail_msg("'%s' gives: %s", cases[i][0], error.message);
    }
}

static void writes_numbers_as_printf_does(void **state)
{
    (void)state;
    for (int i = 0; i < 200000; i++) {
        const int decimals = i % 15;
        const double value = i % 7 ? uniform(1, 2) * pow(-10, i % 9) : round(uniform(1, 1e5)) / 8;
        char ours[TW_FIXED_SIZE], expected[TW_FIXED_SIZE];
        snprintf(expected, sizeof expected, "%.*f", decimals, value);
        assert_int_equal(tw_write_fixed(ours, value, decimals), strlen(expected));
        assert_string_equal(ours, expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eckert_mixes_equal_those_of_proj),
        cmocka_unit_test(weights_of_one_and_zero_give_the_parents),
        cmocka_unit_test(each_form_of_weight_follows_its_formula),
        cmocka_unit_test(mixes_come_back_within_a_centimetre),
        cmocka_unit_test(classic_projections_come_back_within_a_centimetre),
        cmocka_unit_test(a_mix_that_folds_is_cut_back_with_a_warning),
        cmocka_unit_test(gives_the_known_values_and_limits),
        cmocka_unit_test(the_mobius_step_follows_any_projection),
        cmocka_unit_test(refuses_bad_definitions_by_name),
        cmocka_unit_test(writes_numbers_as_printf_does),
    };
    return RUN_TESTS(tests);
}
