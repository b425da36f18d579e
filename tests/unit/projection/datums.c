/* Datum shifts, other planets, epochs and heights, against GDAL's own transformation. */
#include "../support.h"

#include "crs/heights.h"

#define SHIFTED_SPHERE "+proj=longlat +R=6371000 +towgs84=100,100,0"
#define GERMAN_GRID "+proj=utm +zone=32 +ellps=bessel +nadgrids=BETA2007.gsb"

typedef struct {
    const char *source, *target;
    double x, y, z;
    tw_coordinate_rules rules;
    double target_epoch;
} journey;

typedef struct {
    tw_projection *source, *target;
    tw_transformation transformation;
} opened;

static bool open_journey(opened *self, const journey *way, tw_error *error)
{
    self->source =
        tw_projection_open(way->source, (tw_projection_options){.role = TW_ROLE_SOURCE}, NULL);
    assert_non_null(self->source);
    self->target = open_projection("%s", way->target);
    tw_projection_set_rules(self->source, way->rules);
    tw_projection_set_rules(self->target, (tw_coordinate_rules){.epoch = way->target_epoch});
    return tw_transformation_open(&self->transformation, self->source, self->target, error);
}

static void close_journey(opened *self)
{
    tw_transformation_close(&self->transformation);
    tw_projection_destroy(self->source);
    tw_projection_destroy(self->target);
}

static OGRSpatialReferenceH crs_of(const char *text)
{
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    assert_int_equal(OSRSetFromUserInput(crs, text), OGRERR_NONE);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

static tw_vector by_gdal(const journey *way, bool reverse, tw_vector point)
{
    OGRSpatialReferenceH ends[2] = {crs_of(way->source), crs_of(way->target)};
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    if (way->rules.operation)
        OCTCoordinateTransformationOptionsSetOperation(options, way->rules.operation, reverse);
    OGRCoordinateTransformationH peer =
        OCTNewCoordinateTransformationEx(ends[reverse], ends[!reverse], options);
    double time = way->rules.epoch + way->target_epoch;
    assert_true(peer && OCTTransform4D(peer, 1, &point.x, &point.y, &point.z,
                                       time > 0 ? &time : NULL, NULL));
    OCTDestroyCoordinateTransformation(peer);
    OCTDestroyCoordinateTransformationOptions(options);
    OSRRelease(ends[0]);
    OSRRelease(ends[1]);
    return point;
}

static void check_journeys(const journey *ways, size_t count)
{
    for (const journey *way = ways; way < ways + count; way++) {
        opened self;
        tw_error error;
        if (!open_journey(&self, way, &error))
            fail_msg("%s to %s: %s", way->source, way->target, error.message);
        tw_vector point = {way->x, way->y, way->z};
        const tw_vector expected = by_gdal(way, false, point);
        const tw_vector back = by_gdal(way, true, (tw_vector){expected.x, expected.y, 0});
        tw_heights *heights = tw_heights_for_vectors(&self.transformation);
        assert_true(!heights || tw_heights_convert(heights, 1, &way->x, &way->y, &point.z, NULL));
        tw_heights_destroy(heights);
        tw_transformation_forward(&self.transformation, 1, &point.x, &point.y);
        const double metres =
            hypot(point.x - expected.x, point.y - expected.y) / tw_units_per_metre(self.target);
        if (!(metres < 0.002 && (way->z == 0 || fabs(point.z - expected.z) < 1e-4)))
            fail_msg("%s to %s gives %.9f %.9f %.5f, not %.9f %.9f %.5f", way->source, way->target,
                     point.x, point.y, point.z, expected.x, expected.y, expected.z);
        tw_transformation_backward(&self.transformation, 1, &point.x, &point.y);
        if (!(hypot(point.x - back.x, point.y - back.y) / tw_units_per_metre(self.source) < 0.002))
            fail_msg("%s to %s comes back as %.9f %.9f", way->source, way->target, point.x,
                     point.y);
        close_journey(&self);
    }
}

static void shifts_datums_as_gdal_does(void **state)
{
    (void)state;
    static const journey ways[] = {
        {"EPSG:4326", "EPSG:27700", .x = -2, .y = 53},
        {"EPSG:27572", "EPSG:2154", .x = 600000, .y = 2400000},
        {"EPSG:4807", "EPSG:32631", .x = 1, .y = 52},
        {"EPSG:31467", "EPSG:25832", .x = 3500000, .y = 5500000},
        {"EPSG:4326", "EPSG:27200", .x = 174.78, .y = -41.29},
        {"EPSG:4326", "EPSG:8044", .x = 14, .y = 48.6},
        {"EPSG:4326", "EPSG:31268", .x = 22.8, .y = 43}, /* beyond its datum's operations */
        {"EPSG:4326", "EPSG:23031", .x = 2, .y = 41.5},  /* three of the many for ED50 */
        {"EPSG:4326", "EPSG:23031", .x = 2, .y = 48},
        {"EPSG:4326", "EPSG:23031", .x = 3, .y = 60},
        {"EPSG:3857", "EPSG:27700", .x = -200000, .y = 7000000},
        {"EPSG:4326", GERMAN_GRID, .x = 9, .y = 50},
        {SHIFTED_SPHERE, "EPSG:32631", .x = 3, .y = 45},
        {"+proj=longlat +ellps=intl +towgs84=-87,-98,-121",
         "+proj=utm +zone=31 +ellps=intl +towgs84=10,20,30", .x = 3, .y = 45},
        {"EPSG:4326", "+proj=longlat +axis=wnu +ellps=intl +towgs84=-87,-98,-121", .x = 3, .y = 45},
        {"+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10 +ellps=intl +towgs84=-87,-98,-121",
         "EPSG:32632", .x = 1, .y = 2},
    };
    check_journeys(ways, TW_COUNT(ways));
}

/* Each of these has several operations, whose areas end within its own. */
static void chooses_the_operation_that_gdal_does_all_over_a_grid(void **state)
{
    (void)state;
    enum {
        COUNT = 200
    };
    static const struct {
        const char *from, *to;
        tw_box box;
    } grids[] = {{"EPSG:27700", "EPSG:4326", {0, 0, 700000, 1250000}},
                 {"EPSG:23030", "EPSG:3857", {250000, 3950000, 750000, 6500000}},
                 {"EPSG:31467", "EPSG:25832", {3390000, 5240000, 3610000, 6100000}},
                 {"EPSG:32630", "EPSG:27700", {100000, 5500000, 850000, 6700000}}};
    for (size_t k = 0; k < TW_COUNT(grids); k++) {
        opened self;
        assert_true(open_journey(&self, &(journey){grids[k].from, grids[k].to, .x = 0}, NULL));
        OGRSpatialReferenceH ends[2] = {crs_of(grids[k].from), crs_of(grids[k].to)};
        double x[2][COUNT], y[2][COUNT];
        for (int i = 0; i < COUNT; i++) {
            x[0][i] = uniform(grids[k].box.min_x, grids[k].box.max_x);
            y[0][i] = uniform(grids[k].box.min_y, grids[k].box.max_y);
        }
        for (int reverse = 0; reverse < 2; reverse++) {
            memcpy(x[1], x[0], sizeof x[0]);
            memcpy(y[1], y[0], sizeof y[0]);
            OGRCoordinateTransformationH peer =
                OCTNewCoordinateTransformation(ends[reverse], ends[!reverse]);
            assert_true(OCTTransform(peer, COUNT, x[0], y[0], NULL));
            OCTDestroyCoordinateTransformation(peer);
            (reverse ? tw_transformation_backward : tw_transformation_forward)(&self.transformation,
                                                                               COUNT, x[1], y[1]);
            const double unit = tw_units_per_metre(reverse ? self.source : self.target);
            for (int i = 0; i < COUNT; i++)
                assert_near(hypot(x[1][i] - x[0][i], y[1][i] - y[0][i]) / unit, 0, 0.002);
        }
        OSRRelease(ends[0]);
        OSRRelease(ends[1]);
        close_journey(&self);
    }
}

static void other_planets_keep_their_own_size(void **state)
{
    (void)state;
    static const journey ways[] = {
        {"IAU_2015:49900", "IAU_2015:49930", .x = 140, .y = 70},
        {"IAU_2015:49901", "IAU_2015:49911", .x = 18, .y = 134},
        {"IAU_2015:30100", "IAU_2015:30120", .x = 23.5, .y = 0.7},
    };
    check_journeys(ways, TW_COUNT(ways));
    /* On a sphere, a degree of the equator is 1/360 of the circumference. */
    opened self;
    const journey moon = {"IAU_2015:30100", "+proj=eqc +R=1737400", .x = 1};
    tw_point point = {1, 0};
    assert_true(open_journey(&self, &moon, NULL));
    tw_transformation_forward(&self.transformation, 1, &point.x, &point.y);
    assert_near(point.x, 2 * TW_PI * 1737400 / 360, 1e-6);
    close_journey(&self);
}

static void follows_epochs(void **state)
{
    (void)state;
    static const journey ways[] = {
        {"EPSG:9000", "EPSG:7853", .x = 135, .y = -25, .rules.epoch = 2000},
        {"EPSG:9000", "EPSG:7853", .x = 135, .y = -25, .rules.epoch = 2030},
        {"EPSG:7853", "EPSG:9000", .x = 500000, .y = 7235000, .target_epoch = 2005.5},
    };
    check_journeys(ways, TW_COUNT(ways));
    /* Australia moves north by about 6 cm a year. */
    const tw_vector place = {135, -25, 0};
    assert_near(by_gdal(&ways[0], false, place).y - by_gdal(&ways[1], false, place).y, 30 * 0.06,
                0.3);
}

static void converts_heights_and_their_units(void **state)
{
    (void)state;
    static const journey ways[] = {
        {"EPSG:4979", "EPSG:32632+5773", .x = 8, .y = 50, .z = 100},
        {"EPSG:4326+5773", "EPSG:4979", .x = 10, .y = 50, .z = 100},
        {"EPSG:2927+6360", "EPSG:6339+5703", .x = 1200000, .y = 500000, .z = 1000},
        {"EPSG:4326+5773", "EPSG:3857", .x = 10, .y = 50, .z = 100},
        {"EPSG:4326", "EPSG:32632+5773", .x = 10, .y = 50, .z = 100},
        {"EPSG:4326+5714", "EPSG:4326+5715", .x = 10, .y = 50, .z = 100},
        {"+proj=longlat +datum=WGS84 +geoidgrids=egm96_15.gtx +vunits=ft", "EPSG:4979", .x = 10,
         .y = 50, .z = 100},
    };
    check_journeys(ways, TW_COUNT(ways));
}

static void runs_the_operation_that_it_is_given(void **state)
{
    (void)state;
    static const journey ways[] = {
        {"EPSG:32631", "EPSG:32631", .x = 500000, .y = 5000000, .z = 7,
         .rules.operation = "+proj=affine +xoff=120 +yoff=-40 +zoff=3"},
        {"EPSG:4326", "EPSG:27700", .x = -2, .y = 53,
         .rules.operation =
             "+proj=pipeline +step +proj=axisswap +order=2,1 +step +proj=unitconvert "
             "+xy_in=deg +xy_out=rad +step +proj=tmerc +lat_0=49 +lon_0=-2 "
             "+x_0=400000 +y_0=-100000 +ellps=airy"},
    };
    check_journeys(ways, TW_COUNT(ways));
}

static void names_a_missing_grid(void **state)
{
    (void)state;
    static const journey ways[] = {
        {"+proj=longlat +ellps=bessel +nadgrids=nosuch.gsb", .target = "EPSG:3857"},
        {"EPSG:4326", .target = "+proj=utm +zone=32 +ellps=bessel +nadgrids=nosuch.gsb"},
        {"+proj=longlat +ellps=bessel +nadgrids=nosuch.gsb", .target = "mattri:europe"},
        {"EPSG:4326", "EPSG:4258", .rules.operation = "+proj=hgridshift +grids=nosuch.gsb"},
    };
    for (size_t i = 0; i < TW_COUNT(ways); i++) {
        opened self;
        tw_error error;
        assert_false(open_journey(&self, &ways[i], &error));
        if (!strstr(error.message, "grid nosuch.gsb"))
            fail_msg("%s", error.message);
        close_journey(&self);
    }
}

static void a_missing_geoid_stops_only_heights(void **state)
{
    (void)state;
    const journey way = {"EPSG:4979",
                         .target = "+proj=longlat +datum=WGS84 +geoidgrids=nosuch.gtx"};
    opened self;
    tw_error error;
    assert_true(open_journey(&self, &way, NULL));
    tw_heights *heights = tw_heights_for_vectors(&self.transformation);
    assert_false(tw_heights_convert(heights, 1, &way.x, &way.y, &(double){0}, &error));
    assert_non_null(strstr(error.message, "nosuch.gtx"));
    tw_heights_destroy(heights);
    tw_projection_set_rules(self.source, (tw_coordinate_rules){.heights = TW_HEIGHTS_KEEP});
    assert_null(tw_heights_for_vectors(&self.transformation));
    close_journey(&self);
}

static void CPL_STDCALL count_message(CPLErr type, CPLErrorNum number, const char *message)
{
    (void)type;
    (void)number;
    (void)message;
    ++*(int *)CPLGetErrorHandlerUserData();
}

static void a_point_outside_a_grid_fails_in_silence(void **state)
{
    (void)state;
    int messages = 0;
    CPLErrorReset();
    CPLPushErrorHandlerEx(count_message, &messages);
    opened self;
    tw_point point = {0, 60};
    assert_true(open_journey(&self, &(journey){"EPSG:4326", .target = GERMAN_GRID}, NULL));
    tw_transformation_forward(&self.transformation, 1, &point.x, &point.y);
    close_journey(&self);
    CPLPopErrorHandler();
    assert_true(isnan(point.x));
    assert_int_equal(messages, 0);
    assert_int_equal(CPLGetLastErrorType(), CE_None);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shifts_datums_as_gdal_does),
        cmocka_unit_test(chooses_the_operation_that_gdal_does_all_over_a_grid),
        cmocka_unit_test(other_planets_keep_their_own_size),
        cmocka_unit_test(follows_epochs),
        cmocka_unit_test(converts_heights_and_their_units),
        cmocka_unit_test(runs_the_operation_that_it_is_given),
        cmocka_unit_test(names_a_missing_grid),
        cmocka_unit_test(a_missing_geoid_stops_only_heights),
        cmocka_unit_test(a_point_outside_a_grid_fails_in_silence),
    };
    return RUN_TESTS(tests);
}
