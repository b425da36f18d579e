/* The domains of mixes, and reading mixes and Möbius maps back. scripts/sweep tries many more. */
#include "support.h"

#include "base/strings.h"
#include "geometry/chart.h"
#include "geometry/densify.h"
#include "geometry/projector.h"
#include "mix_check.h"
#include "projection/kernels/operation.h"
#include "projection/kernels/stable.h"

static const double COARSE_METRES = 300;

static mix_report expect_sound(const char *definition, double tolerance)
{
    const mix_report report = check_mix(definition, tolerance);
    if (*report.fault)
        fail_msg("%s: %s", definition, report.fault);
    return report;
}

static bool shows(const tw_projection *projection, double lon, double lat)
{
    return !isnan(forward(projection, (tw_point){lon, lat}).x);
}

static void random_mixes_are_one_to_one_and_keep_the_ocean(void **state)
{
    (void)state;
    for (unsigned seed = 1; seed <= 5; seed++) {
        char *definition = random_mix(seed);
        expect_sound(definition, COARSE_METRES);
        CPLFree(definition);
    }
}

static void awkward_mixes_are_one_to_one_and_keep_the_ocean(void **state)
{
    (void)state;
    static const char *const definitions[] = {
        "+proj=mix +proj_1=eqearth +proj_2=vandg +true_area",
        "+proj=mix +proj_1=kav7 +proj_2=igh +weight=0.97 +weight_y=0.63",
        "+proj=mix +proj_1=stere +proj_2=laea +weight=cubic:-0.11,0.08 +lat_0=-81.45",
        ("+proj=mix +proj_1=chamb +1_preset=africa +proj_2=eck1 +weight=linear:0.15,0.96 "
         "+weight_y=0.57 +true_area"),
        /* A sliver between a slit and a rim, and a slit whose side touches itself. */
        "+proj=mix +proj_1=eck4 +proj_2=eqc +2_lon_0=-9.4 +weight=0.09",
        "+proj=mix +proj_1=tmerc +proj_2=aeqd +weight=cubic:0.13,0.26 +weight_by=dist +lon_0=13.63",
        /* An overlap beside an antipode, and a fold within a kilometre or two of a pole. */
        "+proj=mix +proj_1=wintri +proj_2=laea +weight=0.59 +lat_0=-84.43",
        "+proj=mix +proj_1=igh +proj_2=august +weight=cubic:-0.31,0.90 +lon_0=-102.09",
        /* A pole that is a point of the outline, where longitudes are all noise. */
        ("+proj=mix +proj_1=eck3 +proj_2=apian2 +2_lon_0=-26.6 +weight=zone:33.3,49.9 "
         "+lon_0=-110.55"),
    };
    for (size_t i = 0; i < TW_COUNT(definitions); i++)
        expect_sound(definitions[i], COARSE_METRES);
}

static void expect_all_sound(const char *const *parameters, size_t count, double tolerance)
{
    for (size_t i = 0; i < count; i++) {
        char *definition = tw_format("+proj=mix %s", parameters[i]);
        expect_sound(definition, tolerance);
        CPLFree(definition);
    }
}

static void faults_between_samples_are_found(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        /* Two thin strips that cross on the map. */
        ("+proj_1=vandg +proj_2=mattri +2_preset=south-america +weight=linear:-0.05,0.39 "
         "+weight_by=lon"),
        /* Folds within a narrow zone, along a parent's rim, and along a rim near a pole. */
        "+proj_1=sinu +proj_2=stere +weight=zone:66.3,67.0",
        "+proj_1=igh +proj_2=mattri +2_preset=europe +weight=0.01",
        ("+proj_1=mattri +1_preset=south-america +proj_2=chamb +2_preset=north-america "
         "+weight=zone:57.5,97.1 +weight_y=zone:14.5,29.6 +weight_by=dist"),
        /* Folds along the equator, and along a row of Robinson's table. */
        "+proj_1=eck5 +proj_2=laea +weight=linear:-0.30,0.30 +lon_0=109.52 +lat_0=-90",
        "+proj_1=eqdc +1_lat_1=29.8 +1_lat_2=53.8 +proj_2=robin +weight=cubic:-0.98,0.63",
        /* A bulge in a pole's line, within a narrow zone. */
        "+proj_1=chamb +1_preset=south-america +proj_2=eck4 +weight=zone:43,45.4 +weight_by=lon",
        /* The side of a slit that turns back on itself. */
        "+proj_1=tmerc +proj_2=apian2 +weight=0.45 +lon_0=141.30",
    };
    expect_all_sound(mixes, TW_COUNT(mixes), COARSE_METRES);
}

static void places_come_back_beside_antipodes_tears_and_bends(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        ("+proj_1=vandg +proj_2=laea +2_lon_0=3.9 +weight=zone:48.1,48.1 +weight_by=dist "
         "+lon_0=-48.51 +lat_0=-86.54"),
        ("+proj_1=ortho +proj_2=eqdc +2_lat_1=30.1 +2_lat_2=54.1 +weight=zone:12.9,12.9 "
         "+weight_by=lon +lat_0=21.05"),
        "+proj_1=cea +1_lon_0=37.2 +proj_2=hammer +weight=0.67 +lon_0=158.97",
        "+proj_1=igh +proj_2=mattri +2_preset=north-america +weight=linear:0.53,0.63",
    };
    expect_all_sound(mixes, TW_COUNT(mixes), COARSE_METRES);
}

/* In the first, part of the pole is a line and part a point. In the second, the cut closes up
 * before the pole, so that a hole ends there in a spike. */
static void the_ocean_is_not_turned_inside_out_at_a_pole(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        "+proj_1=eck3 +proj_2=august +weight=zone:16.8,46.7 +weight_by=lon",
        ("+proj_1=eqdc +1_lat_1=-42 +1_lat_2=-18 +1_lon_0=11.4 +proj_2=chamb "
         "+2_preset=south-america +weight=cubic:-0.64,0.18 +weight_by=dist"),
    };
    expect_all_sound(mixes, TW_COUNT(mixes), 10);
}

static void the_tip_of_a_spike_shares_its_image_with_no_other_place(void **state)
{
    (void)state;
    tw_projection *mix = open_projection(
        "+proj=mix +proj_1=aeqd +proj_2=eqearth +weight=zone:24.9,62.0 +weight_y=0.72 +lat_0=1.26");
    int shown = 0;
    for (int i = 0; i < 100; i++) {
        const tw_point place = {179.999, 45 + 0.05 * i};
        const tw_point image = forward(mix, place);
        if (isnan(image.x))
            continue;
        assert_near(ground_distance(inverse(mix, image), place), 0, 0.01);
        shown++;
    }
    assert_true(shown > 10);
    tw_projection_destroy(mix);
}

static void expect_true_area(const char *definition)
{
    const route way = {.target = definition};
    tw_projection *mix = open_projection("%s", way.target);
    enum {
        PLACES = 20000
    };
    int shown = 0;
    for (int i = 0; i < PLACES; i++)
        shown += !isnan(forward(mix, random_place()).x);
    OGRGeometryH map = project_wkt(way, box_wkt(-180, -90, 180, 90), NULL);
    assert_near(OGR_G_Area(map) / (4 * TW_PI * EARTH * EARTH), (double)shown / PLACES, 0.02);
    OGR_G_DestroyGeometry(map);
    tw_projection_destroy(mix);
}

static void a_mix_whose_centre_is_on_a_fold_still_has_its_true_area(void **state)
{
    (void)state;
    expect_true_area("+proj=mix +proj_1=aeqd +proj_2=natearth +weight=zone:39.7,51.6 "
                     "+weight_by=lon +lat_0=-90 +true_area");
}

static void a_mix_with_a_slit_beside_its_cut_still_has_its_true_area(void **state)
{
    (void)state;
    expect_true_area("+proj=mix +proj_1=natearth +proj_2=kav7 +2_lon_0=18.7 +lon_0=18.33 "
                     "+weight=zone:34.7,48.1 +weight_by=dist +true_area");
}

static void a_mix_that_does_not_fold_keeps_the_whole_globe(void **state)
{
    (void)state;
    static const char *const definitions[] = {"mix:erdi-krausz", "mix:eckert3-optimal",
                                              "+proj=mix +proj_1=wintri +proj_2=hammer",
                                              "+proj=mix +proj_1=kav7 +proj_2=aitoff"};
    for (size_t i = 0; i < TW_COUNT(definitions); i++) {
        tw_projection *mix = open_projection("%s", definitions[i]);
        assert_null(tw_projection_warning(mix));
        assert_int_equal(tw_projection_domain(mix)->rim_count, 0);
        for (int lon = -180; lon <= 180; lon += 180)
            for (int lat = -90; lat <= 90; lat += 45) {
                const tw_point place = {lon, lat};
                const double metres = ground_distance(inverse(mix, forward(mix, place)), place);
                if (!(metres < 0.01))
                    fail_msg("%s: %d %d is %g m out", definitions[i], lon, lat, metres);
            }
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

static void a_mix_that_only_comes_near_folding_is_not_cut(void **state)
{
    (void)state;
    static const char *const mixes[] = {
        "+proj_1=chamb +1_preset=europe +proj_2=kav7 +weight=0.13",
        "+proj_1=aeqd +proj_2=eck3 +weight=linear:0.41,0.84 +weight_by=dist"};
    for (size_t i = 0; i < TW_COUNT(mixes); i++) {
        tw_projection *mix = open_projection("+proj=mix %s", mixes[i]);
        assert_null(tw_projection_warning(mix));
        tw_projection_destroy(mix);
    }
}

static void expect_round_trip(const tw_projection *mix, tw_point place)
{
    const double metres = ground_distance(inverse(mix, forward(mix, place)), place);
    if (!(metres < 0.01))
        fail_msg("%s: %.9f %.9f is %g m out", tw_projection_definition(mix), place.x, place.y,
                 metres);
}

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
    };
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_projection *mix = open_projection("+proj=mix %s", cases[i].parents);
        for (int k = 0; k < 20; k++)
            expect_round_trip(mix, (tw_point){cases[i].place.x + k * cases[i].stride.x,
                                              cases[i].place.y + k * cases[i].stride.y});
        tw_projection_destroy(mix);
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

static void the_stable_form_of_a_parent_gives_the_numbers_of_proj(void **state)
{
    (void)state;
    static const char *const names[] = {"laea", "aeqd", "tmerc", "vandg",
                                        "moll", "eck4", "igh",   "robin"};
    /* A form knows nothing of +x_0, and must then stand aside. */
    static const char *const aspects[] = {"+lon_0=-71.3 +lat_0=33", "+lon_0=20 +x_0=1000"};
    for (size_t i = 0; i < TW_COUNT(names) * TW_COUNT(aspects); i++) {
        char text[100];
        snprintf(text, sizeof text, "+proj=%s +R=6371000 %s", names[i / 2], aspects[i % 2]);
        tw_kernel kernel;
        assert_true(tw_operation_kernel(&kernel, text, EARTH, NULL));
        tw_params params = {0};
        tw_params_offer_all(&params, text);
        tw_use_stable_form(&kernel, tw_simd_select(NULL), &params);
        tw_params_free(&params);
        if (i % 2 == 0)
            assert_null(kernel.inverse);
        for (int k = 0; k < 60; k++) {
            tw_point own = {remainder(7.7 + 137.5 * k, 360), 2.9 * k - 86.1};
            const tw_point expected = proj_forward(text, own);
            kernel.forward(kernel.state, 1, &own.x, &own.y);
            assert_near(hypot(own.x - expected.x, own.y - expected.y), 0, 1e-3);
        }
        kernel.destroy(kernel.state);
    }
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

/* More than 20° from the central meridian this is plain Eckert I. Only nearer does it overlap. */
static void a_large_piece_beyond_an_overlap_stays(void **state)
{
    (void)state;
    tw_projection *mix = open_projection("+proj=mix +proj_1=eck1 +proj_2=eck3 +2_lon_0=-24 "
                                         "+weight=linear:0.98,0.89 +weight_by=lon +lon_0=161");
    expect_round_trip(mix, (tw_point){20, 10});
    expect_round_trip(mix, (tw_point){-100, -40});
    tw_projection_destroy(mix);
}

static void of_two_places_with_one_image_the_nearer_stays(void **state)
{
    (void)state;
    const char *parents[2] = {"+proj=laea +R=1", "+proj=lcc +lat_1=20 +lat_2=50 +R=1"};
    const tw_point far = {-144.274, -53.338}, near = {-112.980365220, -40.937081350};
    tw_point gap = {0, 0};
    for (int k = 0; k < 2; k++) {
        const tw_point a = proj_forward(parents[k], far), b = proj_forward(parents[k], near);
        gap.x += (k ? 0.35 : 0.65) * (a.x - b.x);
        gap.y += (k ? 0.35 : 0.65) * (a.y - b.y);
    }
    assert_near(hypot(gap.x, gap.y), 0, 1e-8);
    tw_projection *mix =
        open_projection("+proj=mix +proj_1=laea +proj_2=lcc +2_lat_1=20 +2_lat_2=50 +weight=0.65");
    assert_true(shows(mix, near.x, near.y));
    assert_false(shows(mix, far.x, far.y));
    tw_projection_destroy(mix);
}

/* The radius on the map of the mix below, at a distance in degrees from its centre. */
static double folding_radius(double degrees)
{
    const double t = degrees / 90, arc = degrees * TW_DEGREE;
    return (1 - t) * 2 * tan(arc / 2) + t * 0.2 * arc;
}

static void a_fold_costs_under_a_degree_and_true_area_counts_what_is_before_it(void **state)
{
    (void)state;
    double fold = 1;
    while (folding_radius(fold + 0.001) > folding_radius(fold))
        fold += 0.001;
    tw_projection *mix =
        open_projection("+proj=mix +proj_1=stere +proj_2=mix +2_proj_1=aeqd +2_proj_2=aeqd "
                        "+2_k_0=0.2 +lat_0=30 +weight=linear:-1,1 +weight_by=dist +true_area");
    const tw_frame centre = tw_frame_at(0, 30);
    for (int i = 0; i < 100; i++) {
        tw_point inside, beyond;
        tw_vector_place(tw_frame_walk(&centre, i, (fold - 0.7) * TW_DEGREE), &inside.x, &inside.y);
        tw_vector_place(tw_frame_walk(&centre, i, fold * TW_DEGREE), &beyond.x, &beyond.y);
        assert_true(shows(mix, inside.x, inside.y));
        assert_false(shows(mix, beyond.x, beyond.y));
    }
    tw_projector projector;
    tw_paths outline = {0};
    assert_true(tw_projector_open(&projector, mix, 10, NULL));
    assert_true(tw_project_outline(&projector, &outline, NULL));
    assert_int_equal(outline.count, 1);
    assert_near(fabs(tw_ring_area(&outline, 0)) / (EARTH * EARTH) /
                    (2 * TW_PI * (1 - cos(fold * TW_DEGREE))),
                1, 1e-3);
    tw_paths_free(&outline);
    tw_projector_close(&projector);
    tw_projection_destroy(mix);
}

static void a_polygon_is_cut_where_a_hard_join_tears(void **state)
{
    (void)state;
    /* At 30°, cea has y = 0.5 and eqc has y = π/6, so a gap opens. */
    const route way = {.target = "+proj=mix +proj_1=cea +proj_2=eqc +weight=zone:30,30"};
    OGRGeometryH image = project_wkt(way, box_wkt(0, 0, 90, 60), NULL);
    assert_int_equal(OGR_G_GetGeometryCount(image), 2);
    assert_near(OGR_G_Area(image) / (EARTH * EARTH), TW_PI / 2 * (0.5 + TW_PI / 6), 1e-5);
    OGR_G_DestroyGeometry(image);
}

static void a_line_along_a_tear_is_drawn_where_its_points_are(void **state)
{
    (void)state;
    /* On the join itself this is the sinusoidal map, whose parallels are of true length. */
    const route way = {.target = "+proj=mix +proj_1=sinu +proj_2=eqc +weight=zone:40,40"};
    OGRGeometryH image = project_wkt(way, "LINESTRING(-20 40,20 40)", NULL);
    assert_near(OGR_G_Length(image), 40 * TW_DEGREE * EARTH * cos(40 * TW_DEGREE), 0.01);
    OGR_G_DestroyGeometry(image);
}

static void a_fold_at_the_centre_does_not_cost_the_globe(void **state)
{
    (void)state;
    tw_projection *mix = open_projection("+proj=mix +proj_1=qua_aut +proj_2=wintri +lat_0=90 "
                                         "+weight=linear:1,0 +weight_by=lon");
    expect_round_trip(mix, (tw_point){0, 0});
    expect_round_trip(mix, (tw_point){120, -40});
    tw_projection_destroy(mix);
    /* Within 58° of the central meridian this is plain Eckert VI. */
    mix = open_projection("+proj=mix +proj_1=eck6 +proj_2=chamb +2_preset=south-america "
                          "+weight=zone:58.3,66.6 +weight_by=lon");
    expect_round_trip(mix, (tw_point){10, 0});
    tw_projection_destroy(mix);
}

/* Beyond its zone this mix is the trimetric map, which the conic's cut runs across to the pole. */
static void a_splinter_at_a_pole_is_not_read_back_as_the_globe(void **state)
{
    (void)state;
    expect_sound("+proj=mix +proj_1=eqdc +1_lat_1=-59.4 +1_lat_2=-35.4 +proj_2=mattri "
                 "+2_preset=africa +weight=zone:57.7,57.7 +weight_by=dist",
                 10);
}

static void a_mix_that_is_flat_everywhere_is_refused(void **state)
{
    (void)state;
    tw_error error;
    assert_null(tw_projection_create("+proj=mix +proj_1=apian2 +proj_2=apian2 +2_rot=180", &error));
    assert_non_null(strstr(error.message, "flat everywhere"));
}

static void a_mobius_map_with_its_pole_near_the_rim_keeps_the_ocean(void **state)
{
    (void)state;
    /* Each pole is a thousandth of the map's size outside its rim. */
    expect_sound("+proj=aeqd +R=6371000 +mobius=1,0,0.3182,1", COARSE_METRES);
    expect_sound("+proj=sinu +R=6371000 +mobius=1,0,0.636i,1", COARSE_METRES);
    expect_sound("+proj=mix +proj_1=wintri +proj_2=hammer +mobius=1,0,0.37,1", COARSE_METRES);
}

static void add_noise(const void *context, size_t count, double *x, double *y)
{
    (void)context;
    for (size_t i = 0; i < count; i++)
        y[i] = fabs(x[i] - 0.5) < 1e-5 ? sin(1e15 * x[i]) : 0;
}

static bool is_off_line(const void *context, const tw_knot *a, const tw_knot *b,
                        const tw_knot *probe)
{
    (void)context;
    return fabs(probe->image.y - (a->image.y + b->image.y) / 2) > 1e-3;
}

static void densifying_ends_soon_in_noise(void **state)
{
    (void)state;
    const tw_densifier densifier = {.map = add_noise,
                                    .exceeds_tolerance = is_off_line,
                                    .longest = 20,
                                    .brief = 0.25,
                                    .brief_image = 0.25};
    tw_paths out = {0};
    tw_paths_begin(&out, false);
    assert_true(tw_densify(&densifier, (tw_vertex[]){{0, 0, NAN}, {1, 0, NAN}}, 2, &out));
    /* Halving to the full depth would give 2e-5 · 2³² = 86,000. */
    assert_in_range(out.vertex_count, 30, 1000);
    tw_paths_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tip_of_a_spike_shares_its_image_with_no_other_place),
        cmocka_unit_test(a_mix_whose_centre_is_on_a_fold_still_has_its_true_area),
        cmocka_unit_test(a_mix_with_a_slit_beside_its_cut_still_has_its_true_area),
        cmocka_unit_test(a_mix_that_does_not_fold_keeps_the_whole_globe),
        cmocka_unit_test(noise_is_not_taken_for_a_fold),
        cmocka_unit_test(places_come_back_where_a_parent_in_proj_is_noisy_or_stepped),
        cmocka_unit_test(round_places_come_back_or_are_left_out),
        cmocka_unit_test(the_stable_form_of_a_parent_gives_the_numbers_of_proj),
        cmocka_unit_test(the_edges_of_a_turned_apian_map_stay_on_their_sides),
        cmocka_unit_test(a_large_piece_beyond_an_overlap_stays),
        cmocka_unit_test(of_two_places_with_one_image_the_nearer_stays),
        cmocka_unit_test(a_fold_costs_under_a_degree_and_true_area_counts_what_is_before_it),
        cmocka_unit_test(a_polygon_is_cut_where_a_hard_join_tears),
        cmocka_unit_test(a_line_along_a_tear_is_drawn_where_its_points_are),
        cmocka_unit_test(a_fold_at_the_centre_does_not_cost_the_globe),
        cmocka_unit_test(a_splinter_at_a_pole_is_not_read_back_as_the_globe),
        cmocka_unit_test(a_mix_that_is_flat_everywhere_is_refused),
        cmocka_unit_test(densifying_ends_soon_in_noise),
        cmocka_unit_test(a_mobius_map_with_its_pole_near_the_rim_keeps_the_ocean),
        cmocka_unit_test(a_mix_that_only_comes_near_folding_is_not_cut),
        cmocka_unit_test(faults_between_samples_are_found),
        cmocka_unit_test(places_come_back_beside_antipodes_tears_and_bends),
        cmocka_unit_test(the_ocean_is_not_turned_inside_out_at_a_pole),
        cmocka_unit_test(awkward_mixes_are_one_to_one_and_keep_the_ocean),
        cmocka_unit_test(random_mixes_are_one_to_one_and_keep_the_ocean),
    };
    return RUN_TESTS(tests);
}
