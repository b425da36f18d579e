/* Small geometries that break reprojection tools. The answers come from spherical geometry. */
#include "support.h"

#include <cpl_string.h>

#define WORLD "(-180 -90,180 -90,180 90,-180 90,-180 -90)"

typedef struct {
    double area, length;
    int parts, rings;
    OGREnvelope bounds;
} summary;

/* Destroys the geometry. */
static summary summarise(OGRGeometryH image)
{
    assert_non_null(image);
    const bool is_area = OGR_G_GetDimension(image) == 2;
    OGRGeometryH multi =
        is_area ? OGR_G_ForceToMultiPolygon(image) : OGR_G_ForceToMultiLineString(image);
    summary found = {.area = is_area ? OGR_G_Area(multi) : 0,
                     .length = is_area ? 0 : OGR_G_Length(multi),
                     .parts = OGR_G_GetGeometryCount(multi)};
    for (int i = 0; i < found.parts; i++)
        found.rings += OGR_G_GetGeometryCount(OGR_G_GetGeometryRef(multi, i));
    OGR_G_GetEnvelope(multi, &found.bounds);
    OGR_G_DestroyGeometry(multi);
    return found;
}

static summary image_of(const char *target, const char *wkt)
{
    return summarise(project_wkt((route){.target = target}, wkt, NULL));
}

static void the_world_becomes_one_ring(void **state)
{
    (void)state;
    for (int i = 0; i < 24; i++) {
        tw_point p[3];
        random_triangle(p);
        tw_projection *projection = open_triangle(i % 2 ? "mattri" : "chamb", p[0], p[1], p[2]);
        assert_int_equal(image_of(tw_projection_definition(projection), "POLYGON(" WORLD ")").rings,
                         1);
        tw_projection_destroy(projection);
    }
}

static void awkward_outlines_have_no_splinters(void **state)
{
    (void)state;
    static const char *const maps[] = {
        "+proj=chamb +lon_1=20 +lat_1=30.91 +lon_2=0 +lat_2=29 +lon_3=90 +lat_3=14",
        "+proj=chamb +lon_1=180 +lat_1=90 +lon_2=-54.14 +lat_2=-55 +lon_3=16.89 +lat_3=67",
        "+proj=tpeqd +lon_1=106 +lat_1=-68 +lon_2=90 +lat_2=-49"};
    for (size_t i = 0; i < TW_COUNT(maps); i++)
        assert_int_equal(image_of(maps[i], "POLYGON(" WORLD ")").rings, 1);
}

static void a_two_point_map_across_180_is_whole(void **state)
{
    (void)state;
    const char *const pair[] = {"+proj=tpeqd +R=1 +lon_1=-74 +lat_1=41 +lon_2=140 +lat_2=36",
                                "+proj=tpeqd +R=1 +lon_1=-74 +lat_1=41 +lon_2=-220 +lat_2=36"};
    assert_near(image_of(pair[0], "POLYGON(" WORLD ")").area,
                image_of(pair[1], "POLYGON(" WORLD ")").area, 1e-3);
}

static void the_overlap_region_is_left_out(void **state)
{
    (void)state;
    tw_outcome outcome = {0};
    assert_null(
        project_wkt((route){.target = "mattri:africa"}, box_wkt(-165, -10, -155, 0), &outcome));
    assert_true(outcome.clipped);
}

static void a_line_across_the_rim_ends_on_the_outline(void **state)
{
    (void)state;
    const route way = {.target = "chamb:south-america"};
    OGRGeometryH world = project_wkt(way, "POLYGON(" WORLD ")", NULL);
    OGRGeometryH line = project_wkt(way, "LINESTRING(40 15,179 15)", NULL);
    assert_int_equal(OGR_G_GetGeometryCount(line), 2);
    for (int part = 0; part < 2; part++) {
        OGRGeometryH piece = OGR_G_GetGeometryRef(line, part);
        const int end = part == 0 ? OGR_G_GetPointCount(piece) - 1 : 0;
        OGRGeometryH point =
            from_wkt(CPLSPrintf("POINT(%f %f)", OGR_G_GetX(piece, end), OGR_G_GetY(piece, end)));
        assert_near(OGR_G_Distance(point, OGR_G_GetGeometryRef(world, 0)), 0, 10);
        OGR_G_DestroyGeometry(point);
    }
    OGR_G_DestroyGeometry(line);
    OGR_G_DestroyGeometry(world);
}

static void a_radius_clips_a_box(void **state)
{
    (void)state;
    const summary found = summarise(project_wkt((route){.target = "+proj=gnom +R=1", .radius = 60},
                                                box_wkt(40, -10, 120, 10), NULL));
    assert_int_equal(found.parts, 1);
    assert_near(found.bounds.MinX, 0.83910, 1e-5);
    assert_near(found.bounds.MaxX, 1.73205, 1e-5);
}

static void holes_and_rims_keep_their_areas(void **state)
{
    (void)state;
    const summary holed = image_of("+proj=laea +R=1 +lon_0=-100 +lat_0=45",
                                   "POLYGON(" WORLD ",(-10 -10,10 -10,10 10,-10 10,-10 -10))");
    assert_near(holed.area, 12.4451, 1e-4);
    assert_int_equal(holed.rings, 2);
    const summary ring = image_of("+proj=laea +R=1 +lon_0=180", box_wkt(-10, -10, 10, 10));
    assert_near(ring.area, 0.1212, 1e-4);
    assert_int_equal(ring.rings, 2);
    assert_near(image_of("+proj=laea +R=1", box_wkt(0, 0, 20, 20)).area, 0.11939, 1e-5);
    assert_near(image_of("+proj=laea +R=1", box_wkt(20, 0, 0, 20)).area, 0.11939, 1e-5);
}

static void the_cut_splits_and_never_streaks(void **state)
{
    (void)state;
    const summary halves = image_of("+proj=merc +R=1 +lon_0=180", box_wkt(-10, -10, 10, 10));
    assert_int_equal(halves.parts, 2);
    assert_near(halves.area, 2 * 0.17453 * 2 * asinh(tan(10 * TW_DEGREE)), 1e-5);
    const double height = asinh(tan(70 * TW_DEGREE)) - asinh(tan(60 * TW_DEGREE));
    assert_near(image_of("+proj=merc +R=1", box_wkt(170, 60, 180.0004, 70)).area,
                10.0004 * TW_DEGREE * height, 1e-7);
}

static void a_polar_cap_has_no_slit(void **state)
{
    (void)state;
    const summary disc = image_of("+proj=laea +R=1 +lat_0=-90", box_wkt(-180, -90, 180, -70));
    assert_int_equal(disc.rings, 1);
    assert_near(disc.bounds.MaxX, 0.34730, 1e-5);
    assert_near(disc.area, TW_PI * 0.34730 * 0.34730, 2e-5);
}

static void a_parallel_stays_within_the_tolerance(void **state)
{
    (void)state;
    OGRGeometryH arc = project_wkt((route){.target = "+proj=laea +R=6371000 +lat_0=90"},
                                   "LINESTRING(-123 49,-95 49)", NULL);
    for (int i = 1; i < OGR_G_GetPointCount(arc); i++)
        assert_near(hypot(OGR_G_GetX(arc, i - 1) + OGR_G_GetX(arc, i),
                          OGR_G_GetY(arc, i - 1) + OGR_G_GetY(arc, i)) /
                        2,
                    2 * EARTH * sin(20.5 * TW_DEGREE), 10);
    OGR_G_DestroyGeometry(arc);
}

static void neighbours_keep_their_border(void **state)
{
    (void)state;
    const route way = {.target = "mattri:europe"};
    OGRGeometryH south = project_wkt(way, box_wkt(0, 40, 40, 50), NULL),
                 north = project_wkt(way, box_wkt(0, 50, 13, 60), NULL);
    OGRGeometryH overlap = OGR_G_Intersection(south, north), grown = OGR_G_Buffer(south, 10, 4);
    OGRGeometryH joined = OGR_G_Union(grown, north);
    assert_true(OGR_G_GetDimension(overlap) < 2 || OGR_G_Area(overlap) < 10 * 930e3);
    assert_int_equal(summarise(joined).rings, 1);
    OGRGeometryH used[] = {south, north, overlap, grown};
    for (size_t i = 0; i < TW_COUNT(used); i++)
        OGR_G_DestroyGeometry(used[i]);
}

static void a_sliver_survives(void **state)
{
    (void)state;
    const double area = 60 * TW_DEGREE * (sin(45.00001 * TW_DEGREE) - sin(45 * TW_DEGREE));
    assert_near(image_of("+proj=laea +R=1 +lat_0=10", box_wkt(0, 45, 60, 45.00001)).area / area, 1,
                0.01);
}

static void odd_geometries_are_mended_or_carried(void **state)
{
    (void)state;
    const route way = {.target = "+proj=eqc +R=1"};
    tw_outcome outcome = {0};
    const summary bow = summarise(project_wkt(way, "POLYGON((0 0,10 10,10 0,0 10,0 0))", &outcome));
    assert_true(outcome.repaired);
    assert_near(bow.area, 50 * TW_DEGREE * TW_DEGREE, 1e-9);
    assert_near(image_of(way.target, "CURVEPOLYGON(CIRCULARSTRING(0 0,20 0,0 0))").area /
                    pow(10 * TW_DEGREE, 2),
                TW_PI, 0.01);

    OGRGeometryH empty = project_wkt(way, "POLYGON EMPTY", NULL);
    OGRGeometryH mixed =
        project_wkt(way, "GEOMETRYCOLLECTION(POINT(1 2),LINESTRING(0 0,1 1))", NULL);
    OGRGeometryH measured = project_wkt((route){.target = "+proj=ortho +R=1"},
                                        "LINESTRING ZM(0 0 100 1,120 0 400 7)", NULL);
    assert_true(OGR_G_IsEmpty(empty));
    assert_int_equal(OGR_G_GetGeometryCount(mixed), 2);
    assert_near(OGR_G_GetZ(measured, OGR_G_GetPointCount(measured) - 1), 325, 0.5);
    assert_near(OGR_G_GetM(measured, OGR_G_GetPointCount(measured) - 1), 5.5, 0.01);
    OGR_G_DestroyGeometry(empty);
    OGR_G_DestroyGeometry(mixed);
    OGR_G_DestroyGeometry(measured);
}

static void projected_sources_give_the_same_map(void **state)
{
    (void)state;
    static const struct {
        const char *crs;
        double box[4];
    } cases[] = {{"EPSG:3031", {-180, -90, 180, -70}},
                 {"EPSG:3832", {170, -20, 190, 10}},
                 {"mattri:australia", {100, -90, 200, 0}}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        const double *b = cases[i].box;
        OGRGeometryH source =
            project_wkt((route){.target = cases[i].crs}, box_wkt(b[0], b[1], b[2], b[3]), NULL);
        const summary found = summarise(project_geometry(
            (route){.target = "+proj=moll +R=1", .source = cases[i].crs}, source, NULL));
        assert_near(found.area,
                    (b[2] - b[0]) * TW_DEGREE * (sin(b[3] * TW_DEGREE) - sin(b[1] * TW_DEGREE)),
                    2e-5);
        OGR_G_DestroyGeometry(source);
    }
}

static void a_pattern_that_runs_off_a_mobius_map_is_trimmed(void **state)
{
    (void)state;
    /* The pole is off the map, and then on it. Each square covers nearly all of the hemisphere. */
    static const char *const lenses[] = {"0.3", "2", "1-1i"};
    for (size_t i = 0; i < TW_COUNT(lenses); i++) {
        char *source = tw_format("+proj=ortho +R=1 +mobius=1,0,%s,1", lenses[i]);
        OGRGeometryH image = project_wkt((route){.target = "+proj=moll +R=1", .source = source},
                                         box_wkt(-300, -300, 300, 300), NULL);
        assert_near(summarise(image).area, 2 * TW_PI, 0.001);
        CPLFree(source);
    }
}

static void check_straight(route way, const char *wkt)
{
    OGRGeometryH line = project_wkt(way, wkt, NULL);
    const int last = OGR_G_GetPointCount(line) - 1;
    const tw_point run = {OGR_G_GetX(line, last) - OGR_G_GetX(line, 0),
                          OGR_G_GetY(line, last) - OGR_G_GetY(line, 0)};
    assert_true(last > 0);
    for (int i = 1; i < last; i++)
        assert_near((run.x * (OGR_G_GetY(line, i) - OGR_G_GetY(line, 0)) -
                     run.y * (OGR_G_GetX(line, i) - OGR_G_GetX(line, 0))) /
                        hypot(run.x, run.y),
                    0, 10);
    OGR_G_DestroyGeometry(line);
}

static void geodesics_and_rhumb_lines_are_straight_where_they_should_be(void **state)
{
    (void)state;
    check_straight(
        (route){.target = "+proj=gnom +R=6371000 +lon_0=180 +lat_0=50", .edges = TW_EDGES_GEODESIC},
        "LINESTRING(140 35,-122 38)");
    check_straight((route){.target = "+proj=gnom +R=6371000 +lat_0=70", .edges = TW_EDGES_GEODESIC},
                   "LINESTRING(10 60,-170 70)");
    check_straight((route){.target = "+proj=merc +ellps=WGS84 +lon_0=180", .edges = TW_EDGES_RHUMB},
                   "LINESTRING(140 -35,-122 68)");
    const route equal_area = {.target = "+proj=moll +R=1", .edges = TW_EDGES_GEODESIC};
    assert_near(summarise(project_wkt(equal_area, "POLYGON((135 0,-135 0,0 90,135 0))", NULL)).area,
                TW_PI / 2, 2e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_world_becomes_one_ring),
        cmocka_unit_test(awkward_outlines_have_no_splinters),
        cmocka_unit_test(a_two_point_map_across_180_is_whole),
        cmocka_unit_test(the_overlap_region_is_left_out),
        cmocka_unit_test(a_line_across_the_rim_ends_on_the_outline),
        cmocka_unit_test(a_radius_clips_a_box),
        cmocka_unit_test(holes_and_rims_keep_their_areas),
        cmocka_unit_test(the_cut_splits_and_never_streaks),
        cmocka_unit_test(a_polar_cap_has_no_slit),
        cmocka_unit_test(a_parallel_stays_within_the_tolerance),
        cmocka_unit_test(neighbours_keep_their_border),
        cmocka_unit_test(a_sliver_survives),
        cmocka_unit_test(odd_geometries_are_mended_or_carried),
        cmocka_unit_test(projected_sources_give_the_same_map),
        cmocka_unit_test(a_pattern_that_runs_off_a_mobius_map_is_trimmed),
        cmocka_unit_test(geodesics_and_rhumb_lines_are_straight_where_they_should_be),
    };
    return RUN_TESTS(tests);
}
