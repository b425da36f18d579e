/* The CRSs that outputs carry, as stock GDAL and PROJ read them. */
#include "support.h"

#include <cpl_string.h>

#include "crs/output_crs.h"
#include "projection/definition/presets.h"

typedef struct {
    OGRCoordinateTransformationH forward, inverse;
} peer;

static peer open_peer(const char *wkt)
{
    OGRSpatialReferenceH wgs84 = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(wkt);
    OSRSetAxisMappingStrategy(wgs84, OAMS_TRADITIONAL_GIS_ORDER);
    const peer opened = {OCTNewCoordinateTransformation(wgs84, crs),
                         OCTNewCoordinateTransformation(crs, wgs84)};
    assert_true(opened.forward && opened.inverse);
    OSRRelease(wgs84);
    OSRRelease(crs);
    return opened;
}

static bool transform(OGRCoordinateTransformationH way, tw_point *point)
{
    CPLPushErrorHandler(CPLQuietErrorHandler);
    const bool ok = OCTTransform(way, 1, &point->x, &point->y, NULL);
    CPLPopErrorHandler();
    return ok;
}

static tw_point place_at(const tw_projection *projection, double degrees)
{
    const tw_domain *domain = tw_projection_domain(projection);
    const tw_frame centre = tw_frame_at(domain->centre_lon, domain->centre_lat);
    tw_point place;
    tw_vector_place(tw_frame_walk(&centre, uniform(0, 2 * TW_PI), degrees * TW_DEGREE), &place.x,
                    &place.y);
    return place;
}

/* GDAL agrees within `metres` both ways inside the range, and refuses both ways beyond it. */
static void check_pipeline(const tw_output_crs *output, double metres)
{
    const tw_projection *projection = output->projection;
    const peer gdal = open_peer(output->wkt);
    for (int n = 0; n < 300; n++) {
        const tw_point place = place_at(projection, output->range * pow(uniform(0, 0.999), 0.3));
        tw_point image = forward(projection, place), theirs = place;
        assert_true(transform(gdal.forward, &theirs));
        assert_near(hypot(theirs.x - image.x, theirs.y - image.y) / tw_units_per_metre(projection),
                    0, metres);
        assert_true(transform(gdal.inverse, &image));
        assert_near(ground_distance(image, place), 0, metres);
    }
    for (int n = 0; n < 100; n++) {
        tw_point place = place_at(projection, uniform(output->range * 1.02, 180));
        tw_point image = forward(projection, place);
        assert_false(transform(gdal.forward, &place));
        assert_true(isnan(image.x) || !transform(gdal.inverse, &image));
    }
    OCTDestroyCoordinateTransformation(gdal.forward);
    OCTDestroyCoordinateTransformation(gdal.inverse);
}

static tw_output_crs shortened(const tw_projection *projection, size_t limit)
{
    tw_output_crs full, brief;
    assert_true(tw_output_crs_create(&full, projection, NULL, NULL));
    assert_true(tw_output_crs_shorten(&brief, &full, limit, NULL));
    tw_output_crs_free(&full);
    char *wkt = NULL, *string = NULL;
    assert_int_equal(OSRExportToWkt(brief.crs, &wkt), OGRERR_NONE);
    assert_in_range(strlen(wkt), 1, limit);
    if (brief.is_pipeline) {
        assert_int_equal(OSRExportToProj4(brief.crs, &string), OGRERR_NONE);
        assert_in_range(strlen(string), 1, limit);
    }
    CPLFree(wkt);
    CPLFree(string);
    return brief;
}

static void every_trimetric_preset_has_a_short_form_good_to_50_degrees(void **state)
{
    (void)state;
    for (const tw_preset *preset = tw_triangle_presets; preset->name; preset++)
        for (int k = 0; k < 2; k++) {
            tw_projection *projection =
                open_projection("%s:%s", k == 0 ? "mattri" : "chamb", preset->name);
            tw_output_crs brief = shortened(projection, TW_POSTGIS_CRS_LIMIT);
            assert_int_equal(brief.kind, TW_CRS_APPROXIMATE);
            assert_true(brief.range >= 50);
            assert_string_equal(OSRGetName(brief.crs), tw_projection_definition(projection));
            check_pipeline(&brief, 1);
            tw_output_crs_free(&brief);
            tw_projection_destroy(projection);
        }
}

static void the_short_form_follows_placement_and_mixes(void **state)
{
    (void)state;
    static const char *const definitions[] = {
        "chamb:europe +units=km +rot=130 +x_0=5e6 +y_0=-1e7 +k_0=0.9", "mix:eckert3-optimal",
        "+proj=laea +lon_0=-60 +mobius=1,0,0.1,1"};
    for (size_t i = 0; i < TW_COUNT(definitions); i++) {
        tw_projection *projection = open_projection("%s", definitions[i]);
        tw_output_crs brief = shortened(projection, TW_GEOTIFF_CRS_LIMIT);
        assert_true(brief.range >= 20);
        check_pipeline(&brief, 1);
        tw_output_crs_free(&brief);
        tw_projection_destroy(projection);
    }
}

static void shortening_keeps_what_fits_and_gives_up_plainly(void **state)
{
    (void)state;
    tw_projection *projection = open_projection("chamb:africa");
    tw_output_crs roomy = shortened(projection, 100000), cramped = shortened(projection, 600);
    assert_true(roomy.range >= 90);
    assert_int_equal(cramped.kind, TW_CRS_CARTESIAN);
    assert_string_equal(OSRGetName(cramped.crs), tw_projection_definition(projection));
    tw_output_crs_free(&roomy);
    tw_output_crs_free(&cramped);
    tw_projection_destroy(projection);
}

static void a_fitted_map_is_exact_and_short(void **state)
{
    (void)state;
    static const struct {
        const char *start;
        double box[4];
    } rows[] = {{"optimal", {-20, -35, 52, 37}},
                {"conformal", {-20, -35, 52, 37}},
                {"optimal +R=6371000 +rot=30 +units=ft +x_0=1e6", {160, -50, 200, -20}},
                {"conformal +R=6371000 +k_0=0.5", {-180, 60, 180, 90}},
                {"conformal +ellps=intl", {-180, -90, 180, -65}},
                {"conformal +degree=1", {-10, -10, 10, 10}},
                {"optimal", {-100, 60, 40, 88}},
                {"optimal", {2.2, 48.8, 2.5, 48.9}},
                {"conformal", {2.2, 48.8, 2.5, 48.9}}};
    for (size_t i = 0; i < TW_COUNT(rows); i++) {
        const double *box = rows[i].box;
        OGRGeometryH region = from_wkt(box_wkt(box[0], box[1], box[2], box[3]));
        tw_projection *projection = tw_fit(rows[i].start, region, TW_AIRY_KAVRAYSKIY, 0, NULL);
        assert_non_null(projection);
        tw_output_crs brief = shortened(projection, TW_POSTGIS_CRS_LIMIT);
        assert_int_equal(brief.kind, TW_CRS_EQUIVALENT);
        assert_string_equal(OSRGetName(brief.crs), tw_projection_definition(projection));
        check_pipeline(&brief, 0.01);
        tw_output_crs_free(&brief);
        tw_projection_destroy(projection);
        OGR_G_DestroyGeometry(region);
    }
}

static void a_fitted_map_on_another_datum_carries_the_shift(void **state)
{
    (void)state;
    static const char *const datums[] = {"+datum=OSGB36", "+ellps=intl +towgs84=-87,-98,-121"};
    const tw_point place = {-1, 52};
    for (size_t i = 0; i < TW_COUNT(datums); i++) {
        tw_projection *projection = open_projection(
            "+proj=conformal +lon_0=-2 +lat_0=54 +range=12 +u=1 +v=0 %s", datums[i]);
        tw_output_crs brief = shortened(projection, TW_POSTGIS_CRS_LIMIT);
        assert_int_equal(brief.kind, TW_CRS_EQUIVALENT);
        const peer gdal = open_peer(brief.wkt);
        tw_point image = place;
        assert_true(transform(gdal.forward, &image));
        const tw_point expected =
            proj_forward(CPLSPrintf("+proj=stere +lon_0=-2 +lat_0=54 %s", datums[i]), place);
        const tw_point unshifted = forward(projection, place);
        assert_near(hypot(image.x - expected.x, image.y - expected.y), 0, 0.01);
        assert_true(hypot(image.x - unshifted.x, image.y - unshifted.y) > 50);
        OCTDestroyCoordinateTransformation(gdal.forward);
        OCTDestroyCoordinateTransformation(gdal.inverse);
        tw_output_crs_free(&brief);
        tw_projection_destroy(projection);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_trimetric_preset_has_a_short_form_good_to_50_degrees),
        cmocka_unit_test(the_short_form_follows_placement_and_mixes),
        cmocka_unit_test(shortening_keeps_what_fits_and_gives_up_plainly),
        cmocka_unit_test(a_fitted_map_is_exact_and_short),
        cmocka_unit_test(a_fitted_map_on_another_datum_carries_the_shift),
    };
    return RUN_TESTS(tests);
}
