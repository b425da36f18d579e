/* Whole layers of Natural Earth, and large polygons. */
#include "support.h"

#include <cpl_string.h>

#include "geometry/chart.h"
#include "geometry/overlay.h"
#include "geometry/shapes.h"

/* Also checks that each geometry is valid. */
static tw_paths read_polygons(const char *path, bool must_be_valid)
{
    OGRGeometryH all = read_geometries(path);
    for (int i = 0; must_be_valid && i < OGR_G_GetGeometryCount(all); i++)
        assert_true(OGR_G_IsValid(OGR_G_GetGeometryRef(all, i)));
    tw_paths polygons = {0};
    assert_true(tw_shape_gather(all, TW_POLYGONS, &polygons, NULL));
    OGR_G_DestroyGeometry(all);
    return polygons;
}

static double plane_area(const char *path)
{
    OGRGeometryH all = read_geometries(path);
    const double area = OGR_G_Area(all);
    OGR_G_DestroyGeometry(all);
    return area;
}

static void check_membership(const char *definition, const char *source)
{
    run_triwarp("-nln out -t_srs \"%s\" \"%s\" out.gpkg", definition, source);
    tw_projection *projection = open_projection("%s", definition);
    tw_paths before = read_polygons(source, false), after = read_polygons("out.gpkg", true);
    tw_edges on_globe = tw_edges_build(&before, 0, before.count),
             on_map = tw_edges_build(&after, 0, after.count);
    const tw_box plane = {-INFINITY, -INFINITY, INFINITY, INFINITY};
    int compared = 0;
    for (int i = 0; i < 3000; i++) {
        const tw_point place = random_place(), image = forward(projection, place);
        if (isnan(image.x) ||
            tw_edges_near(
                &on_map, tw_box_grown((tw_box){image.x, image.y, image.x, image.y}, 10, 10), plane))
            continue;
        compared++;
        if (tw_edges_enclose(&on_globe, place.x, place.y) !=
            tw_edges_enclose(&on_map, image.x, image.y))
            fail_msg("%s puts %f %f on the wrong side in %s", definition, place.x, place.y, source);
    }
    assert_true(compared > 1000);
    tw_edges_free(&on_globe);
    tw_edges_free(&on_map);
    tw_paths_free(&before);
    tw_paths_free(&after);
    tw_projection_destroy(projection);
}

static void a_place_is_inside_exactly_when_its_image_is(void **state)
{
    (void)state;
    static const char *const named[] = {
        "mattri:south-america",
        "chamb:africa",
        "mattri:canada-atlas",
        "chamb:antarctica",
        "mix:erdi-krausz +lon_0=150",
        "+proj=ortho +lat_0=-60 +R=6371000",
        "+proj=lcc +lat_1=30 +lat_2=60 +lon_0=100",
        "ESRI:54030",
        "+proj=mix +proj_1=eqc +proj_2=sinu +weight=zone:30,60 +weight_by=lon"};
    for (size_t i = 0; i < TW_COUNT(named); i++) {
        check_membership(named[i], SAMPLE("ne_110m_ocean.shp"));
        check_membership(named[i], SAMPLE("ne_110m_countries.shp"));
    }
    for (int i = 0; i < 8; i++) {
        tw_point p[3];
        random_triangle(p);
        tw_projection *projection = open_triangle(i % 2 ? "mattri" : "chamb", p[0], p[1], p[2]);
        check_membership(tw_projection_definition(projection),
                         i % 4 < 2 ? SAMPLE("ne_110m_ocean.shp") : SAMPLE("ne_50m_land.shp"));
        tw_projection_destroy(projection);
    }
}

static void land_and_ocean_tile_the_outline(void **state)
{
    (void)state;
    static const char *const names[] = {"mattri:south-america", "chamb:europe"};
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        run_triwarp("-t_srs %s \"%s\" land.shp", names[i], SAMPLE("ne_110m_land.shp"));
        run_triwarp("-t_srs %s \"%s\" ocean.shp", names[i], SAMPLE("ne_110m_ocean.shp"));
        run_triwarp("make outline -t_srs %s outline.shp", names[i]);
        assert_near((plane_area("land.shp") + plane_area("ocean.shp")) / plane_area("outline.shp"),
                    1, 2e-5);
    }
}

static void countries_keep_their_areas_on_equal_area_maps(void **state)
{
    (void)state;
    static const char *const names[] = {"laea",    "moll",   "sinu",
                                        "cea",     "eck4",   "eck6",
                                        "eqearth", "hammer", "aea +lat_1=20 +lat_2=50"};
    OGRGeometryH countries = read_geometries(SAMPLE("ne_110m_countries.shp"));
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        const tw_point centre = random_place();
        run_triwarp(
            "-nln areas -t_srs \"+proj=%s +R=6371000 +lon_0=%f +lat_0=%f\" \"%s\" areas.gpkg",
            names[i], centre.x, centre.y, SAMPLE("ne_110m_countries.shp"));
        OGRGeometryH images = read_geometries("areas.gpkg");
        assert_int_equal(OGR_G_GetGeometryCount(images), 177);
        for (int n = 0; n < 177; n++) {
            tw_paths country = {0};
            tw_shape_gather(OGR_G_GetGeometryRef(countries, n), TW_POLYGONS, &country, NULL);
            assert_near(OGR_G_Area(OGR_G_GetGeometryRef(images, n)) /
                            (tw_chart_area(&country) * EARTH * EARTH),
                        1, 1e-3);
            tw_paths_free(&country);
        }
        OGR_G_DestroyGeometry(images);
    }
    OGR_G_DestroyGeometry(countries);
}

static void add_circle(tw_paths *paths, bool hole, tw_point middle, double radius, int vertices)
{
    tw_paths_begin(paths, hole);
    for (int i = 0; i <= vertices; i++) {
        const double angle = 2 * TW_PI * (i % vertices) / vertices;
        tw_paths_add(paths, (tw_vertex){middle.x + radius * cos(angle),
                                        middle.y + radius * sin(angle), NAN});
    }
}

/* Holes and islands fall where they may: across the shell, on each other, or well apart. */
static void large_polygons_are_judged_and_mended_as_geos_would(void **state)
{
    (void)state;
    int valid_count = 0, repaired_count = 0;
    for (int round = 0; round < 150; round++) {
        tw_paths polygons = {0}, repaired = {0};
        add_circle(&polygons, false, (tw_point){0, 0}, 10, 2500);
        for (int i = 0; i < 5; i++) {
            const double reach = i < 3 ? 6.5 : 25;
            const tw_point middle = {uniform(-reach, reach), uniform(-reach, reach)};
            add_circle(&polygons, i < 3, middle, uniform(0.1, 2), 12);
        }
        OGRGeometryH geometry = tw_shape_write(&polygons, TW_POLYGONS, true, NULL);
        assert_int_equal(tw_polygons_valid(&polygons), OGR_G_IsValid(geometry));
        valid_count += OGR_G_IsValid(geometry);
        tw_paths_copy_all(&repaired, &polygons, 0);
        if (!OGR_G_IsValid(geometry) && tw_polygons_make_valid_quickly(&repaired)) {
            char method[] = "METHOD=STRUCTURE";
            OGRGeometryH expected = OGR_G_MakeValidEx(geometry, (char *[]){method, NULL});
            OGRGeometryH ours = tw_shape_write(&repaired, TW_POLYGONS, true, NULL);
            assert_true(OGR_G_IsValid(ours));
            assert_near(OGR_G_Area(ours), OGR_G_Area(expected), 1e-9);
            repaired_count++;
            OGR_G_DestroyGeometry(expected);
            OGR_G_DestroyGeometry(ours);
        }
        OGR_G_DestroyGeometry(geometry);
        tw_paths_free(&polygons);
        tw_paths_free(&repaired);
    }
    assert_true(valid_count > 20 && repaired_count > 10);
}

static void neighbours_with_a_common_border_are_merged_whole(void **state)
{
    (void)state;
    tw_paths countries = read_polygons(SAMPLE("ne_110m_countries.shp"), false);
    const double before = tw_chart_area(&countries);
    assert_true(tw_polygons_ensure_valid(&countries, NULL, NULL));
    assert_near(tw_chart_area(&countries) / before, 1, 1e-6);
    tw_paths_free(&countries);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_place_is_inside_exactly_when_its_image_is),
        cmocka_unit_test(land_and_ocean_tile_the_outline),
        cmocka_unit_test(countries_keep_their_areas_on_equal_area_maps),
        cmocka_unit_test(large_polygons_are_judged_and_mended_as_geos_would),
        cmocka_unit_test(neighbours_with_a_common_border_are_merged_whole),
    };
    return RUN_TESTS(tests);
}
