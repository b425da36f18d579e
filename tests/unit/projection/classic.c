/* PROJ's projections: their numbers, their domains and their definitions. */
#include "../support.h"

#include <cpl_string.h>

#include "agreement.h"

#define SPHERE " +R=6371000"
#define SPILHAUS "+proj=ob_tran +o_proj=adams_ws2 +o_lat_p=29.7 +o_lon_p=-151.2 +lon_0=-65.1" SPHERE

/* Of the globe. At the tolerance of these tests, up to 640 m is left out on each side of a tear. */
#define WHOLE 0.9997

typedef struct {
    const char *definition;
    double least, most; /* of the globe that is shown */
} expectation;

static void check_all(const expectation *cases, size_t count)
{
    OGRGeometryH polygons = sample_polygons();
    for (size_t i = 0; i < count; i++) {
        const verdict result = examine(cases[i].definition, polygons);
        if (result.fault[0] || result.peer_refuses)
            fail_msg("%s: %s", cases[i].definition, result.fault);
        if (result.fraction < cases[i].least || result.fraction > cases[i].most + 1e-9)
            fail_msg("%s shows %.5f of the globe", cases[i].definition, result.fraction);
    }
    OGR_G_DestroyGeometry(polygons);
}

static double cap_share(double degrees)
{
    return (1 - cos(degrees * TW_DEGREE)) / 2;
}

static void world_maps_show_the_whole_globe(void **state)
{
    (void)state;
    static const expectation cases[] = {
        {"+proj=bertin1953" SPHERE, WHOLE, 1},
        {"+proj=healpix +lon_0=40 +ellps=WGS84", WHOLE, 1},
        {"+proj=rhealpix +north_square=1 +south_square=2" SPHERE, WHOLE, 1},
        {"+proj=peirce_q +lon_0=25 +shape=square" SPHERE, WHOLE, 1},
        {"+proj=adams_ws1" SPHERE, WHOLE, 1},
        {"+proj=nicol +lon_0=-70" SPHERE, WHOLE, 1},
        {"+proj=vandg2" SPHERE, WHOLE, 1},
        {"+proj=loxim +lat_1=40" SPHERE, WHOLE, 1},
        {"+proj=wag7 +R=1 +x_0=5000", WHOLE, 1},
        {"+proj=lagrng" SPHERE, WHOLE, 1},
        {"ESRI:54019", WHOLE, 1},
        {"+proj=igh +lon_0=10" SPHERE, WHOLE, 1},
        {SPILHAUS, WHOLE, 1},
        {"+proj=isea +orient=pole" SPHERE, WHOLE, 1},
        {"+proj=aitoff +lon_0=360" SPHERE, WHOLE, 1},
        {"+proj=hammer +W=1" SPHERE, 0.99, 1},
        {"+proj=peirce_q +shape=horizontal +scrollx=0.3" SPHERE, 0.99, 1},
        {"+proj=moll +pm=paris +ellps=intl", WHOLE, 1},
        {"+proj=vandg +lon_0=170 +pm=paris +ellps=intl", WHOLE, 1},
        {"+proj=nicol +units=km +axis=wsu +x_0=1e6" SPHERE, WHOLE, 1},
        {"+proj=adams_ws2 +lon_0=150 +units=us-ft +x_0=1e6" SPHERE, WHOLE, 1},
        {"+proj=ob_tran +o_proj=nicol +o_lat_p=40" SPHERE, WHOLE, 1},
        {"+proj=ob_tran +o_proj=bonne +lat_1=45 +o_lat_p=40" SPHERE, WHOLE, 1},
        {"+proj=ob_tran +o_proj=rhealpix +north_square=1 +o_lat_p=40 +units=km" SPHERE, WHOLE, 1},
        {"+proj=ob_tran +o_proj=igh +o_lat_p=40 +o_lon_p=15" SPHERE, WHOLE, 1},
        {"+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18" SPHERE, WHOLE, 1},
    };
    check_all(cases, TW_COUNT(cases));
}

static void families_reach_their_limits(void **state)
{
    (void)state;
    const double horizon = acos(6378137.0 / (6378137 + 35785831)) / TW_DEGREE;
    const expectation cases[] = {
        {"EPSG:28992", cap_share(149), cap_share(150)},
        {"EPSG:2056", cap_share(88), cap_share(90)},
        {"EPSG:3375", 0.984, sin(85 * TW_DEGREE)},
        {"+proj=omerc +lat_0=45 +lat_1=40 +lon_1=170 +lat_2=49 +lon_2=-120 +ellps=GRS80", 0.984,
         sin(85 * TW_DEGREE)},
        /* It is at infinity along 50°S. */
        {"+proj=pconic +lat_1=30 +lat_2=50" SPHERE, cap_share(134), cap_share(139)},
        {"+proj=omerc +lat_0=30 +lonc=10 +alpha=40" SPHERE, sin(84.9 * TW_DEGREE),
         sin(85.1 * TW_DEGREE)},
        {"+proj=ocea +lonc=10 +alpha=40" SPHERE, WHOLE, 1},
        {"+proj=tcea +lon_0=100" SPHERE, WHOLE, 1},
        {"+proj=cass +lon_0=-30" SPHERE, WHOLE, 1},
        {"+proj=geos +h=35785831 +lon_0=-75 +sweep=x +ellps=GRS80", cap_share(horizon - 0.5),
         cap_share(horizon)},
        /* Its tear bends too sharply for arcs to follow. */
        {"+proj=peirce_q +shape=vertical +scrolly=0.45" SPHERE, 0.8, 1},
        {"+proj=bipc +lon_0=20" SPHERE, 0.3, cap_share(84)},
        {"+proj=guyou +lon_0=20" SPHERE, cap_share(89.99), cap_share(90)},
    };
    check_all(cases, TW_COUNT(cases));
}

static void codes_give_the_numbers_of_gdal(void **state)
{
    (void)state;
    static const expectation cases[] = {
        {"ESRI:102037", 0.49, 0.5},   /* a sphere, on a datum with an ellipsoid */
        {"EPSG:8044", 0.3, 1},        /* southing and westing, from Ferro */
        {"EPSG:2053", 0.9, 1},        /* westing and southing */
        {"EPSG:2065", 0.44, 0.5},     /* Krovak */
        {"EPSG:27572", 0.9, 1},       /* grads from Paris */
        {"EPSG:2927", 0.9, 1},        /* feet */
        {"IAU_2015:49911", 0.999, 1}, /* Mars, with westing */
        {"IAU_2015:49912", 0.999, 1}, /* Mars, from geocentric latitudes */
        {"+proj=longlat +datum=WGS84 +axis=wnu", 0.999, 1},
        {"+proj=healpix +datum=WGS84 +units=km", WHOLE, 1},
        {"+proj=webmerc +ellps=intl +pm=paris", 0.99, 1},
        {"+proj=eqearth +R_A +ellps=WGS84", 0.999, 1},
        {"+proj=ortho +R_A +lat_0=45 +datum=WGS84", 0.45, 0.5},
        {"+proj=adams_ws2 +R_A +ellps=WGS84", 0.999, 1},
        {"+proj=tmerc +approx +ellps=intl +towgs84=1,2,3", 0.3, 0.51},
        {"+proj=tmerc +a=60268000 +b=54364000", 0.7, 0.8}, /* Saturn */
        {"+proj=tmerc +approx +lat_0=40 +ellps=WGS84", 0.3, 1},
    };
    check_all(cases, TW_COUNT(cases));
}

static void regional_maps_are_centred_on_their_region(void **state)
{
    (void)state;
    static const struct {
        const char *definition;
        tw_point centre, far;
    } cases[] = {{"+proj=nzmg +ellps=intl", {173, -41}, {166.5, -46}},
                 {"+proj=imw_p +lat_1=30 +lat_2=60 +lon_0=20 +ellps=GRS80", {20, 45}, {35, 60}},
                 {"+proj=gs48" SPHERE, {-96, 39}, {-124, 48}},
                 {"+proj=mil_os" SPHERE, {20, 18}, {20, -35}}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_projection *projection = open_projection("%s", cases[i].definition);
        const tw_domain *domain = tw_projection_domain(projection);
        const tw_point centre = {domain->centre_lon, domain->centre_lat};
        assert_near(ground_distance(centre, cases[i].centre), 0, 2 * TW_DEGREE * EARTH);
        const tw_point image = forward(projection, cases[i].far);
        const tw_point expected = proj_forward(cases[i].definition, cases[i].far);
        assert_near(hypot(image.x - expected.x, image.y - expected.y), 0, 1e-3);
        assert_near(ground_distance(inverse(projection, image), cases[i].far), 0, 0.01);
        assert_non_null(tw_projection_warning(projection));
        tw_projection_destroy(projection);
    }
}

static double area_of_world(const char *definition)
{
    OGRGeometryH image =
        project_wkt((route){.target = definition}, box_wkt(-180, -90, 180, 90), NULL);
    const double area = OGR_G_Area(image);
    OGR_G_DestroyGeometry(image);
    return area;
}

/* Were a tear missed, an edge would cross the gap, and take some of it in. */
static void torn_equal_area_maps_have_the_area_of_the_globe(void **state)
{
    (void)state;
    const double globe = 4 * TW_PI;
    assert_near(area_of_world("+proj=igh +R=1"), globe, 1e-4);
    assert_near(area_of_world("+proj=ob_tran +o_proj=wag4 +o_lat_p=20 +R=1"), globe, 1e-3);
    /* HEALPix is twelve squares whose diagonals are a quarter of the equator. */
    assert_near(area_of_world("+proj=healpix +R=1"), 12 * pow(TW_PI / 2, 2) / 2, 1e-4);
    assert_near(area_of_world("+proj=rhealpix +R=1"), 12 * pow(TW_PI / 2, 2) / 2, 1e-4);
}

/* A pixel whose centre falls in one of these must still find a place. */
static void narrow_gaps_have_an_inverse(void **state)
{
    (void)state;
    static const char *const definitions[] = {"+proj=vandg2" SPHERE,
                                              "+proj=peirce_q +shape=square" SPHERE};
    for (size_t i = 0; i < TW_COUNT(definitions); i++) {
        tw_projection *projection = open_projection("%s", definitions[i]);
        for (int lon = -170; lon < 180; lon += 23) {
            const tw_point north = forward(projection, (tw_point){lon, 1e-7});
            const tw_point south = forward(projection, (tw_point){lon, -1e-7});
            const tw_point gap = {(north.x + south.x) / 2, (north.y + south.y) / 2};
            assert_near(ground_distance(inverse(projection, gap), (tw_point){lon, 0}), 0, 1000);
        }
        tw_projection_destroy(projection);
    }
}

static void a_datum_gives_our_projections_only_its_radius(void **state)
{
    (void)state;
    tw_projection *projection = open_projection("mattri:europe +datum=OSGB36");
    assert_near(tw_projection_radius_metres(projection), 6377563.396, 1e-6);
    tw_projection_destroy(projection);
}

static void a_source_keeps_its_own_order_of_axes(void **state)
{
    (void)state;
    static const struct {
        int code, mapping[2];
        tw_point image;
    } cases[] = {{4326, {1, 2}, {52, 10}},
                 {4326, {-2, 1}, {-10, 52}},
                 {3035, {1, 2}, {3210000, 4321000}},
                 {3035, {2, -1}, {4321000, -3210000}}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
        OSRImportFromEPSG(crs, cases[i].code);
        OSRSetDataAxisToSRSAxisMapping(crs, 2, cases[i].mapping);
        tw_projection *source =
            tw_projection_from_crs(crs, (tw_projection_options){.role = TW_ROLE_SOURCE}, NULL);
        assert_non_null(source);
        assert_near(ground_distance(inverse(source, cases[i].image), (tw_point){10, 52}), 0, 1e-3);
        tw_projection_destroy(source);
        OSRRelease(crs);
    }
}

/* The projection of a code's WKT, with one piece of text replaced. */
static tw_projection *open_edited(int code, const char *old, const char *replacement)
{
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRImportFromEPSG(crs, code);
    char *wkt = NULL;
    OSRExportToWkt(crs, &wkt);
    const char *at = strstr(wkt, old);
    assert_non_null(at);
    char *edited = tw_format("%.*s%s%s", (int)(at - wkt), wkt, replacement, at + strlen(old));
    tw_projection *projection = tw_projection_create(edited, NULL);
    assert_non_null(projection);
    CPLFree(edited);
    CPLFree(wkt);
    OSRRelease(crs);
    return projection;
}

static void a_definition_names_the_same_map(void **state)
{
    (void)state;
    tw_projection *unchanged = open_edited(32631, "Greenwich", "Greenwich");
    assert_string_equal(tw_projection_definition(unchanged), "EPSG:32631");
    tw_projection_destroy(unchanged);

    tw_projection *edited[] = {
        open_edited(32631, "\"central_meridian\",3", "\"central_meridian\",5"),
        open_edited(27700, "\"false_easting\",400000", "\"false_easting\",0"),
        open_edited(3006, "\"scale_factor\",0.9996", "\"scale_factor\",1"),
        open_projection("+proj=sinu +geoc +ellps=WGS84")};
    for (size_t i = 0; i < TW_COUNT(edited); i++) {
        tw_projection *again = tw_projection_create(tw_projection_definition(edited[i]), NULL);
        const tw_point a = forward(edited[i], (tw_point){3, 52});
        const tw_point b = forward(again, (tw_point){3, 52});
        assert_near(hypot(a.x - b.x, a.y - b.y), 0, 1e-6);
        assert_true(OSRIsSameGeogCS(tw_projection_crs(edited[i]), tw_projection_crs(again)));
        tw_projection_destroy(again);
        tw_projection_destroy(edited[i]);
    }
}

static void says_what_was_meant(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"3857", "'EPSG:3857'"},
        {"africa", "'mattri:africa'"},
        {"eckert5", "'mix:eckert5'"},
        {"robin", "'+proj=robin'"},
        {"+proj=merc +over", "+over"},
        {"+proj=merc +R_A +datum=OSGB36", "+R=METRES"},
        {"+proj=peirce_q +shap=square", "+shap"},
        {"+proj=merc +hyperbolic", "+hyperbolic"},
        {"EPSG:22300", "PROJ can compute"},
        {"EPSG:4978", "neither geographic"},
    };
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        tw_error error;
        assert_null(tw_projection_create(cases[i][0], &error));
        assert_int_equal(error.status, TW_ERROR_ARGUMENT);
        if (!strstr(error.message, cases[i][1]))
            fail_msg("'%s' gives: %s", cases[i][0], error.message);
    }
}

/* A second step that is no change of axes would be lost, were the result not compared. */
static void refuses_a_crs_that_it_would_get_wrong(void **state)
{
    (void)state;
    tw_text wkt = {0};
    tw_text_add(&wkt,
                "PROJCRS[\"shifted\",BASEGEOGCRS[\"sphere\",DATUM[\"sphere\",ELLIPSOID["
                "\"sphere\",6371000,0]]],CONVERSION[\"two steps\",METHOD[\"PROJ-based "
                "operation method: +proj=pipeline +step +proj=unitconvert +xy_in=deg "
                "+xy_out=rad +step +proj=moll +R=6371000 +step +proj=affine +xoff=1000\"]],"
                "CS[Cartesian,2],AXIS[\"x\",east],AXIS[\"y\",north],LENGTHUNIT[\"metre\",1]]");
    tw_error error;
    assert_null(tw_projection_create(wkt.chars, &error));
    if (!strstr(error.message, "cannot follow PROJ"))
        fail_msg("%s", error.message);
    CPLFree(wkt.chars);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(world_maps_show_the_whole_globe),
        cmocka_unit_test(families_reach_their_limits),
        cmocka_unit_test(codes_give_the_numbers_of_gdal),
        cmocka_unit_test(regional_maps_are_centred_on_their_region),
        cmocka_unit_test(torn_equal_area_maps_have_the_area_of_the_globe),
        cmocka_unit_test(narrow_gaps_have_an_inverse),
        cmocka_unit_test(a_datum_gives_our_projections_only_its_radius),
        cmocka_unit_test(a_source_keeps_its_own_order_of_axes),
        cmocka_unit_test(a_definition_names_the_same_map),
        cmocka_unit_test(says_what_was_meant),
        cmocka_unit_test(refuses_a_crs_that_it_would_get_wrong),
    };
    return RUN_TESTS(tests);
}
