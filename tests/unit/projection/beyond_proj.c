/* Maps for which triwarp goes further than PROJ 9.1 does by itself. */
#include "../support.h"

#include "crs/output_crs.h"
#include "crs/transformation.h"

#define SPHERE " +R=6371000"

typedef struct {
    const char *definition;
    tw_point place, image;
} known_point;

static double gap(tw_point a, tw_point b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static void check_points(const known_point *points, size_t count, double tolerance)
{
    for (const known_point *point = points; point < points + count; point++) {
        tw_projection *projection = open_projection("%s", point->definition);
        const tw_point image = forward(projection, point->place);
        assert_near(gap(image, point->image), 0, tolerance);
        assert_near(ground_distance(inverse(projection, image), point->place), 0, 0.01);
        tw_projection_destroy(projection);
    }
}

/* The values are from the tests of PROJ 9.6, which has those for ESRI's code from ESRI. */
static void spilhaus_has_the_numbers_of_later_versions(void **state)
{
    (void)state;
    static const known_point by_proj[] = {
        {"+proj=spilhaus", {-170, -80}, {437478.9752, -2678050.3019}},
        {"+proj=spilhaus", {-72, -20}, {-1486391.8298, -11562191.5568}},
        {"+proj=spilhaus", {173, 70}, {-4081581.4885, 11169069.7425}},
        {"+proj=spilhaus +lon_0=10.1", {130.4, -16.2}, {4343770.7991, -3701935.6242}},
        {"+proj=spilhaus +lat_0=30.1", {130.4, -16.2}, {3637341.2895, -2571368.8666}},
        {"+proj=spilhaus +azi=9.1", {130.4, -16.2}, {3061806.4542, -1678791.7428}},
        {"+proj=spilhaus +rot=40.1", {130.4, -16.2}, {3720561.6630, 309609.6036}},
        {"+proj=spilhaus +R=6378137", {130.4, -16.2}, {3737644.5177, -7049.7883}}};
    static const known_point by_esri[] = {
        {"ESRI:54099", {14.47226253, -84.71287749}, {-546875, -3046875}},
        {"ESRI:54099", {-145.850344, 50.26449114}, {14296875, -9296875}},
        {"ESRI:54099", {114.98472216, 29.97596772}, {14453125, 14453125}}};
    check_points(by_proj, TW_COUNT(by_proj), 0.001);
    check_points(by_esri, TW_COUNT(by_esri), 0.9);
}

/* Were the tear not where the domain is cut, the outline would cross the square. */
static void spilhaus_fills_its_square(void **state)
{
    (void)state;
    static const char *const definitions[] = {"+proj=spilhaus +a=1 +rf=298.257223563 +lat_0=0",
                                              "+proj=spilhaus +a=1 +rf=20 +lat_0=0 +azi=130"};
    const double side = 2 * 1.8540746773; /* twice the complete elliptic integral */
    for (size_t i = 0; i < TW_COUNT(definitions); i++) {
        OGRGeometryH image =
            project_wkt((route){.target = definitions[i]}, box_wkt(-180, -90, 180, 90), NULL);
        assert_true(OGR_G_IsValid(image));
        assert_near(OGR_G_Area(image) / (side * side), 1, 1e-4);
        OGR_G_DestroyGeometry(image);
    }
}

static void an_output_keeps_the_code_of_spilhaus(void **state)
{
    (void)state;
    tw_projection *projection = open_projection("ESRI:54099");
    tw_output_crs output;
    assert_true(tw_output_crs_create(&output, projection, NULL, NULL));
    assert_string_equal(OSRGetAuthorityCode(output.crs, NULL), "54099");
    assert_non_null(strstr(tw_projection_warning(projection), "PROJ 9.6"));
    tw_output_crs_free(&output);
    tw_projection_destroy(projection);
}

/* GDAL and triwarp must both read the CRS of an output as the map that was drawn. */
static void outputs_carry_an_exact_pipeline(void **state)
{
    (void)state;
    static const char *const definitions[] = {
        "+proj=spilhaus", "+proj=spilhaus +lat_0=20 +azi=130 +rot=10 +x_0=1e5 +units=km",
        "+proj=ob_tran +o_proj=cea +lat_ts=30 +o_lat_p=35 +datum=WGS84",
        "+proj=ob_tran +o_proj=bonne +lat_1=45 +o_lat_p=35 +units=km +axis=wsu" SPHERE,
        "+proj=ob_tran +o_proj=peirce_q +shape=square +o_lat_p=35" SPHERE};
    OGRSpatialReferenceH degrees = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OSRSetAxisMappingStrategy(degrees, OAMS_TRADITIONAL_GIS_ORDER);
    for (size_t i = 0; i < TW_COUNT(definitions); i++) {
        tw_projection *projection = open_projection("%s", definitions[i]);
        tw_output_crs output;
        assert_true(tw_output_crs_create(&output, projection, NULL, NULL));
        assert_int_equal(output.kind, TW_CRS_EQUIVALENT);
        OGRCoordinateTransformationH peer = OCTNewCoordinateTransformation(degrees, output.crs);
        tw_projection *again = tw_projection_from_crs(output.crs, (tw_projection_options){0}, NULL);
        assert_true(peer && again);
        for (int lon = -170; lon < 180; lon += 47) {
            const tw_point place = {lon, lon * 0.4 + 5};
            const tw_point image = forward(projection, place);
            tw_point expected = place;
            assert_true(OCTTransform(peer, 1, &expected.x, &expected.y, NULL));
            assert_near(gap(image, expected) / tw_units_per_metre(projection), 0, 0.001);
            assert_near(gap(image, forward(again, place)), 0, 1e-6);
        }
        tw_projection_destroy(again);
        OCTDestroyCoordinateTransformation(peer);
        tw_output_crs_free(&output);
        tw_projection_destroy(projection);
    }
    OSRRelease(degrees);
}

static void wkt_1_keeps_the_units(void **state)
{
    (void)state;
    static const char definition[] = "+proj=healpix +datum=WGS84 +units=km";
    tw_projection *projection = open_projection(definition);
    tw_output_crs output;
    assert_true(tw_output_crs_create(&output, projection, NULL, NULL));
    const tw_point place = {-20, 35};
    check_points(&(known_point){output.wkt, place, proj_forward(definition, place)}, 1, 1e-6);
    tw_output_crs_free(&output);
    tw_projection_destroy(projection);
}

/* PROJ has the shift of such a CRS inside its projection's step, where it must not run again. */
static void a_kept_string_shifts_its_datum_once(void **state)
{
    (void)state;
    static const char *const definitions[] = {
        "+proj=ob_tran +o_proj=moll +o_lat_p=40 +ellps=intl +towgs84=100,200,300",
        "+proj=ob_tran +o_proj=cea +lat_ts=30 +o_lat_p=40 +ellps=intl +towgs84=100,200,300",
        "+proj=tmerc +algo=evenden_snyder +ellps=intl +towgs84=100,200,300"};
    tw_projection *degrees = open_projection("EPSG:4326");
    for (size_t i = 0; i < TW_COUNT(definitions); i++) {
        tw_projection *target = open_projection("%s", definitions[i]);
        tw_transformation transformation;
        assert_true(tw_transformation_open(&transformation, degrees, target, NULL));
        tw_point image = {-2, 53};
        const tw_point expected = proj_forward(definitions[i], image);
        tw_transformation_forward(&transformation, 1, &image.x, &image.y);
        assert_near(gap(image, expected), 0, 0.001);
        tw_transformation_close(&transformation);
        tw_projection_destroy(target);
    }
    tw_projection_destroy(degrees);
}

/* Each meridian is the circle through the poles and its point on the equator. */
static void nicolosi_keeps_its_meridians_where_it_is_mended(void **state)
{
    (void)state;
    tw_projection *projection = open_projection("+proj=nicol +R=1");
    const tw_point image = forward(projection, (tw_point){150, 82});
    const double pole = TW_PI / 2, equator = 150 * TW_DEGREE;
    const double centre = (equator * equator - pole * pole) / (2 * equator);
    assert_near(hypot(image.x - centre, image.y), equator - centre, 1e-9);
    assert_true(image.y > pole);
    assert_non_null(tw_projection_warning(projection));
    tw_projection_destroy(projection);
}

static void nicolosi_leaves_proj_without_a_step_or_a_fold(void **state)
{
    (void)state;
    static const char definition[] = "+proj=nicol" SPHERE;
    tw_projection *projection = open_projection(definition);
    for (int lon = 91; lon < 180; lon += 4) {
        assert_near(gap(forward(projection, (tw_point){lon, 52 + 1e-10}),
                        proj_forward(definition, (tw_point){lon, 52})),
                    0, 0.001);
        for (int tenths = 500; tenths < 900; tenths++) {
            const double lat = tenths / 10.0;
            const tw_point at = forward(projection, (tw_point){lon, lat});
            const tw_point east = forward(projection, (tw_point){lon + 0.01, lat});
            const tw_point north = forward(projection, (tw_point){lon, lat + 0.01});
            assert_true((east.x - at.x) * (north.y - at.y) > (east.y - at.y) * (north.x - at.x));
        }
    }
    tw_projection_destroy(projection);
}

/* On a sphere it is Mercator's map, turned so that the equator runs through the centre. */
static void a_radius_takes_the_swiss_projection_round_the_globe(void **state)
{
    (void)state;
    tw_projection *whole = tw_projection_create_within(
        "+proj=somerc +lat_0=47 +lon_0=7 +k_0=0.9 +x_0=6e5" SPHERE, 180, NULL);
    assert_non_null(tw_projection_warning(whole));
    for (int lon = -170; lon < 180; lon += 31) {
        const tw_point place = {lon, -lon * 0.2 - 20};
        const tw_point expected = proj_forward(
            "+proj=ob_tran +o_proj=merc +o_lat_p=43 +lon_0=7 +k_0=0.9 +x_0=6e5" SPHERE, place);
        assert_near(gap(forward(whole, place), expected), 0, 0.001);
        assert_near(ground_distance(inverse(whole, expected), place), 0, 0.01);
    }
    tw_projection_destroy(whole);

    /* On the ellipsoid, even steps across the fold of PROJ's formula stay even. */
    whole = tw_projection_create_within("EPSG:2056", 180, NULL);
    tw_point images[3];
    for (int i = 0; i < 3; i++)
        images[i] = forward(whole, (tw_point){96.5 + 0.6 * i, 0});
    assert_true(images[0].x < images[1].x && images[1].x < images[2].x);
    assert_near(images[2].x - images[1].x, images[1].x - images[0].x, 1000);
    tw_projection_destroy(whole);
}

static void the_bipolar_conic_holds_the_americas(void **state)
{
    (void)state;
    static const char definition[] = "+proj=bipc +ns" SPHERE;
    static const tw_point ends[] = {{-168, 65.6}, {-33, 83.6},  {-124.4, 40.4}, {-91, -0.5},
                                    {-75.6, -47}, {-67.3, -56}, {-34.8, -7.2}};
    for (size_t i = 0; i < TW_COUNT(ends); i++)
        check_points(&(known_point){definition, ends[i], proj_forward(definition, ends[i])}, 1,
                     0.001);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spilhaus_has_the_numbers_of_later_versions),
        cmocka_unit_test(spilhaus_fills_its_square),
        cmocka_unit_test(an_output_keeps_the_code_of_spilhaus),
        cmocka_unit_test(outputs_carry_an_exact_pipeline),
        cmocka_unit_test(wkt_1_keeps_the_units),
        cmocka_unit_test(a_kept_string_shifts_its_datum_once),
        cmocka_unit_test(nicolosi_keeps_its_meridians_where_it_is_mended),
        cmocka_unit_test(nicolosi_leaves_proj_without_a_step_or_a_fold),
        cmocka_unit_test(a_radius_takes_the_swiss_projection_round_the_globe),
        cmocka_unit_test(the_bipolar_conic_holds_the_americas),
    };
    return RUN_TESTS(tests);
}
