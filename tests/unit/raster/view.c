/* The lazy raster view, against whole warps of the same job. */
#include "pixels.h"

#include <unistd.h>

#include <cpl_string.h>

#include "view/shim/raster.h"

typedef struct {
    tw_job job;
    tw_target target;
    tw_sources sources;
    char *names[2];
    int releases;
} owner;

static void release(void *user)
{
    owner *self = user;
    self->releases++;
    tw_sources_close(&self->sources);
    tw_target_close(&self->target);
}

/* The job of `self` is set, but for its source. */
static GDALDatasetH open_view(owner *self, const char *definition, const char *source)
{
    tw_error error = {0};
    self->names[0] = (char *)source;
    self->job.sources = self->names;
    self->job.destination = "unused";
    GDALDatasetH view = tw_target_open(&self->target, definition, 0, &error) &&
                                tw_sources_open(&self->sources, &self->job, &error)
                            ? tw_raster_view_open(&self->job, &self->target, self->sources.items, 1,
                                                  (tw_view_release){release, self}, &error)
                            : NULL;
    if (!view)
        fail_msg("%s", error.message);
    return view;
}

static double waves(tw_point centre, int band)
{
    return 120 + 100 * sin(centre.x / 7 + band) * cos(centre.y / 5);
}

static void make_source(GDALDataType type, int bands)
{
    GDALClose(create_raster(
        "in.tif", (recipe){GLOBAL_GRID(360), .bands = bands, .type = type, .value = waves}));
}

static GDALRasterBandH plane_of(GDALDatasetH dataset, int index)
{
    return index < GDALGetRasterCount(dataset) ? GDALGetRasterBand(dataset, index + 1)
                                               : GDALGetMaskBand(GDALGetRasterBand(dataset, 1));
}

static void check_window(GDALRasterBandH band, const picture *whole, int plane, int x, int y,
                         int width, int height)
{
    double *values = CPLCalloc((size_t)width * (size_t)height, sizeof *values);
    assert_int_equal(
        GDALRasterIO(band, GF_Read, x, y, width, height, values, width, height, GDT_Float64, 0, 0),
        CE_None);
    for (ptrdiff_t row = 0; row < height; row++)
        assert_memory_equal(values + row * width,
                            whole->values + (ptrdiff_t)plane * whole->size +
                                (y + row) * whole->width + x,
                            (size_t)width * sizeof *values);
    CPLFree(values);
}

static void any_window_equals_the_same_pixels_of_a_whole_warp(void **state)
{
    (void)state;
    static const struct {
        const char *target, *resampler, *options;
        GDALDataType type;
    } jobs[] = {{"chamb:africa", "cubic", "", GDT_Float32},
                {"mattri:canada", "bilinear", "-dstalpha", GDT_Byte},
                {"EPSG:3035", "average", "-dstnodata 7", GDT_Int16},
                {"+proj=robin", "near", "", GDT_UInt16}};
    for (size_t i = 0; i < TW_COUNT(jobs); i++) {
        make_source(jobs[i].type, 3);
        run_triwarp("-t_srs %s -r %s %s -ts 700 530 in.tif out.tif", jobs[i].target,
                    jobs[i].resampler, jobs[i].options);
        const picture whole = read_picture("out.tif");
        owner self = {.job = {.threads = i + 1,
                              .raster = {.size = {true, {700, 530}},
                                         .resampler = jobs[i].resampler,
                                         .alpha = strstr(jobs[i].options, "alpha") != NULL,
                                         .nodata = strstr(jobs[i].options, "7")}}};
        GDALDatasetH view = open_view(&self, jobs[i].target, "in.tif");
        double geotransform[6];
        GDALGetGeoTransform(view, geotransform);
        assert_memory_equal(geotransform, whole.geotransform, sizeof geotransform);
        assert_int_equal(GDALGetRasterCount(view), whole.bands);
        for (int n = 0; n < 10; n++) {
            const int x = (int)uniform(0, 699), y = (int)uniform(0, 529);
            const int plane = n % (whole.bands + 1);
            check_window(plane_of(view, plane), &whole, plane, x, y, (int)uniform(1, 700 - x),
                         (int)uniform(1, 530 - y));
            if (n % 3 == 0)
                GDALFlushCache(view);
        }
        assert_int_equal(self.releases, 0);
        GDALClose(view);
        assert_int_equal(self.releases, 1);
        CPLFree(whole.values);
    }
}

static void all_bands_can_be_read_at_once_with_no_cache(void **state)
{
    (void)state;
    make_source(GDT_Byte, 3);
    run_triwarp("-t_srs chamb:africa -ts 600 520 in.tif out.tif");
    const picture whole = read_picture("out.tif");
    owner self = {.job.raster.size = {true, {600, 520}}};
    GDALDatasetH view = open_view(&self, "chamb:africa", "in.tif");
    const GIntBig cache = GDALGetCacheMax64();
    GDALSetCacheMax64(1);
    double *values = CPLCalloc(3 * (size_t)whole.size, sizeof *values);
    assert_int_equal(GDALDatasetRasterIO(view, GF_Read, 0, 0, 600, 520, values, 600, 520,
                                         GDT_Float64, 3, NULL, 0, 0, 0),
                     CE_None);
    GDALSetCacheMax64(cache);
    assert_memory_equal(values, whole.values, 3 * (size_t)whole.size * sizeof *values);
    GDALClose(view);
    CPLFree(values);
    CPLFree(whole.values);
}

static void an_overview_is_the_warp_at_that_size(void **state)
{
    (void)state;
    make_source(GDT_Float32, 1);
    owner self = {.job = {.extent.box = {true, {-2e7, -2e7, 2e7, 2e7}},
                          .raster = {.size = {true, {204800, 204800}}, .resampler = "bilinear"}}};
    GDALDatasetH view = open_view(&self, "mattri:africa", "in.tif");
    assert_int_equal(GDALGetOverviewCount(GDALGetRasterBand(view, 1)), 10);
    run_triwarp(
        "-t_srs mattri:africa -te -2e7 -2e7 2e7 2e7 -ts 400 400 -r bilinear in.tif out.tif");
    const picture whole = read_picture("out.tif");
    GDALRasterBandH overview = GDALGetOverview(GDALGetRasterBand(view, 1), 8);
    check_window(overview, &whole, 0, 0, 0, 400, 400);
    check_window(GDALGetMaskBand(overview), &whole, 1, 0, 0, 400, 400);

    /* A read of all 42 gigapixels into a small buffer must find that overview by itself. */
    double *values = CPLCalloc((size_t)whole.size, sizeof *values);
    for (int plane = 0; plane < 2; plane++) {
        assert_int_equal(GDALRasterIO(plane_of(view, plane), GF_Read, 0, 0, 204800, 204800, values,
                                      400, 400, GDT_Float64, 0, 0),
                         CE_None);
        assert_memory_equal(values, whole.values + (ptrdiff_t)plane * whole.size,
                            (size_t)whole.size * sizeof *values);
    }
    GDALClose(view);
    CPLFree(values);
    CPLFree(whole.values);
}

static void a_view_has_the_metadata_of_its_source(void **state)
{
    (void)state;
    GDALDatasetH source =
        create_raster("in.tif", (recipe){GLOBAL_GRID(36), .type = GDT_Int64, .value = waves});
    GDALRasterBandH band = GDALGetRasterBand(source, 1);
    GDALSetRasterNoDataValueAsInt64(band, INT64_MAX - 1);
    GDALSetRasterScale(band, 0.5);
    GDALSetRasterUnitType(band, "K");
    GDALSetDescription(band, "warmth");
    GDALSetMetadataItem(band, "SENSOR", "A", NULL);
    GDALSetMetadataItem(source, "YEAR", "1999", NULL);
    GDALClose(source);
    owner self = {0};
    GDALDatasetH view = open_view(&self, "EPSG:3035", "in.tif");
    band = GDALGetRasterBand(view, 1);
    assert_true(GDALGetRasterNoDataValueAsInt64(band, NULL) == INT64_MAX - 1);
    assert_int_equal(GDALGetMaskFlags(band), GMF_NODATA);
    assert_near(GDALGetRasterScale(band, NULL), 0.5, 0);
    assert_string_equal(GDALGetRasterUnitType(band), "K");
    assert_string_equal(GDALGetDescription(band), "warmth");
    assert_string_equal(GDALGetMetadataItem(band, "SENSOR", NULL), "A");
    assert_string_equal(GDALGetMetadataItem(view, "YEAR", NULL), "1999");
    assert_string_equal(OSRGetAuthorityCode(GDALGetSpatialRef(view), NULL), "3035");
    GDALClose(view);
}

static void a_source_that_is_cut_short_fails_the_read(void **state)
{
    (void)state;
    make_source(GDT_Float32, 1);
    GDALDatasetH whole = GDALOpen("in.tif", GA_ReadOnly);
    GDALClose(
        GDALCreateCopy(GDALGetDriverByName("GTiff"), "short.tif", whole, FALSE, NULL, NULL, NULL));
    GDALClose(whole);
    assert_int_equal(truncate("short.tif", 100000), 0);
    owner self = {.job.raster.size = {true, {600, 300}}};
    GDALDatasetH view = open_view(&self, "+proj=robin", "short.tif");
    float *values = CPLCalloc((size_t)600 * 300, sizeof *values);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    for (int attempt = 0; attempt < 2; attempt++) {
        assert_int_equal(GDALRasterIO(GDALGetRasterBand(view, 1), GF_Read, 0, 0, 600, 300, values,
                                      600, 300, GDT_Float32, 0, 0),
                         CE_Failure);
        assert_non_null(strstr(CPLGetLastErrorMsg(), "short.tif"));
    }
    CPLPopErrorHandler();
    GDALClose(view);
    CPLFree(values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_window_equals_the_same_pixels_of_a_whole_warp),
        cmocka_unit_test(all_bands_can_be_read_at_once_with_no_cache),
        cmocka_unit_test(an_overview_is_the_warp_at_that_size),
        cmocka_unit_test(a_view_has_the_metadata_of_its_source),
        cmocka_unit_test(a_source_that_is_cut_short_fails_the_read),
    };
    return RUN_TESTS(tests);
}
