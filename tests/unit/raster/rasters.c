/* Rasters that break reprojection tools. */
#include "pixels.h"

#include <cpl_string.h>
#include <gdalwarper.h>

static const char *const targets[] = {"mattri:south-america", "chamb:canada",
                                      "mix:eckert3 +lon_0=150", "+proj=laea +lat_0=-90 +R=6371000"};

static double seven(tw_point centre, int band)
{
    return 7 + 0 * centre.x * band;
}

static double zero(tw_point centre, int band)
{
    return 0 * centre.x * band;
}

static double direction(tw_point centre, int band)
{
    const tw_vector v = tw_vector_at(centre.x, centre.y);
    return (double[]){v.x, v.y, v.z}[band];
}

/* Each pixel must be valid just where it is on the map, and then point to its own place. */
static void check_directions(const char *path, const char *definition, double degrees)
{
    tw_projection *projection = open_projection("%s", definition);
    const picture map = read_picture(path);
    for (int i = 0; i < map.size; i++) {
        const tw_point place = inverse(projection, pixel_centre(&map, i));
        assert_int_equal(is_valid(&map, i), !isnan(place.x));
        const tw_vector held = {map.values[i], map.values[map.size + i],
                                map.values[2 * map.size + i]};
        if (is_valid(&map, i))
            assert_near(tw_arc(held, tw_vector_at(place.x, place.y)) / TW_DEGREE, 0, degrees);
    }
    CPLFree(map.values);
    tw_projection_destroy(projection);
}

static void every_pixel_is_in_its_place_and_none_is_a_ghost(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(360), .bands = 3, .value = direction}));
    for (size_t i = 0; i < TW_COUNT(targets); i++) {
        run_triwarp("-t_srs \"%s\" -extent outline -margin 50 -ts 500 0 in.tif out.tif",
                    targets[i]);
        check_directions("out.tif", targets[i], sqrt(0.5) + 0.125);
    }
}

static void grids_stored_in_other_ways_give_the_same_map(void **state)
{
    (void)state;
    static const recipe grids[] = {
        {.width = 180, .height = 90, .geotransform = {0, 2, 0, 90, 0, -2}},
        {.width = 180, .height = 90, .geotransform = {-180, 2, 0, -90, 0, 2}},
        {.width = 181, .height = 91, .geotransform = {-181, 2, 0, 91, 0, -2}}};
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(180), .bands = 3, .value = direction}));
    run_triwarp("-t_srs mattri:australia -r bilinear in.tif usual.tif");
    for (size_t i = 0; i < TW_COUNT(grids); i++) {
        recipe grid = grids[i];
        grid.bands = 3;
        grid.value = direction;
        GDALClose(create_raster("in.tif", grid));
        run_triwarp("-t_srs mattri:australia -r bilinear in.tif out.tif");
        assert_near(greatest_difference("usual.tif", "out.tif"), 0,
                    grid.width == 180 ? 1e-4 : 0.02);
    }
}

static double stripes(tw_point centre, int band)
{
    return band + 100 * fmod(floor((centre.y + 90) / 2), 2);
}

static void stripes_round_a_pole_are_the_same_along_every_meridian(void **state)
{
    (void)state;
    static const char *const resamplers[] = {"bilinear", "cubic"};
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(360), .value = stripes}));
    for (size_t r = 0; r < TW_COUNT(resamplers); r++) {
        run_triwarp("-t_srs \"+proj=aeqd +lat_0=90 +R=6371000\" -te -4e6 -4e6 4e6 4e6 -ts 300 300 "
                    "-et 0 -r %s in.tif out.tif",
                    resamplers[r]);
        const picture map = read_picture("out.tif");
        for (int i = 0; i < map.size; i++) {
            const int row = i / 300, turned = (299 - i % 300) * 300 + row;
            /* Within a source pixel of the pole, a kernel has no rows beyond to draw on. */
            if (hypot(pixel_centre(&map, i).x, pixel_centre(&map, i).y) > 2e5)
                assert_near(map.values[i], map.values[turned], 7);
        }
        CPLFree(map.values);
    }
}

static void check_constant(const char *arguments, const char *definition, double value)
{
    run_triwarp("-t_srs \"%s\" -ts 200 0 %s out.tif", definition, arguments);
    tw_projection *projection = open_projection("%s", definition);
    const picture map = read_picture("out.tif");
    for (int i = 0; i < map.size; i++) {
        if (is_valid(&map, i) == (isnan(inverse(projection, pixel_centre(&map, i)).x) != 0))
            fail_msg("%s, %s: pixel %d is wrongly marked", definition, arguments, i);
        if (is_valid(&map, i))
            assert_near(map.values[i], value, 1e-4);
    }
    CPLFree(map.values);
    tw_projection_destroy(projection);
}

static void a_constant_grid_fills_the_outline_with_every_resampler(void **state)
{
    (void)state;
    static const char *const resamplers[] = {
        "near", "bilinear", "cubic", "cubicspline", "lanczos", "average", "rms",
        "mode", "max",      "min",   "med",         "q1",      "q3"};
    const double step = TW_PI * EARTH / 180;
    GDALClose(create_raster("degrees.tif", (recipe){GLOBAL_GRID(360), .value = seven}));
    GDALClose(create_raster("sinu.tif",
                            (recipe){.width = 360,
                                     .height = 180,
                                     .geotransform = {-180 * step, step, 0, 90 * step, 0, -step},
                                     .crs = "+proj=sinu +R=6371000",
                                     .value = seven}));
    for (size_t i = 0; i < TW_COUNT(resamplers); i++) {
        check_constant(CPLSPrintf("-r %s degrees.tif", resamplers[i]),
                       targets[i % TW_COUNT(targets)], 7);
        check_constant(CPLSPrintf("-r %s sinu.tif", resamplers[i]),
                       targets[(i + 1) % TW_COUNT(targets)], 7);
    }
}

static void every_data_type_is_kept_and_zeros_stay_valid(void **state)
{
    (void)state;
    for (int type = GDT_Byte; type < GDT_TypeCount; type++) {
        GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(36), .type = (GDALDataType)type,
                                                   .value = type % 2 ? zero : seven}));
        check_constant(type % 3 ? "in.tif" : "-r cubic in.tif", "mattri:africa", type % 2 ? 0 : 7);
        GDALDatasetH written = GDALOpen("out.tif", GA_ReadOnly);
        assert_int_equal(GDALGetRasterDataType(GDALGetRasterBand(written, 1)), type);
        GDALClose(written);
    }
}

static void the_nodata_of_wide_integers_survives(void **state)
{
    (void)state;
    GDALDatasetH dataset =
        create_raster("in.tif", (recipe){GLOBAL_GRID(36), .type = GDT_Int64, .value = seven});
    GDALSetRasterNoDataValueAsInt64(GDALGetRasterBand(dataset, 1), INT64_MIN);
    GDALClose(dataset);
    check_constant("in.tif", "mattri:africa", 7);
}

static void sum_keeps_the_total(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){.width = 100,
                                               .height = 100,
                                               .geotransform = {0, 0.2, 0, 10, 0, -0.2},
                                               .value = seven}));
    run_triwarp("-t_srs chamb:africa -r sum -ts 30 0 -margin 5 in.tif out.tif");
    const picture map = read_picture("out.tif");
    double total = 0;
    for (int i = 0; i < map.size; i++)
        total += map.values[i];
    assert_near(total / 70000, 1, 1e-3);
    CPLFree(map.values);
}

static double black_and_red(tw_point centre, int band)
{
    return centre.x > 0 && band == 0 ? 255 : 0;
}

static void only_pure_nodata_is_transparent(void **state)
{
    (void)state;
    GDALDatasetH source = create_raster(
        "in.tif", (recipe){GLOBAL_GRID(36), .bands = 3, .type = GDT_Byte, .value = black_and_red});
    GDALSetRasterNoDataValue(GDALGetRasterBand(source, 1), 0);
    GDALClose(source);
    run_triwarp("-t_srs mix:eckert5 -dstalpha -te -2e6 -1e6 2e6 1e6 -ts 2 1 in.tif out.tif");
    const picture map = read_picture("out.tif");
    assert_memory_equal(map.values, ((double[]){0, 255, 0, 0, 0, 0, 0, 255}), 8 * sizeof(double));
    CPLFree(map.values);
}

static double chequers(tw_point centre, int band)
{
    return band + 1 + 4 * fmod(floor(centre.x / 10) + floor(centre.y / 10) + 100, 2);
}

static void a_palette_is_kept(void **state)
{
    (void)state;
    GDALDatasetH dataset =
        create_raster("in.tif", (recipe){GLOBAL_GRID(72), .type = GDT_Byte, .value = chequers});
    GDALColorTableH palette = GDALCreateColorTable(GPI_RGB);
    GDALSetColorEntry(palette, 5, &(GDALColorEntry){10, 20, 30, 255});
    GDALSetRasterColorTable(GDALGetRasterBand(dataset, 1), palette);
    GDALDestroyColorTable(palette);
    GDALClose(dataset);
    assert_non_null(
        strstr(run_triwarp("-t_srs chamb:africa -r bilinear in.tif out.tif"), "palette"));
    assert_string_equal(run_triwarp("-t_srs chamb:africa in.tif out.tif"), "");
    const picture map = read_picture("out.tif");
    for (int i = 0; i < map.size; i++)
        assert_true(!is_valid(&map, i) || map.values[i] == 1 || map.values[i] == 5);
    dataset = GDALOpen("out.tif", GA_ReadOnly);
    assert_int_equal(
        GDALGetColorEntry(GDALGetRasterColorTable(GDALGetRasterBand(dataset, 1)), 5)->c3, 30);
    GDALClose(dataset);
    CPLFree(map.values);
}

static void band_descriptions_are_carried_over(void **state)
{
    (void)state;
    GDALDatasetH dataset = create_raster("in.tif", (recipe){GLOBAL_GRID(36), .value = seven});
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    GDALSetRasterNoDataValue(band, NAN);
    GDALSetRasterScale(band, 0.1);
    GDALSetRasterOffset(band, -40);
    GDALSetRasterUnitType(band, "K");
    GDALSetDescription(band, "warmth");
    GDALSetMetadataItem(band, "SENSOR", "A", NULL);
    GDALClose(dataset);
    check_constant("in.tif", "mattri:europe", 7);
    dataset = GDALOpen("out.tif", GA_ReadOnly);
    band = GDALGetRasterBand(dataset, 1);
    assert_true(isnan(GDALGetRasterNoDataValue(band, NULL)));
    assert_near(GDALGetRasterScale(band, NULL), 0.1, 0);
    assert_near(GDALGetRasterOffset(band, NULL), -40, 0);
    assert_string_equal(GDALGetRasterUnitType(band), "K");
    assert_string_equal(GDALGetDescription(band), "warmth");
    assert_string_equal(GDALGetMetadataItem(band, "SENSOR", NULL), "A");
    GDALClose(dataset);
}

static void a_small_raster_at_a_pole_or_the_rim_has_a_tight_extent(void **state)
{
    (void)state;
    static const recipe patches[] = {
        {.width = 60,
         .height = 60,
         .geotransform = {-6e5, 2e4, 0, 6e5, 0, -2e4},
         .crs = "EPSG:3031",
         .value = seven},
        {.width = 60, .height = 60, .geotransform = {60, 1, 0, 40, 0, -1}, .value = seven}};
    for (size_t i = 0; i < TW_COUNT(patches); i++) {
        GDALClose(create_raster("in.tif", patches[i]));
        run_triwarp("-t_srs mattri:south-america -ts 200 0 in.tif out.tif");
        const picture map = read_picture("out.tif");
        tw_box seen = TW_EMPTY_BOX;
        for (int n = 0; n < map.size; n++) {
            const int row = n / map.width, column = n % map.width;
            if (is_valid(&map, n))
                tw_box_add(&seen, column, row);
            else if (row > 0 && row + 1 < map.height && column > 0 && column + 1 < map.width)
                assert_false(is_valid(&map, n - 1) && is_valid(&map, n + 1) &&
                             is_valid(&map, n - map.width) && is_valid(&map, n + map.width));
        }
        assert_true(seen.max_x - seen.min_x > 0.9 * map.width &&
                    seen.max_y - seen.min_y > 0.9 * map.height);
        CPLFree(map.values);
    }
}

static void our_loops_agree_with_gdal_to_one_count(void **state)
{
    (void)state;
    for (int smooth = 0; smooth < 2; smooth++) {
        const char *job = smooth ? "-t_srs chamb:africa -extent triangle -ts 700 0 -r bilinear"
                                 : "-t_srs chamb:africa -ts 500 0";
        run_triwarp("%s \"%s\" ours.tif", job, SAMPLE("ne2_relief.tif"));
        run_triwarp("%s -wo USE_GENERAL_CASE=YES \"%s\" out.tif", job, SAMPLE("ne2_relief.tif"));
        assert_near(greatest_difference("ours.tif", "out.tif"), 0, smooth);
    }
}

static void gdal_can_warp_with_the_public_transformer(void **state)
{
    (void)state;
    recipe wanted = {.width = 120,
                     .height = 120,
                     .bands = 3,
                     .geotransform = {-2.1e7, 3.5e5, 0, 2.1e7, 0, -3.5e5},
                     .value = zero};
    tw_projection *projection = open_projection("mattri:africa");
    GDALWarpOptions *options = GDALCreateWarpOptions();
    options->hSrcDS =
        create_raster("in.tif", (recipe){GLOBAL_GRID(360), .bands = 3, .value = direction});
    options->hDstDS = create_raster("out.tif", wanted);
    GDALSetRasterNoDataValue(GDALGetRasterBand(options->hDstDS, 1), 0);
    options->pfnTransformer = tw_transform;
    options->pTransformerArg =
        tw_transformer_create(options->hSrcDS, projection, wanted.geotransform, NULL);
    GDALWarpOperationH operation = GDALCreateWarpOperation(options);
    assert_int_equal(GDALChunkAndWarpImage(operation, 0, 0, 120, 120), CE_None);
    GDALDestroyWarpOperation(operation);
    tw_transformer_destroy(options->pTransformerArg);
    GDALClose(options->hSrcDS);
    GDALClose(options->hDstDS);
    GDALDestroyWarpOptions(options);
    tw_projection_destroy(projection);
    check_directions("out.tif", "mattri:africa", sqrt(0.5));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pixel_is_in_its_place_and_none_is_a_ghost),
        cmocka_unit_test(grids_stored_in_other_ways_give_the_same_map),
        cmocka_unit_test(stripes_round_a_pole_are_the_same_along_every_meridian),
        cmocka_unit_test(a_constant_grid_fills_the_outline_with_every_resampler),
        cmocka_unit_test(every_data_type_is_kept_and_zeros_stay_valid),
        cmocka_unit_test(the_nodata_of_wide_integers_survives),
        cmocka_unit_test(sum_keeps_the_total),
        cmocka_unit_test(only_pure_nodata_is_transparent),
        cmocka_unit_test(a_palette_is_kept),
        cmocka_unit_test(band_descriptions_are_carried_over),
        cmocka_unit_test(a_small_raster_at_a_pole_or_the_rim_has_a_tight_extent),
        cmocka_unit_test(our_loops_agree_with_gdal_to_one_count),
        cmocka_unit_test(gdal_can_warp_with_the_public_transformer),
    };
    return RUN_TESTS(tests);
}
