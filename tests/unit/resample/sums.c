/* -r sum conserves a total. Expected values are the sources' own totals, or come from areas. */
#include "../pixels.h"

#include <cpl_string.h>

#define SPHERE "+R=6371000"
#define LONGLAT "+proj=longlat " SPHERE

static const double MILLIONTH = 1e-6;

static double total_of(const char *path, int band)
{
    const picture map = read_picture(path);
    double total = 0;
    for (int i = 0; i < map.size; i++)
        total += is_valid(&map, i) ? map.values[band * map.size + i] : 0;
    CPLFree(map.values);
    return total;
}

static void check_total(const char *arguments, double expected)
{
    run_triwarp("-r sum %s out.tif", arguments);
    const double total = total_of("out.tif", 0);
    if (!(fabs(total / expected - 1) < MILLIONTH))
        fail_msg("%s: the total is %.9g, not %.9g", arguments, total, expected);
}

static double one(tw_point centre, int band)
{
    return 1 + 0 * centre.x * band;
}

static double random_count(tw_point centre, int band)
{
    return floor(uniform(0, 250)) + 0 * centre.x * band;
}

static void aligned_grids_give_exact_sums(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(360), .value = random_count}));
    const picture source = read_picture("in.tif");
    static const int wests[] = {-180, 0};
    for (size_t w = 0; w < TW_COUNT(wests); w++) {
        run_triwarp("-t_srs EPSG:4326 -r sum -tr 3 3 -te %d -90 %d 90 in.tif out.tif", wests[w],
                    wests[w] + 360);
        const picture map = read_picture("out.tif");
        assert_int_equal(map.size, 120 * 60);
        for (int i = 0; i < map.size; i++) {
            double expected = 0;
            for (int k = 0; k < 9; k++)
                expected += source.values[(i / 120 * 3 + k / 3) * 360 +
                                          (i % 120 * 3 + k % 3 + wests[w] + 180) % 360];
            assert_near(map.values[i], expected, 0);
        }
        CPLFree(map.values);
    }
    run_triwarp("-t_srs EPSG:4326 -r sum -tr 0.5 0.5 in.tif out.tif");
    const picture map = read_picture("out.tif");
    assert_int_equal(map.size, 720 * 360);
    for (int i = 0; i < map.size; i++)
        assert_near(map.values[i], source.values[i / 1440 * 360 + i % 720 / 2] / 4, 0);
    CPLFree(map.values);
    CPLFree(source.values);
}

/* Each holds the whole of its counts on the globe. */
static const recipe whole_sources[] = {
    {GLOBAL_GRID(90), .crs = LONGLAT},
    {.width = 72, .height = 36, .geotransform = {0, 5, 0, -90, 0, 5}, .crs = LONGLAT},
    {.width = 60, .height = 31, .geotransform = {-183, 6, 0, 93, 0, -6}, .crs = LONGLAT},
    {.width = 50, .height = 40, .geotransform = {171.3, 0.4, 0, -8, 0, -0.3}, .crs = LONGLAT},
    {.width = 41,
     .height = 41,
     .geotransform = {-2.03e6, 1e5, 0, 2.07e6, 0, -1e5},
     .crs = "+proj=stere +lat_0=90 " SPHERE},
    {.width = 40,
     .height = 30,
     .geotransform = {-3e6, 1.4e5, 3e4, 2e6, 3e4, -1.4e5},
     .crs = "+proj=laea +lat_0=-70 +lon_0=100 " SPHERE},
};

static void any_source_keeps_its_total_on_any_world_map(void **state)
{
    (void)state;
    static const char *const targets[] = {"+proj=moll", "+proj=cea", "+proj=igh",  "mix:eckert3",
                                          "+proj=sinu", "+proj=eqc", "+proj=robin"};
    for (size_t round = 0; round < 3 * TW_COUNT(whole_sources); round++) {
        recipe source = whole_sources[round % TW_COUNT(whole_sources)];
        source.value = random_count;
        GDALClose(create_raster("in.tif", source));
        const char *target = targets[round % TW_COUNT(targets)];
        char arguments[200];
        snprintf(arguments, sizeof arguments,
                 "-t_srs \"%s +lon_0=%.1f " SPHERE "\" -ts %d 0 in.tif", target, uniform(-180, 180),
                 (int)exp(uniform(log(8), log(600))));
        check_total(arguments, total_of("in.tif", 0));
    }
}

static void an_antipode_keeps_its_count(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(72), .value = random_count}));
    check_total("-t_srs \"+proj=laea +lat_0=31 +lon_0=12 " SPHERE "\" -radius 180 -ts 300 0 in.tif",
                total_of("in.tif", 0));
}

/* The source's poles are then just beside the map's, and its meridians twist sharply there. */
static void a_change_of_datum_keeps_the_total(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(36), .value = random_count}));
    check_total("-t_srs \"+proj=longlat +ellps=intl +towgs84=-87,-98,-121\" -ts 100 50 in.tif",
                total_of("in.tif", 0));
}

static const tw_projection *shown;

/* Only in cells of 4° that are wholly in the domain. */
static double count_within_domain(tw_point centre, int band)
{
    for (int i = 0; i < 25; i++) {
        const div_t step = div(i, 5);
        const tw_point place = {centre.x + 1.1 * (step.rem - 2),
                                tw_clamp(centre.y + 1.1 * (step.quot - 2), -90, 90)};
        if (isnan(forward(shown, place).x))
            return 0;
    }
    return random_count(centre, band);
}

static void counts_within_a_rim_are_kept(void **state)
{
    (void)state;
    static const char *const targets[] = {"chamb:africa", "mattri:canada", "EPSG:3857",
                                          ("+proj=gnom +lat_0=50 " SPHERE)};
    for (size_t i = 0; i < TW_COUNT(targets); i++) {
        tw_projection *projection = open_projection("%s", targets[i]);
        shown = projection;
        GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(90), .value = count_within_domain}));
        check_total(CPLSPrintf("-t_srs \"%s\" -ts %d 0 in.tif", targets[i], i % 2 ? 300 : 30),
                    total_of("in.tif", 0));
        tw_projection_destroy(projection);
    }
}

/* Every point of a grid has its antipode, so any hemisphere holds half of it. */
static void a_rim_takes_its_share_of_the_cells_that_it_cuts(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(72), .crs = LONGLAT, .value = one}));
    check_total("-t_srs \"+proj=laea +lat_0=37 +lon_0=-161 " SPHERE
                "\" -radius 90 -ts 280 0 in.tif",
                72 * 36 / 2.0);
    check_total("-t_srs \"+proj=aeqd " SPHERE "\" -radius 90 -ts 9 0 in.tif", 72 * 36 / 2.0);
}

static void a_domain_within_one_cell_gets_its_share(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(36), .crs = LONGLAT, .value = one}));
    run_triwarp("-r sum -t_srs \"+proj=aeqd +lon_0=33.3 +lat_0=1.7 " SPHERE
                "\" -radius 0.5 -ts 20 0 in.tif out.tif");
    assert_near(total_of("out.tif", 0) / (TW_PI * 0.25 / cos(1.7 * TW_DEGREE) / 100), 1, 1e-4);
}

/* Square kilometres, for cells of 2°. */
static double cell_area(tw_point centre, int band)
{
    return band + 6371.0 * 6371 * 2 * TW_DEGREE *
                      (sin((centre.y + 1) * TW_DEGREE) - sin((centre.y - 1) * TW_DEGREE));
}

static void an_even_density_stays_even_on_an_equal_area_map(void **state)
{
    (void)state;
    static const char *const targets[] = {"+proj=laea +lat_0=80", "+proj=moll +lon_0=179"};
    GDALClose(
        create_raster("in.tif", (recipe){GLOBAL_GRID(180), .crs = LONGLAT, .value = cell_area}));
    for (int i = 0; i < 4; i++) {
        const int side = i < 2 ? 12 : 300;
        run_triwarp("-r sum -t_srs \"%s " SPHERE
                    "\" -te -3e6 -3e6 3e6 3e6 -ts %d %d in.tif out.tif",
                    targets[i % 2], side, side);
        const picture map = read_picture("out.tif");
        for (int n = 0; n < map.size; n++)
            assert_near(map.values[n] / (6000.0 * 6000 / map.size), 1, 0.01);
        CPLFree(map.values);
        assert_near(total_of("out.tif", 0) / (6000.0 * 6000), 1, MILLIONTH);
    }
}

static void parts_and_threads_agree_with_the_whole(void **state)
{
    (void)state;
    const char *job = "-r sum -t_srs \"+proj=hammer +lon_0=33 " SPHERE "\" -ts 600 300";
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(72), .value = random_count}));
    run_triwarp("%s -j 1 in.tif whole.tif", job);
    run_triwarp("%s -j 3 in.tif out.tif", job);
    assert_near(greatest_difference("whole.tif", "out.tif"), 0, 0);
    run_triwarp("%s -part 256 0 344 256 in.tif out.tif", job);
    const picture whole = read_picture("whole.tif"), part = read_picture("out.tif");
    for (int i = 0; i < part.size; i++)
        assert_near(part.values[i], whole.values[i / 344 * 600 + 256 + i % 344], 0);
    CPLFree(whole.values);
    CPLFree(part.values);
}

static void an_extent_holds_only_what_is_in_it(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(360), .crs = LONGLAT, .value = one}));
    check_total(CPLSPrintf("-t_srs \"+proj=cea " SPHERE "\" -te 0 0 %.17g %.17g -ts 17 7 in.tif",
                           EARTH * 40.5 * TW_DEGREE, EARTH * sin(60 * TW_DEGREE)),
                40.5 * 60);
}

static void sources_add_up_side_by_side_but_not_on_top(void **state)
{
    (void)state;
    recipe half = {.width = 30, .height = 40, .geotransform = {0, 1, 0, 20, 0, -1}, .value = one};
    GDALClose(create_raster("west.tif", half));
    half.geotransform[0] = 30;
    GDALClose(create_raster("east.tif", half));
    check_total("-t_srs chamb:africa -ts 23 0 west.tif east.tif", 2400);
    check_total("-t_srs EPSG:4326 -te 0 -20 60 20 -tr 10 10 west.tif east.tif west.tif", 2400);
}

static double with_gaps(tw_point centre, int band)
{
    return (band == 0 ? centre.x > 0 : centre.y > 30) ? -9999 : 3;
}

static void nodata_counts_for_nothing_in_its_own_band(void **state)
{
    (void)state;
    GDALDatasetH source =
        create_raster("in.tif", (recipe){GLOBAL_GRID(36), .bands = 2, .value = with_gaps});
    GDALSetRasterNoDataValue(GDALGetRasterBand(source, 1), -9999);
    GDALClose(source);
    run_triwarp("-r sum -t_srs EPSG:4326 -ts 2 1 in.tif out.tif");
    const picture map = read_picture("out.tif");
    assert_memory_equal(map.values, ((double[]){18 * 18 * 3, -9999, 18 * 12 * 3, 18 * 12 * 3}),
                        4 * sizeof(double));
    CPLFree(map.values);
}

static void whole_numbers_keep_their_total(void **state)
{
    (void)state;
    GDALClose(create_raster("in.tif", (recipe){GLOBAL_GRID(36), .type = GDT_Byte, .value = one}));
    check_total("-t_srs EPSG:6933 -ts 200 0 in.tif", 36 * 18);
    check_total("-t_srs EPSG:6933 -ts 1 1 in.tif", 36 * 18);
    check_total("-t_srs EPSG:6933 -ts 200 0 -ot Int32 in.tif", 36 * 18);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aligned_grids_give_exact_sums),
        cmocka_unit_test(any_source_keeps_its_total_on_any_world_map),
        cmocka_unit_test(an_antipode_keeps_its_count),
        cmocka_unit_test(a_change_of_datum_keeps_the_total),
        cmocka_unit_test(counts_within_a_rim_are_kept),
        cmocka_unit_test(a_rim_takes_its_share_of_the_cells_that_it_cuts),
        cmocka_unit_test(a_domain_within_one_cell_gets_its_share),
        cmocka_unit_test(an_even_density_stays_even_on_an_equal_area_map),
        cmocka_unit_test(parts_and_threads_agree_with_the_whole),
        cmocka_unit_test(an_extent_holds_only_what_is_in_it),
        cmocka_unit_test(sources_add_up_side_by_side_but_not_on_top),
        cmocka_unit_test(nodata_counts_for_nothing_in_its_own_band),
        cmocka_unit_test(whole_numbers_keep_their_total),
    };
    return RUN_TESTS(tests);
}
