/* Our resampling loops, against GDAL's warper on the same positions. */
#include "../pixels.h"

#include <cpl_string.h>

#include "projection/kernels/simd.h"

#define SPHERE "+R=6371000"

static const char *const resamplers[] = {"near",    "bilinear", "cubic", "cubicspline", "lanczos",
                                         "average", "rms",      "mode",  "max",         "min",
                                         "med",     "q1",       "q3"};

/* GDAL's mode goes through floats, and takes -1 for no answer, so the values avoid both faults. */
static const struct {
    GDALDataType type;
    double least, greatest;
} types[] = {{GDT_Byte, 1, 255},        {GDT_UInt16, 1, 65535},     {GDT_Int16, -32768, 32767},
             {GDT_UInt32, 1, 16000000}, {GDT_Int32, -8e6, 8000000}, {GDT_Float32, -1e3, 1e4},
             {GDT_Float64, -1e3, 1e4}};

typedef enum {
    NO_GAPS,
    NODATA,
    MASK,
    GAP_KINDS
} gap_kind;

static struct {
    double least, greatest, nodata;
    bool has_nodata;
} values;

static int pick(size_t count)
{
    return (int)uniform(0, (double)count);
}

/* One large hole, and a few scattered ones. */
static bool is_gap(tw_point centre)
{
    return hypot(centre.x - 20, centre.y - 45) < 6 || uniform(0, 1) < 0.03;
}

/* Few levels, so that a mode means something, with both ends of the range to overshoot. */
static double random_value(tw_point centre, int band)
{
    centre.x += 3 * band;
    if (values.has_nodata && is_gap(centre))
        return values.nodata;
    return rint(values.least + (values.greatest - values.least) * pick(6) / 5);
}

static void add_mask(GDALDatasetH dataset, recipe grid)
{
    assert_int_equal(GDALCreateDatasetMaskBand(dataset, GMF_PER_DATASET), CE_None);
    picture image = {.width = grid.width};
    memcpy(image.geotransform, grid.geotransform, sizeof image.geotransform);
    uint8_t *mask = CPLMalloc((size_t)grid.width * (size_t)grid.height);
    for (int i = 0; i < grid.width * grid.height; i++)
        mask[i] = is_gap(pixel_centre(&image, i)) ? 0 : 255;
    assert_int_equal(GDALRasterIO(GDALGetMaskBand(GDALGetRasterBand(dataset, 1)), GF_Write, 0, 0,
                                  grid.width, grid.height, mask, grid.width, grid.height, GDT_Byte,
                                  0, 0),
                     CE_None);
    CPLFree(mask);
}

static void make_source(size_t type, gap_kind gaps, bool global)
{
    recipe grid =
        global ? (recipe){GLOBAL_GRID(120)}
               : (recipe){.width = 90, .height = 70, .geotransform = {0, 0.5, 0, 62, 0, -0.5}};
    grid.bands = 1 + pick(3);
    grid.type = types[type].type;
    grid.crs = "+proj=longlat " SPHERE;
    grid.value = random_value;
    values.least = types[type].least;
    values.greatest = types[type].greatest;
    values.has_nodata = gaps == NODATA;
    values.nodata = GDALDataTypeIsFloating(grid.type) && pick(2) ? NAN : 0;
    VSIUnlink("in.tif.msk");
    GDALDatasetH dataset = create_raster("in.tif", grid);
    if (gaps == NODATA)
        GDALSetRasterNoDataValue(GDALGetRasterBand(dataset, 1), values.nodata);
    if (gaps == MASK)
        add_mask(dataset, grid);
    GDALClose(dataset);
}

/* GDAL does not divide by weights that add up to within 1e-5 of one, so a few of its values are
 * that far off. Beside a gap, weights of both signs may nearly cancel. That throws the value far
 * out of the range, and magnifies rounding by the square of how far. */
static void check_agreement(const char *job, double tolerance)
{
    const picture ours = read_picture("ours.tif"), gdal = read_picture("gdal.tif");
    assert_true(ours.size == gdal.size && ours.bands == gdal.bands);
    int painted = 0, undivided = 0;
    for (int i = 0; i < (ours.bands + 1) * ours.size; i++) {
        const double a = ours.values[i], b = gdal.values[i];
        painted += i < ours.size && is_valid(&ours, i);
        if (a == b || (isnan(a) && isnan(b)))
            continue;
        const double excess = fmax(1, fabs(b) / (values.greatest - values.least));
        if (i >= (ours.bands - 1) * ours.size || tolerance == 0 ||
            !(fabs(a - b) <= tolerance * excess * excess + 1e-5 * fabs(b)))
            fail_msg("%s: number %d is %.9g, but GDAL has %.9g", job, i, a, b);
        undivided += fabs(a - b) > tolerance;
    }
    assert_true(painted > ours.size / 10);
    assert_true(undivided <= painted / 20);
    CPLFree(ours.values);
    CPLFree(gdal.values);
}

/* A count for integers, and some roundings of the whole range for the rest. */
static double tolerance_for(size_t type, const char *resampler)
{
    if (!tw_words_contain("bilinear cubic cubicspline lanczos average rms", resampler))
        return 0;
    if (!GDALDataTypeIsFloating(types[type].type))
        return 1;
    return (types[type].type == GDT_Float32 ? 2e-6 : 1e-9) *
           (types[type].greatest - types[type].least);
}

static void every_loop_agrees_with_gdal(void **state)
{
    (void)state;
    static const char *const paths[] = {"baseline", "avx2", "avx512"};
    for (size_t round = 0; round < TW_COUNT(resamplers) * TW_COUNT(types); round++) {
        const char *resampler = resamplers[round % TW_COUNT(resamplers)];
        const size_t type = round % TW_COUNT(types);
        const bool global = pick(4) == 0;
        make_source(type, (gap_kind)pick(GAP_KINDS), global);
        char job[300];
        snprintf(job, sizeof job,
                 "-t_srs \"+proj=laea +lat_0=%.2f +lon_0=%.2f " SPHERE
                 "\" -r %s -ts %d 0 -dstalpha",
                 uniform(20, 90), uniform(-20, 60), resampler,
                 round % 2 ? 12 + pick(50) : 100 + pick(50));
        run_triwarp("%s -wo USE_GENERAL_CASE=YES in.tif gdal.tif", job);
        setenv("TRIWARP_SIMD", paths[pick(TW_COUNT(paths))], 1);
        if (!tw_simd_select(NULL))
            unsetenv("TRIWARP_SIMD");
        run_triwarp("%s in.tif ours.tif", job);
        unsetenv("TRIWARP_SIMD");
        check_agreement(CPLSPrintf("round %zu, %s", round, job), tolerance_for(type, resampler));
    }
}

static double level(tw_point centre, int band)
{
    return centre.x < 0 ? -9999 : 1234.56 + band;
}

static void level_ground_stays_exactly_level(void **state)
{
    (void)state;
    GDALDatasetH source = create_raster("in.tif", (recipe){GLOBAL_GRID(120), .value = level});
    GDALSetRasterNoDataValue(GDALGetRasterBand(source, 1), -9999);
    GDALClose(source);
    for (int i = 1; i <= 4; i++) {
        run_triwarp("-t_srs chamb:africa -extent triangle -r %s -ts %d 0 in.tif out.tif",
                    resamplers[i], i % 2 ? 15 : 90);
        const picture map = read_picture("out.tif");
        for (int n = 0; n < map.size; n++)
            assert_near(map.values[n], is_valid(&map, n) ? 1234.56F : -9999, 0);
        CPLFree(map.values);
    }
}

static void wide_integers_are_chosen_exactly(void **state)
{
    (void)state;
    static const struct {
        const char *resampler;
        int64_t above;
    } cases[] = {{"near", 7}, {"mode", 1}, {"min", -1}, {"max", 9},
                 {"med", 3},  {"q1", 1},   {"q3", 7}};
    const int64_t base = INT64_C(1) << 60;
    int64_t cells[9] = {9, 1, -1, 8, 7, 1, 3, 2, 5};
    for (int i = 0; i < 9; i++)
        cells[i] += base;
    GDALDatasetH source =
        create_raster("in.tif", (recipe){3, 3, .type = GDT_Int64,
                                         .geotransform = {0, 1, 0, 3, 0, -1}, .value = level});
    assert_int_equal(
        GDALDatasetRasterIO(source, GF_Write, 0, 0, 3, 3, cells, 3, 3, GDT_Int64, 1, NULL, 0, 0, 0),
        CE_None);
    GDALClose(source);
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        run_triwarp("-t_srs EPSG:4326 -te 0 0 3 3 -ts 1 1 -r %s in.tif out.tif",
                    cases[i].resampler);
        GDALDatasetH map = GDALOpen("out.tif", GA_ReadOnly);
        int64_t value = 0;
        assert_int_equal(GDALDatasetRasterIO(map, GF_Read, 0, 0, 1, 1, &value, 1, 1, GDT_Int64, 1,
                                             NULL, 0, 0, 0),
                         CE_None);
        assert_int_equal(value - base, cases[i].above);
        GDALClose(map);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_loop_agrees_with_gdal),
        cmocka_unit_test(level_ground_stays_exactly_level),
        cmocka_unit_test(wide_integers_are_chosen_exactly),
    };
    return RUN_TESTS(tests);
}
