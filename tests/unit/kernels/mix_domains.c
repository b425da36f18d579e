/* What a mix keeps of the globe, and where it is cut. */
#include "support.h"

#include "geometry/chart.h"
#include "geometry/projector.h"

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

/* The expected values are the first release's, with which files are stored. */
static void true_area_keeps_its_scale_where_a_parent_has_gained_ground(void **state)
{
    (void)state;
    static const struct {
        const char *parents;
        double x;
    } cases[] = {{"+proj_1=wink2 +proj_2=moll", 1943739.237},
                 {"+proj_1=cass +proj_2=tcea", 1959182.690},
                 {"+proj_1=healpix +proj_2=eqc", 2103089.259}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_projection *mix = open_projection("+proj=mix %s +true_area", cases[i].parents);
        assert_near(forward(mix, (tw_point){20, 10}).x, cases[i].x, 0.002);
        tw_projection_destroy(mix);
    }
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

static void a_cutline_keeps_the_points_and_lines_on_a_tear(void **state)
{
    (void)state;
    tw_projection *map = open_projection("+proj=igh +R=6371000");
    tw_projector projector;
    tw_paths cutline = {0}, line = {0}, points = {0};
    tw_paths_add_box(&cutline, (tw_box){-120, -30, -80, -20});
    assert_true(tw_projector_open(&projector, map, 10, NULL));
    assert_true(tw_projector_restrict(&projector, &cutline, NULL));
    tw_paths_begin(&line, false);
    for (int lat = -35; lat <= -15; lat += 10) {
        tw_paths_add(&line, (tw_vertex){-100, lat, NAN});
        tw_paths_begin(&points, false);
        tw_paths_add(&points, (tw_vertex){-100, lat, NAN});
    }
    assert_true(tw_project(&projector, TW_POINTS, &points, &(tw_outcome){0}, NULL));
    assert_true(tw_project(&projector, TW_LINES, &line, &(tw_outcome){0}, NULL));
    /* Here the map is sinusoidal, so y is the arc from the equator. */
    assert_int_equal(points.count, 1);
    assert_near(points.vertices[0].y, -25 * TW_DEGREE * EARTH, 1e-3);
    assert_int_equal(line.count, 1);
    assert_near(tw_paths_bounds(&line).min_y, -30 * TW_DEGREE * EARTH, 1e-3);
    assert_near(tw_paths_bounds(&line).max_y, -20 * TW_DEGREE * EARTH, 1e-3);
    tw_paths_free(&points);
    tw_paths_free(&line);
    tw_paths_free(&cutline);
    tw_projector_close(&projector);
    tw_projection_destroy(map);
}

/* North of 50° this is the sinusoidal map, and south of it the plate carrée. They touch there. */
static void edges_are_read_back_across_a_sheared_tear(void **state)
{
    (void)state;
    const route way = {.source = "+proj=mix +proj_1=eqc +proj_2=sinu +weight=zone:50,50",
                       .target = "+proj=longlat +datum=WGS84"};
    OGRGeometryH line = project_wkt(way, "LINESTRING(5000000 5000000,5000000 6000000)", NULL);
    assert_int_equal(OGR_G_GetGeometryCount(line), 2);
    assert_near(OGR_G_Length(OGR_G_GetGeometryRef(line, 0)), 50 - 5e6 / EARTH / TW_DEGREE, 2e-4);
    OGR_G_DestroyGeometry(line);
    OGRGeometryH triangle =
        project_wkt(way, "POLYGON((-12000 9126000,16140000 -2101000,0 0,-12000 9126000))", NULL);
    /* At 55°E the long edge is at y = 4,867 km, or 43.8°N. */
    OGRGeometryH place = OGR_G_CreateGeometry(wkbPoint);
    for (int lat = 43; lat < 50; lat++) {
        OGR_G_SetPoint_2D(place, 0, 55, lat);
        assert_int_equal(OGR_G_Contains(triangle, place), lat == 43);
    }
    OGR_G_DestroyGeometry(place);
    OGR_G_DestroyGeometry(triangle);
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

static void a_mix_that_is_flat_everywhere_is_refused(void **state)
{
    (void)state;
    tw_error error;
    assert_null(tw_projection_create("+proj=mix +proj_1=apian2 +proj_2=apian2 +2_rot=180", &error));
    assert_non_null(strstr(error.message, "flat everywhere"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tip_of_a_spike_shares_its_image_with_no_other_place),
        cmocka_unit_test(a_mix_whose_centre_is_on_a_fold_still_has_its_true_area),
        cmocka_unit_test(a_mix_with_a_slit_beside_its_cut_still_has_its_true_area),
        cmocka_unit_test(true_area_keeps_its_scale_where_a_parent_has_gained_ground),
        cmocka_unit_test(a_mix_that_does_not_fold_keeps_the_whole_globe),
        cmocka_unit_test(a_mix_that_only_comes_near_folding_is_not_cut),
        cmocka_unit_test(a_large_piece_beyond_an_overlap_stays),
        cmocka_unit_test(of_two_places_with_one_image_the_nearer_stays),
        cmocka_unit_test(a_fold_costs_under_a_degree_and_true_area_counts_what_is_before_it),
        cmocka_unit_test(a_polygon_is_cut_where_a_hard_join_tears),
        cmocka_unit_test(a_line_along_a_tear_is_drawn_where_its_points_are),
        cmocka_unit_test(a_cutline_keeps_the_points_and_lines_on_a_tear),
        cmocka_unit_test(edges_are_read_back_across_a_sheared_tear),
        cmocka_unit_test(a_fold_at_the_centre_does_not_cost_the_globe),
        cmocka_unit_test(a_mix_that_is_flat_everywhere_is_refused),
    };
    return RUN_TESTS(tests);
}
