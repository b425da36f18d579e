/* Pixels keep their meaning: masks, nodata, types, scales and heights. */
#include <cpl_string.h>
#include <gdal_utils.h>

#include "../pixels.h"

enum {
    SIDE = 40
};

/* One degree square, with its west edge at `west`. */
static GDALDatasetH create(const char *path, int bands, GDALDataType type, double west,
                           const char *options)
{
    char **list = CSLTokenizeString(options);
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("GTiff"), path, SIDE, SIDE, bands, type, list);
    CSLDestroy(list);
    GDALSetGeoTransform(dataset, (double[]){west, 1.0 / SIDE, 0, 50, 0, -1.0 / SIDE});
    GDALSetProjection(dataset, SRS_WKT_WGS84_LAT_LONG);
    return dataset;
}

static void fill_rows_as(GDALRasterBandH band, int first, int count, void *value, GDALDataType type)
{
    assert_int_equal(GDALRasterIO(band, GF_Write, 0, first, SIDE, count, value, 1, 1, type, 0, 0),
                     CE_None);
}

static void fill_rows(GDALRasterBandH band, int first, int count, double value)
{
    fill_rows_as(band, first, count, &value, GDT_Float64);
}

/* What a band of map.tif means at a share of its width and height; NaN if it has no value. */
static double meaning_at(int number, double across, double down)
{
    GDALDatasetH map = GDALOpen("map.tif", GA_ReadOnly);
    GDALRasterBandH band = GDALGetRasterBand(map, number);
    const int x = (int)(across * GDALGetRasterXSize(map)),
              y = (int)(down * GDALGetRasterYSize(map));
    double value = 0, mask = 0;
    assert_int_equal(GDALRasterIO(band, GF_Read, x, y, 1, 1, &value, 1, 1, GDT_Float64, 0, 0), 0);
    assert_int_equal(
        GDALRasterIO(GDALGetMaskBand(band), GF_Read, x, y, 1, 1, &mask, 1, 1, GDT_Float64, 0, 0),
        0);
    value = value * GDALGetRasterScale(band, NULL) + GDALGetRasterOffset(band, NULL);
    GDALClose(map);
    return mask > 0 ? value : NAN;
}

/* Down the middle of the map, a band has only `value`, and lacks it in the top or bottom half. */
static void check_half(int band, double value, bool lacks_top)
{
    for (int i = 1; i < SIDE - 1; i++) {
        const double found = meaning_at(band, 0.5, (i + 0.5) / SIDE);
        if (abs(i - SIDE / 2) > 2)
            assert_int_equal(isnan(found) != 0, (i < SIDE / 2) == lacks_top);
        assert_true(isnan(found) || found == value);
    }
}

static void each_band_has_its_own_mask(void **state)
{
    (void)state;
    const double values[][2] = {{7, 9}, {0, 255}};
    for (size_t trial = 0; trial < TW_COUNT(values); trial++) {
        GDALDatasetH source = create("masks.tif", 2, GDT_Byte, 0, "");
        for (int i = 0; i < 2; i++) {
            GDALRasterBandH band = GDALGetRasterBand(source, i + 1);
            fill_rows(band, 0, SIDE, values[trial][i]);
            fill_rows(band, i * SIDE / 2, SIDE / 2, 100);
            GDALCreateMaskBand(band, 0);
            fill_rows(GDALGetMaskBand(band), (1 - i) * SIDE / 2, SIDE / 2, 255);
        }
        GDALClose(source);
        for (int smooth = 0; smooth < 2; smooth++) {
            run_triwarp("-t_srs EPSG:3857 -r %s masks.tif map.tif", smooth ? "bilinear" : "near");
            check_half(1, values[trial][0], true);
            check_half(2, values[trial][1], false);
        }
    }
}

static void a_byte_stack_keeps_each_band_s_nodata(void **state)
{
    (void)state;
    GDALDatasetH source = create("stack.tif", 3, GDT_Byte, 0, "PHOTOMETRIC=MINISBLACK");
    for (int i = 1; i <= 3; i++)
        fill_rows(GDALGetRasterBand(source, i), 0, SIDE, 7);
    fill_rows(GDALGetRasterBand(source, 1), 0, SIDE / 2, 255);
    fill_rows(GDALGetRasterBand(source, 2), SIDE / 2, SIDE / 2, 0);
    GDALSetRasterNoDataValue(GDALGetRasterBand(source, 1), 255);
    GDALClose(source);
    run_triwarp("-t_srs EPSG:3857 -r bilinear stack.tif map.tif");
    check_half(1, 7, true);
    assert_near(meaning_at(2, 0.5, 0.9), 0, 0);
    run_triwarp("-t_srs EPSG:3857 -dstalpha stack.tif map.tif");
    check_half(1, 7, true);
    /* A true 0 must not become a gap. */
    run_triwarp("-t_srs EPSG:3857 -r bilinear -dstnodata 0 stack.tif map.tif");
    check_half(1, 7, true);
    assert_near(meaning_at(2, 0.5, 0.9), 1, 0);
    run_triwarp("-t_srs EPSG:3857 -r bilinear -srcnodata '255 0 3' stack.tif map.tif");
    check_half(1, 7, true);
    check_half(2, 7, false);
}

static void a_blend_that_comes_to_nodata_is_no_gap(void **state)
{
    (void)state;
    GDALDatasetH source = create("stripes.tif", 2, GDT_Int16, 0, "");
    for (int band = 1; band <= 2; band++)
        for (int row = 0; row < SIDE; row++)
            fill_rows(GDALGetRasterBand(source, band), row, 1, row % 2 ? 4 : 6);
    GDALSetRasterNoDataValue(GDALGetRasterBand(source, 1), 5);
    GDALClose(source);
    run_triwarp("-t_srs EPSG:4326 -r average -ts 10 10 -dstnodata 255 stripes.tif map.tif");
    assert_near(meaning_at(2, 0.5, 0.5), 5, 0);
    run_triwarp("-t_srs EPSG:4326 -r average -ts 10 10 stripes.tif map.tif");
    assert_near(meaning_at(2, 0.5, 0.5), 4, 0);
}

static void an_overview_without_the_mask_is_not_read(void **state)
{
    (void)state;
    GDALDatasetH source = create("late.tif", 1, GDT_Byte, 0, "");
    fill_rows(GDALGetRasterBand(source, 1), 0, SIDE, 5);
    assert_int_equal(GDALBuildOverviews(source, "NEAREST", 1, (int[]){2}, 0, NULL, NULL, NULL),
                     CE_None);
    GDALClose(source);
    source = GDALOpen("late.tif", GA_ReadOnly);
    GDALCreateDatasetMaskBand(source, GMF_PER_DATASET);
    fill_rows(GDALGetMaskBand(GDALGetRasterBand(source, 1)), SIDE / 2, SIDE / 2, 255);
    GDALClose(source);
    run_triwarp("-t_srs EPSG:3857 -ts 10 10 late.tif map.tif");
    check_half(1, 5, true);
    assert_non_null(strstr(run_triwarp("-t_srs EPSG:3857 -ovr 0 late.tif map.tif"), "mask"));
    check_half(1, 5, true);
}

static void statistics_read_overviews_only_if_asked(void **state)
{
    (void)state;
    GDALDatasetH source = create("levels.tif", 1, GDT_Float32, 0, "");
    fill_rows(GDALGetRasterBand(source, 1), 0, SIDE, 5);
    assert_int_equal(GDALBuildOverviews(source, "NEAREST", 1, (int[]){2}, 0, NULL, NULL, NULL),
                     CE_None);
    GDALFillRaster(GDALGetOverview(GDALGetRasterBand(source, 1), 0), 9, 0);
    GDALClose(source);
    const struct {
        const char *options;
        double value;
    } cases[] = {{"min", 5}, {"max", 5}, {"mode", 5},    {"med", 5},  {"Q1", 5},
                 {"q3", 5},  {"rms", 5}, {"average", 9}, {"near", 9}, {"max -ovr AUTO", 9}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        run_triwarp("-t_srs EPSG:3857 -ts 5 5 -r %s levels.tif map.tif", cases[i].options);
        assert_near(meaning_at(1, 0.5, 0.5), cases[i].value, 1e-5);
    }
}

static void signed_bytes_keep_their_sign(void **state)
{
    (void)state;
    GDALDatasetH source = create("signed.tif", 1, GDT_Byte, 0, "PIXELTYPE=SIGNEDBYTE");
    GDALRasterBandH band = GDALGetRasterBand(source, 1);
    fill_rows(band, 0, SIDE / 2, 128);
    for (int row = SIDE / 2; row < SIDE; row++)
        fill_rows(band, row, 1, row % 2 ? 256 - 5 : 3);
    GDALSetRasterNoDataValue(band, -128);
    GDALClose(source);
    run_triwarp("-t_srs EPSG:4326 -r average -ts 10 10 signed.tif map.tif");
    check_half(1, -1, true);
}

static void values_of_64_bits_are_exact(void **state)
{
    (void)state;
    const char *const resamplers[] = {"near", "mode", "max"};
    for (size_t trial = 0; trial < 2 * TW_COUNT(resamplers); trial++) {
        const GDALDataType type = trial % 2 ? GDT_UInt64 : GDT_Int64;
        /* As doubles, the two are the same. */
        uint64_t nodata = (UINT64_C(1) << 63) + 2, value = nodata + 1;
        GDALDatasetH source = create("wide.tif", 1, type, 0, "");
        GDALRasterBandH band = GDALGetRasterBand(source, 1);
        fill_rows_as(band, 0, SIDE / 2, &nodata, type);
        fill_rows_as(band, SIDE / 2, SIDE / 2, &value, type);
        if (type == GDT_Int64)
            GDALSetRasterNoDataValueAsInt64(band, (int64_t)nodata);
        else
            GDALSetRasterNoDataValueAsUInt64(band, nodata);
        GDALClose(source);
        run_triwarp("-t_srs EPSG:3857 -r %s -ts 1 20 wide.tif map.tif", resamplers[trial / 2]);
        GDALDatasetH map = GDALOpen("map.tif", GA_ReadOnly);
        band = GDALGetRasterBand(map, 1);
        uint64_t column[20];
        assert_int_equal(GDALRasterIO(band, GF_Read, 0, 0, 1, 20, column, 1, 20, type, 0, 0), 0);
        assert_int_equal(column[2], nodata);
        assert_int_equal(column[17], value);
        assert_int_equal(type == GDT_Int64 ? (uint64_t)GDALGetRasterNoDataValueAsInt64(band, NULL)
                                           : GDALGetRasterNoDataValueAsUInt64(band, NULL),
                         nodata);
        GDALClose(map);
    }
}

static void a_mosaic_has_one_scale(void **state)
{
    (void)state;
    for (int i = 0; i < 2; i++) {
        GDALDatasetH source = create(i ? "east.tif" : "west.tif", 1, GDT_Int16, i, "");
        GDALRasterBandH band = GDALGetRasterBand(source, 1);
        /* In the east, the value that is meant is the stored nodata value. */
        fill_rows(band, SIDE / 2, SIDE / 2, i ? 1000 : 125);
        GDALSetRasterNoDataValue(band, 0);
        GDALSetRasterScale(band, i ? 0.01 : 0.1);
        GDALSetRasterOffset(band, i ? -10 : 2);
        GDALClose(source);
    }
    for (int whole = 0; whole < 2; whole++) {
        run_triwarp("-t_srs EPSG:3857 %s west.tif east.tif map.tif", whole ? "-ot Int16" : "");
        assert_near(meaning_at(1, 0.25, 0.75), 14.5, 1e-6);
        assert_near(meaning_at(1, 0.75, 0.75), 0, 1e-6);
        assert_true(isnan(meaning_at(1, 0.25, 0.25)) && isnan(meaning_at(1, 0.75, 0.25)));
    }
}

static void category_names_are_merged(void **state)
{
    (void)state;
    const char *const names[] = {"water,,ice", ",forest,ice,sand"};
    for (int i = 0; i < 2; i++) {
        GDALDatasetH source = create(i ? "east.tif" : "west.tif", 1, GDT_Byte, i, "");
        char **list = CSLTokenizeString2(names[i], ",", CSLT_ALLOWEMPTYTOKENS);
        GDALSetRasterCategoryNames(GDALGetRasterBand(source, 1), list);
        CSLDestroy(list);
        GDALClose(source);
    }
    const char *const formats[] = {"GTiff", "COG", "PNG", "ENVI"};
    for (size_t i = 0; i < TW_COUNT(formats); i++) {
        run_triwarp("-t_srs EPSG:3857 -of %s west.tif east.tif named%zu", formats[i], i);
        GDALDatasetH map = GDALOpen(CPLSPrintf("named%d", (int)i), GA_ReadOnly);
        /* A GeoTIFF reads its .aux.xml only when it must. */
        assert_non_null(GDALGetSpatialRef(map));
        char **found = GDALGetRasterCategoryNames(GDALGetRasterBand(map, 1));
        assert_int_equal(CSLCount(found), 4);
        assert_string_equal(found[0], "water");
        assert_string_equal(found[1], "forest");
        assert_string_equal(found[3], "sand");
        GDALClose(map);
    }
}

static void run_gdalwarp(const char *options, const char *path)
{
    char **words = CSLTokenizeString(options);
    GDALWarpAppOptions *parsed = GDALWarpAppOptionsNew(words, NULL);
    GDALDatasetH source = GDALOpen(path, GA_ReadOnly);
    VSIUnlink("theirs.tif");
    GDALDatasetH result = GDALWarp("theirs.tif", NULL, 1, &source, parsed, NULL);
    assert_non_null(result);
    GDALClose(result);
    GDALClose(source);
    GDALWarpAppOptionsFree(parsed);
    CSLDestroy(words);
}

static void check_like_gdalwarp(const char *options, const char *path, double tolerance)
{
    run_gdalwarp(options, path);
    run_triwarp("%s %s map.tif", options, path);
    assert_near(greatest_difference("map.tif", "theirs.tif"), 0, tolerance);
}

static void the_last_band_is_alpha_or_not(void **state)
{
    (void)state;
    for (int labelled = 0; labelled < 2; labelled++) {
        GDALDatasetH source = create("two.tif", 2, GDT_Byte, 0, labelled ? "ALPHA=YES" : "");
        fill_rows(GDALGetRasterBand(source, 1), 0, SIDE, 7);
        fill_rows(GDALGetRasterBand(source, 2), SIDE / 2, SIDE / 2, 255);
        GDALClose(source);
        check_like_gdalwarp(labelled
                                ? "-t_srs EPSG:4326 -te 0 49 2 50 -ts 20 10 -nosrcalpha"
                                : "-t_srs EPSG:4326 -te 0 49 2 50 -ts 20 10 -srcalpha -dstalpha",
                            "two.tif", 0);
        const picture map = read_picture("map.tif");
        assert_near(map.values[0], labelled ? 7 : 0, 0);
        CPLFree(map.values);
    }
}

static void create_heights(const char *path, int bands, double west, const char *crs,
                           const char *unit)
{
    GDALDatasetH source = create(path, bands, GDT_Float32, west, "");
    OGRSpatialReferenceH reference = OSRNewSpatialReference(NULL);
    OSRSetFromUserInput(reference, crs);
    OSRSetAxisMappingStrategy(reference, OAMS_TRADITIONAL_GIS_ORDER);
    GDALSetSpatialRef(source, reference);
    OSRRelease(reference);
    for (int i = 1; i <= bands; i++) {
        GDALRasterBandH band = GDALGetRasterBand(source, i);
        fill_rows(band, 0, SIDE, 100);
        fill_rows(band, 0, 5, -9999);
        GDALSetRasterNoDataValue(band, -9999);
        if (unit)
            GDALSetRasterUnitType(band, unit);
    }
    GDALClose(source);
}

static void heights_are_converted_as_gdalwarp_does(void **state)
{
    (void)state;
    const struct {
        int bands;
        const char *crs, *unit, *options;
    } cases[] = {{1, "EPSG:4326+5773", NULL, "-t_srs EPSG:4979"},
                 {1, "EPSG:4326+5773", NULL, "-t_srs EPSG:4326"},
                 {1, "EPSG:4326+5773", NULL, "-t_srs EPSG:4979 -novshift"},
                 {1, "EPSG:4979", "ft", "-t_srs EPSG:4326+5773 -r bilinear"},
                 {1, "EPSG:4326", NULL, "-s_srs EPSG:4979 -t_srs EPSG:4326+5773"},
                 {2, "EPSG:4326+5773", NULL, "-t_srs EPSG:4979"}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        create_heights("dem.tif", cases[i].bands, 8, cases[i].crs, cases[i].unit);
        char *options = tw_format("-te 8 49 9 50 -ts 80 80 %s", cases[i].options);
        check_like_gdalwarp(options, "dem.tif", 1e-3);
        CPLFree(options);
    }
    /* EGM96 is about 48 m above the ellipsoid here. */
    run_triwarp("-t_srs EPSG:4979 -vshift dem.tif map.tif");
    assert_near(meaning_at(2, 0.5, 0.5), 148, 1);
    assert_true(isnan(meaning_at(2, 0.5, 0.01)));
}

static void each_source_has_its_own_vertical_datum(void **state)
{
    (void)state;
    create_heights("west.tif", 1, 8, "EPSG:4326+5773", NULL);
    create_heights("east.tif", 1, 9, "EPSG:4979", NULL);
    run_gdalwarp("-t_srs EPSG:4979", "west.tif");
    const picture theirs = read_picture("theirs.tif");
    run_triwarp("-t_srs EPSG:4979 -ts 80 40 west.tif east.tif map.tif");
    assert_near(meaning_at(1, 0.25, 0.5), theirs.values[SIDE * SIDE / 2 + SIDE / 2], 1e-3);
    assert_near(meaning_at(1, 0.75, 0.5), 100, 0);
    assert_true(isnan(meaning_at(1, 0.25, 0.01)));
    CPLFree(theirs.values);
}

/* A dataset in memory cannot be opened again, so the threads share it and its overview. */
static void a_caller_s_dataset_is_read_as_a_file_is(void **state)
{
    (void)state;
    GDALDatasetH file = GDALOpen(SAMPLE("ne2_relief.tif"), GA_ReadOnly);
    GDALDatasetH memory = GDALCreateCopy(GDALGetDriverByName("MEM"), "", file, 0, NULL, NULL, NULL);
    GDALClose(file);
    assert_int_equal(GDALBuildOverviews(memory, "NEAREST", 1, (int[]){4}, 0, NULL, NULL, NULL), 0);
    for (int band = 1; band <= 3; band++)
        GDALFillRaster(GDALGetOverview(GDALGetRasterBand(memory, band), 0), band, 0);
    const char *const levels[] = {"NONE", "0"};
    run_triwarp("-t_srs ESRI:54030 -ts 600 300 -ovr NONE %s file.tif", SAMPLE("ne2_relief.tif"));
    for (size_t i = 0; i < TW_COUNT(levels); i++) {
        tw_options *options = tw_options_create(
            (const char *const[]){"-t_srs", "ESRI:54030", "-ts", "600", "300", "-j", "4", "-ovr",
                                  levels[i], "-overwrite", NULL},
            NULL);
        assert_int_equal(tw_warp("map.tif", 1, &memory, options, NULL, NULL, NULL), TW_OK);
        tw_options_destroy(options);
        assert_near(i == 0 ? greatest_difference("map.tif", "file.tif")
                           : meaning_at(3, 0.5, 0.5) - 3,
                    0, 0);
    }
    GDALClose(memory);
}

static double one(tw_point centre, int band)
{
    (void)centre;
    (void)band;
    return 1;
}

/* The map's centre, 0°E, is on the limb of the disk. */
static void the_default_pixel_suits_the_data(void **state)
{
    (void)state;
    const double step = 2 * 5434000.0 / 100;
    GDALDatasetH source = create_raster(
        "disk.tif",
        (recipe){100, 100, 1, GDT_Byte, {-5434000, step, 0, 5434000, 0, -step}, NULL, one});
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetFromUserInput(crs, "+proj=geos +h=35786023 +lon_0=-75.2 +ellps=GRS80");
    GDALSetSpatialRef(source, crs);
    OSRRelease(crs);
    GDALClose(source);
    run_triwarp("-t_srs EPSG:4326 disk.tif map.tif");
    const picture map = read_picture("map.tif");
    assert_near(map.geotransform[1], step / 6378137 / TW_DEGREE, 0.01);
    CPLFree(map.values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_band_has_its_own_mask),
        cmocka_unit_test(a_byte_stack_keeps_each_band_s_nodata),
        cmocka_unit_test(a_blend_that_comes_to_nodata_is_no_gap),
        cmocka_unit_test(an_overview_without_the_mask_is_not_read),
        cmocka_unit_test(statistics_read_overviews_only_if_asked),
        cmocka_unit_test(signed_bytes_keep_their_sign),
        cmocka_unit_test(values_of_64_bits_are_exact),
        cmocka_unit_test(a_mosaic_has_one_scale),
        cmocka_unit_test(category_names_are_merged),
        cmocka_unit_test(the_last_band_is_alpha_or_not),
        cmocka_unit_test(heights_are_converted_as_gdalwarp_does),
        cmocka_unit_test(each_source_has_its_own_vertical_datum),
        cmocka_unit_test(a_caller_s_dataset_is_read_as_a_file_is),
        cmocka_unit_test(the_default_pixel_suits_the_data),
    };
    return RUN_TESTS(tests);
}
