/* Parents whose formulas in PROJ are noisy, stepped or singular, and zones that are nearly steps.
 */
#include "support.h"

#include "base/strings.h"
#include "projection/kernels/operation.h"
#include "projection/kernels/stable/stable.h"

static void places_come_back_where_a_parent_in_proj_is_noisy_or_stepped(void **state)
{
    (void)state;
    static const struct {
        const char *parents;
        tw_point place, stride;
    } cases[] = {
        {"+proj_1=vandg +proj_2=eck2 +weight=0.94", {0.001, 0.002}, {0.05, 0.04}},
        {"+proj_1=laea +proj_2=laea +weight=cubic:0.5,0.2", {179.88, 0.01}, {-0.01, 0.02}},
        {"+proj_1=aeqd +proj_2=laea", {179.88, 0.01}, {-0.01, 0.02}},
        {"+proj_1=tmerc +proj_2=stere", {1, 1e-7}, {3, 1e-7}},
        {"+proj_1=moll +proj_2=sinu", {-170, 89.99999}, {17, -1e-5}},
        {"+proj_1=eck4 +proj_2=eqearth", {-170, 89.999}, {17, -1e-3}},
        {"+proj_1=vandg +proj_2=aitoff", {-170, 89.99999999}, {17, -1e-6}},
        {"+proj_1=eqc +proj_2=sinu +weight=zone:30,30", {-170, 30}, {17, 0}},
        {"+proj_1=sinu +proj_2=eqc +weight=zone:41.3,41.3", {-170, -41.3}, {17, 0}},
        {"+proj_1=robin +proj_2=wintri", {-110, -90}, {11, 5}},
        {"+proj_1=robin +proj_2=wintri", {-110, 64.99999}, {0, 1e-6}},
        {"+proj_1=igh +proj_2=wintri", {-90, 40.73661}, {0, 1e-7}},
        {"+proj_1=igh +proj_2=igh_o", {90, -89.99}, {0, 4}},
        {"+proj_1=vandg2 +proj_2=wintri", {-0.3, -1e-4}, {0.03, 1e-5}},
        {"+proj_1=vandg3 +proj_2=wintri", {-1e-5, 1}, {1e-6, 4}},
        {"+proj_1=vandg4 +proj_2=larr", {15, 1e-6}, {-0.75, 1e-4}},
        {"+proj_1=nicol +proj_2=bacon", {1e-6, 30}, {1e-6, 3}},
        {"+proj_1=apian +proj_2=ortel", {-1e-5, 89.5}, {1e-6, -4}},
        {"+proj_1=adams_ws1 +proj_2=adams_ws2", {180, -80.3}, {-1e-8, 8}},
        {"+proj_1=guyou +proj_2=adams_hemi", {89.99999, -80.3}, {-1e-8, 8}},
        {"+proj_1=peirce_q +proj_2=laea +2_lat_0=90", {-30, -1e-6}, {3, 1e-7}},
        {"+proj_1=loxim +proj_2=apian", {-90.01, -90}, {-0.1, 0}},
        {"+proj_1=vandg +1_x_0=1000 +proj_2=robin", {0, 0}, {0.01, 0.1}},
        {"+proj_1=ob_tran +1_o_proj=vandg +1_o_lat_p=60 +proj_2=moll",
         {-0.25, 29.75},
         {0.02, 0.02}},
        {"+proj_1=peirce_q +1_shape=square +proj_2=stere +lat_0=90", {148.8, -1e-7}, {1, 1e-8}},
        {"+proj_1=poly +proj_2=sinu", {134.57, -3e-7}, {-9, 3e-8}},
        /* A zone that is a kilometre wide on the ground, and hundreds on the map. */
        {"+proj_1=sinu +proj_2=moll +weight=zone:40,40.01", {-142.7, 40.009}, {14, -4e-4}},
        {"+proj_1=robin +proj_2=moll +weight=zone:40,40.0001", {-179.9, 40.000099}, {18, -5e-6}},
        {"+proj_1=healpix +proj_2=moll", {90, 45}, {0, 2}},
        {"+proj_1=apian +proj_2=putp2 +weight=0", {-180, -90}, {18, 0}},
    };
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_projection *mix = open_projection("+proj=mix %s", cases[i].parents);
        for (int k = 0; k < 20; k++)
            expect_round_trip(mix, (tw_point){cases[i].place.x + k * cases[i].stride.x,
                                              cases[i].place.y + k * cases[i].stride.y});
        tw_projection_destroy(mix);
    }
}

static void the_stable_form_of_a_parent_gives_the_numbers_of_proj(void **state)
{
    (void)state;
    static const char *const names[] = {"laea",
                                        "aeqd",
                                        "tmerc",
                                        "moll",
                                        "eck4",
                                        "igh",
                                        "igh_o",
                                        "robin",
                                        "vandg",
                                        "vandg2",
                                        "vandg3",
                                        "vandg4",
                                        "apian",
                                        "bacon",
                                        "ortel",
                                        "guyou",
                                        "peirce_q",
                                        "adams_hemi",
                                        "adams_ws1",
                                        "adams_ws2",
                                        "poly",
                                        "peirce_q +shape=square",
                                        "peirce_q +shape=horizontal",
                                        "peirce_q +shape=vertical",
                                        "ob_tran +o_proj=moll +o_lat_p=40 +o_lon_p=25"};
    static const char *const aspects[] = {"+lon_0=-71.3 +lat_0=33",
                                          "+lon_0=20 +x_0=1000 +units=ft"};
    for (size_t i = 0; i < TW_COUNT(names) * TW_COUNT(aspects); i++) {
        char text[200];
        snprintf(text, sizeof text, "+proj=%s +R=6371000 %s", names[i / 2], aspects[i % 2]);
        tw_kernel kernel;
        assert_true(tw_operation_kernel(&kernel, text, EARTH, NULL));
        tw_use_stable_form(&kernel, tw_simd_select(NULL), text);
        assert_null(kernel.inverse);
        int compared = 0;
        for (int k = 0; k < 60; k++) {
            tw_point own = {remainder(7.7 + 137.5 * k, 360), 2.9 * k - 86.1};
            const tw_point expected = proj_forward(text, own);
            kernel.forward(kernel.state, 1, &own.x, &own.y);
            if (!isfinite(expected.x))
                continue;
            assert_near(hypot(own.x - expected.x, own.y - expected.y), 0, 1e-3);
            compared++;
        }
        /* Two of them show only a hemisphere. */
        assert_in_range(compared, tw_words_contain("guyou adams_hemi", names[i / 2]) ? 25 : 60, 60);
        kernel.destroy(kernel.state);
    }
}

static void round_places_come_back_or_are_left_out(void **state)
{
    (void)state;
    static const struct {
        const char *definition;
        tw_point place;
        bool must_show;
    } cases[] = {
        /* On a pole line that the rim leaves bare, on one with no scale across it, and at a bend.
         */
        {"+proj_1=ortho +proj_2=natearth +weight=0.8", {-150, -90}, true},
        {"+proj_1=gnom +proj_2=aea +2_lat_1=-47 +2_lat_2=-23 +weight=zone:22,53 +lat_0=44",
         {130, 90},
         true},
        {"+proj_1=stere +proj_2=sinu +weight=linear:0.64,0.72 +weight_by=lon", {0, -90}, true},
        /* On a horizon, and at a corner of the outline. */
        {"+proj_1=hammer +proj_2=ortho +weight=zone:26.1,33.1 +weight_by=lon", {-90, -60}, true},
        {"+proj_1=eck2 +proj_2=lcc +2_lat_1=-52.8 +2_lat_2=-28.8 +weight=linear:0.52,0.56",
         {-180, 0},
         false},
        /* Under a fold at the pole, and on a stretch of the cut that touches a nearer one. */
        {"+proj_1=mattri +1_preset=africa +proj_2=aitoff +weight=linear:0.09,0.27 +weight_by=lon",
         {0, 90},
         false},
        {"+proj_1=stere +proj_2=merc +weight=0.62", {-180, -75}, false},
    };
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_projection *mix = open_projection("+proj=mix %s", cases[i].definition);
        if (cases[i].must_show || shows(mix, cases[i].place.x, cases[i].place.y))
            expect_round_trip(mix, cases[i].place);
        tw_projection_destroy(mix);
    }
}

static void noise_is_not_taken_for_a_fold(void **state)
{
    (void)state;
    tw_projection *mix = open_projection("+proj=mix +proj_1=eqearth +proj_2=vandg");
    assert_null(tw_projection_warning(mix));
    assert_int_equal(tw_projection_domain(mix)->rim_count, 0);
    tw_projection_destroy(mix);
}

static void the_edges_of_a_turned_apian_map_stay_on_their_sides(void **state)
{
    (void)state;
    for (int k = 0; k < 40; k++) {
        tw_projection *map = open_projection("+proj=apian2 +lon_0=%.2f", 90.07 + 1.1 * k);
        const tw_box chart = tw_projection_domain(map)->box;
        assert_near(forward(map, (tw_point){chart.min_x, 0}).x, -TW_PI * EARTH, 1e-3);
        assert_near(forward(map, (tw_point){chart.max_x, 0}).x, TW_PI * EARTH, 1e-3);
        tw_projection_destroy(map);
    }
}

static void the_corner_of_a_square_is_left_out_but_not_the_ground_near_it(void **state)
{
    (void)state;
    tw_projection *mix = open_projection("+proj=mix +proj_1=peirce_q +proj_2=laea +2_lat_0=90");
    assert_false(shows(mix, 45, 0));
    expect_round_trip(mix, (tw_point){45, 0.11});
    expect_round_trip(mix, (tw_point){45.11, 0});
    tw_projection_destroy(mix);
}

static void a_parent_that_divides_by_zero_is_refused(void **state)
{
    (void)state;
    tw_error error;
    assert_null(tw_projection_create("+proj=mix +proj_1=rouss +proj_2=putp5 +lat_0=-90", &error));
    assert_non_null(strstr(error.message, "no meaning"));
}

static void imw_p_does_not_draw_the_equator_on_another_parallel(void **state)
{
    (void)state;
    tw_projection *map = open_projection("+proj=imw_p +lat_1=30 +lat_2=50");
    assert_false(shows(map, 0, 0));
    assert_true(shows(map, 0, 0.001));
    tw_projection_destroy(map);
}

static void over_is_refused_by_name(void **state)
{
    (void)state;
    tw_error error;
    assert_null(tw_projection_create("+proj=mix +proj_1=sinu +proj_2=eqc +over", &error));
    assert_non_null(strstr(error.message, "does not take +over"));
}

static void a_parent_that_swaps_its_edges_keeps_them_apart(void **state)
{
    (void)state;
    /* This is the cylindrical equal-area map upside down, so the edges are 2π radii apart. */
    tw_projection *map = open_projection("+proj=ocea +R=1");
    assert_near(forward(map, (tw_point){-180, 20}).x - forward(map, (tw_point){180, 20}).x,
                2 * TW_PI, 1e-9);
    tw_projection_destroy(map);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(places_come_back_where_a_parent_in_proj_is_noisy_or_stepped),
        cmocka_unit_test(the_stable_form_of_a_parent_gives_the_numbers_of_proj),
        cmocka_unit_test(round_places_come_back_or_are_left_out),
        cmocka_unit_test(noise_is_not_taken_for_a_fold),
        cmocka_unit_test(the_edges_of_a_turned_apian_map_stay_on_their_sides),
        cmocka_unit_test(the_corner_of_a_square_is_left_out_but_not_the_ground_near_it),
        cmocka_unit_test(a_parent_that_divides_by_zero_is_refused),
        cmocka_unit_test(imw_p_does_not_draw_the_equator_on_another_parallel),
        cmocka_unit_test(over_is_refused_by_name),
        cmocka_unit_test(a_parent_that_swaps_its_edges_keeps_them_apart),
    };
    return RUN_TESTS(tests);
}
