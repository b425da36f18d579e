/* Random jobs through triwarp and through gdalwarp. docs/gdal.md lists where the two may differ. */
#include "pixels.h"

#include <cpl_string.h>
#include <gdal_utils.h>
#include <ogr_api.h>

enum {
    JOBS = 80,
    WIDTH = 48,
    HEIGHT = 36
};

/* Each is near 9°E 50°N, and its pixels are about a kilometre wide. */
static const struct {
    const char *crs;
    double left, top, step;
} planes[] = {{"EPSG:4326", 9, 50.5, 0.0125},
              {"EPSG:32632", 500000, 5594000, 1000},
              {"EPSG:3035", 4250000, 3043000, 750}};

typedef struct {
    size_t plane;
    int source_count, bands;
    bool has_nodata, is_square, reprojects;
    bool is_regridded; /* the pixels of the map are not those of the sources */
    bool blends;
    tw_text options;
    const char *extension;
} job;

static bool chance(double probability)
{
    return uniform(0, 1) < probability;
}

static size_t pick(size_t count)
{
    return (size_t)uniform(0, (double)count - 1e-9);
}

#define PICK(...) ((const char *[]){__VA_ARGS__})[pick(TW_COUNT(((const char *[]){__VA_ARGS__})))]

static double noise(tw_point centre, int band)
{
    (void)centre;
    (void)band;
    return floor(uniform(20, 200));
}

static void make_source(const job *self, int number, GDALDataType type)
{
    const double step = planes[self->plane].step;
    const recipe wanted = {.width = WIDTH,
                           .height = HEIGHT,
                           .bands = self->bands,
                           .type = type,
                           .geotransform = {planes[self->plane].left + 30 * number * step, step, 0,
                                            planes[self->plane].top - 8 * number * step, 0,
                                            self->is_square ? -step : -1.37 * step},
                           .crs = planes[self->plane].crs,
                           .value = noise};
    GDALDatasetH dataset = create_raster(number ? "b.tif" : "a.tif", wanted);
    GDALSetMetadataItem(dataset, "SHARED", "yes", NULL);
    GDALSetMetadataItem(dataset, "YEAR", number ? "2001" : "1999", NULL);
    for (int i = 1; i <= self->bands; i++) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, i);
        GDALSetDescription(band, CPLSPrintf("band %d", i));
        GDALSetMetadataItem(band, "SENSOR", number ? "B" : "A", NULL);
        if (!self->has_nodata)
            continue;
        GDALSetRasterNoDataValue(band, 5);
        assert_int_equal(
            GDALRasterIO(band, GF_Write, 10, 12, 7, 5, &(double){5}, 1, 1, GDT_Float64, 0, 0),
            CE_None);
    }
    GDALClose(dataset);
}

static tw_point place_of(const job *self, double column, double row)
{
    const double step = planes[self->plane].step;
    return (tw_point){planes[self->plane].left + column * step,
                      planes[self->plane].top - row * step};
}

/* Two triangles, named "one" and "two". */
static void add_cutline(job *self)
{
    VSIUnlink("cut.fgb");
    GDALDatasetH file =
        GDALCreate(GDALGetDriverByName("FlatGeobuf"), "cut.fgb", 0, 0, 0, GDT_Unknown, NULL);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetFromUserInput(crs, planes[self->plane].crs);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    OGRLayerH layer = GDALDatasetCreateLayer(file, "cut", crs, wkbPolygon, NULL);
    OGRFieldDefnH field = OGR_Fld_Create("name", OFTString);
    OGR_L_CreateField(layer, field, FALSE);
    for (int i = 0; i < 2; i++) {
        const double left = 23.0 * i;
        const tw_point a = place_of(self, left + uniform(1, 6), uniform(1, 9));
        const tw_point b = place_of(self, left + uniform(15, 22), uniform(5, 15));
        const tw_point c = place_of(self, left + uniform(5, 15), uniform(22, 34));
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGR_F_SetFieldString(feature, 0, i ? "two" : "one");
        OGR_F_SetGeometryDirectly(
            feature, from_wkt(CPLSPrintf("POLYGON((%.6f %.6f,%.6f %.6f,%.6f %.6f,%.6f %.6f))", a.x,
                                         a.y, b.x, b.y, c.x, c.y, a.x, a.y)));
        assert_int_equal(OGR_L_CreateFeature(layer, feature), OGRERR_NONE);
        OGR_F_Destroy(feature);
    }
    OGR_Fld_Destroy(field);
    OSRRelease(crs);
    GDALClose(file);
    tw_text_add(&self->options, " -cutline cut.fgb %s %s",
                PICK("", "-cl cut", "-cwhere \"name = 'two'\"",
                     "-csql \"SELECT * FROM cut WHERE name = 'one'\""),
                PICK("", "-crop_to_cutline", "-crop_to_cutline -wo CUTLINE_ALL_TOUCHED=TRUE"));
}

static void add_box(job *self, size_t plane, double margin)
{
    const job in = {.plane = plane};
    const tw_point low = place_of(&in, uniform(-margin, 8), HEIGHT - uniform(-margin, 8));
    const tw_point high = place_of(&in, WIDTH - uniform(-margin, 8), uniform(-margin, 8));
    tw_text_add(&self->options, " -te %.6f %.6f %.6f %.6f", low.x, low.y, high.x, high.y);
}

static void add_grid(job *self)
{
    const size_t plane = self->reprojects ? (self->plane + 1 + pick(2)) % 3 : self->plane;
    if (self->reprojects)
        tw_text_add(&self->options, " -t_srs %s -et 0", planes[plane].crs);
    if (self->reprojects || chance(0.5))
        add_box(self, plane, 4);
    /* When they shrink, the two give a smooth kernel different widths. */
    self->blends = chance(0.4);
    const double scale = self->blends ? uniform(0.3, 0.4) : uniform(0.5, 2.5);
    if (self->blends)
        tw_text_add(&self->options, " -r %s", PICK("bilinear", "cubic", "cubicspline", "lanczos"));
    if (chance(0.5))
        tw_text_add(&self->options, " -tr %.6f %.6f %s", planes[plane].step * scale,
                    planes[plane].step * scale * 1.1, PICK("", "-tap"));
    else if (self->reprojects || self->blends || chance(0.6))
        tw_text_add(&self->options, " -ts %d %d", (int)(WIDTH * self->source_count / scale) | 1,
                    chance(0.5) ? 0 : (int)(1.5 * HEIGHT / scale) | 1);
}

static void add_values(job *self)
{
    const bool alpha = chance(0.2) && !self->has_nodata && !self->blends;
    const char *format = alpha ? "GTiff" : PICK("GTiff", "GTiff", "COG", "ENVI", "HFA");
    /* gdalwarp drops the metadata, and may ignore -dstnodata, when it makes a COG of a mosaic. */
    if (self->source_count > 1 && EQUAL(format, "COG"))
        format = "GTiff";
    char name[8];
    CPLStrlcpy(name, format, sizeof name);
    self->extension = EQUAL(name, "HFA") ? "img" : EQUAL(name, "ENVI") ? "dat" : "tif";
    tw_text_add(&self->options, " -of %s %s", name, alpha ? "-dstalpha" : "");
    /* Without a mask to do it, triwarp would add a band or a value to mark empty pixels. */
    if (!alpha && (!EQUAL(format, "GTiff") || chance(0.3)))
        tw_text_add(&self->options, " -dstnodata %s", PICK("0", "255"));
    if (chance(0.3))
        tw_text_add(&self->options, " -ot %s", PICK("Byte", "Int16", "UInt32", "Float64"));
    tw_text_add(&self->options, " %s %s", PICK("", "", "-wt Float64", "-setci", "-multi -wm 20"),
                PICK("", "", "-nomd", "-cvmd mixed", "-cvmd \"\""));
    if (EQUAL(format, "GTiff"))
        tw_text_add(&self->options, " %s", PICK("", "-co COMPRESS=LZW", "-co TILED=NO"));
}

static job random_job(void)
{
    job self = {.plane = pick(3),
                .source_count = chance(0.3) ? 2 : 1,
                .bands = 1 + (int)pick(3),
                .has_nodata = chance(0.4),
                .reprojects = chance(0.3)};
    self.is_regridded = self.reprojects || chance(0.5);
    self.is_square = !self.is_regridded || chance(0.7);
    const GDALDataType type = GDALGetDataTypeByName(
        PICK("Byte", "Int16", "UInt16", "Int32", "UInt32", "Float32", "Float64"));
    for (int i = 0; i < self.source_count; i++)
        make_source(&self, i, type);
    if (self.is_regridded)
        add_grid(&self);
    else if (chance(0.7))
        add_cutline(&self);
    add_values(&self);
    return self;
}

static void run_gdalwarp(const job *self, const char *destination)
{
    char **words = CSLTokenizeString2(self->options.chars, " ", CSLT_HONOURSTRINGS);
    /* GDAL's tokenizer drops an empty word. */
    const int blank =
        strstr(self->options.chars, "-cvmd \"\"") ? CSLFindString(words, "-cvmd") : -1;
    if (blank >= 0)
        words = CSLInsertString(words, blank + 1, "");
    words = CSLAddString(words, "-q");
    GDALWarpAppOptions *options = GDALWarpAppOptionsNew(words, NULL);
    GDALDatasetH sources[2] = {GDALOpen("a.tif", GA_ReadOnly),
                               self->source_count > 1 ? GDALOpen("b.tif", GA_ReadOnly) : NULL};
    GDALDatasetH result = GDALWarp(destination, NULL, self->source_count, sources, options, NULL);
    assert_non_null(result);
    GDALClose(result);
    for (int i = 0; i < self->source_count; i++)
        GDALClose(sources[i]);
    GDALWarpAppOptionsFree(options);
    CSLDestroy(words);
}

static void add_items(tw_text *text, GDALMajorObjectH object)
{
    static const char *const keys[] = {"SHARED", "YEAR", "SENSOR"};
    for (size_t i = 0; i < TW_COUNT(keys); i++) {
        const char *value = GDALGetMetadataItem(object, keys[i], NULL);
        /* For -cvmd "", gdalwarp leaves an empty item in formats that can hold one. */
        tw_text_add(text, " %s=%s", keys[i], value ? value : "");
    }
}

static char *describe(const char *path)
{
    GDALDatasetH dataset = GDALOpen(path, GA_ReadOnly);
    char *crs = NULL;
    OSRExportToProj4(GDALGetSpatialRef(dataset), &crs);
    tw_text text = {0};
    tw_text_add(&text, "%d by %d, %s,", GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset),
                crs);
    add_items(&text, dataset);
    for (int i = 1; i <= GDALGetRasterCount(dataset); i++) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, i);
        int has_nodata = FALSE;
        const double nodata = GDALGetRasterNoDataValue(band, &has_nodata);
        /* gdalwarp describes no band if it has added one. */
        const bool is_described = GDALGetMaskFlags(GDALGetRasterBand(dataset, 1)) == GMF_NODATA;
        tw_text_add(&text, "; %s, nodata %g, '%s'",
                    GDALGetDataTypeName(GDALGetRasterDataType(band)), has_nodata ? nodata : NAN,
                    is_described ? GDALGetDescription(band) : "");
        if (is_described)
            add_items(&text, band);
    }
    CPLFree(crs);
    GDALClose(dataset);
    return text.chars;
}

/* NULL if they agree. */
static const char *compare(const job *self, const char *our_path, const char *their_path)
{
    char *ours = describe(our_path), *theirs = describe(their_path);
    const char *fault = strcmp(ours, theirs) ? CPLSPrintf("%s\nis not\n%s", ours, theirs) : NULL;
    CPLFree(ours);
    CPLFree(theirs);
    const picture a = read_picture(our_path), b = read_picture(their_path);
    for (int i = 0; !fault && i < 6; i++)
        if (fabs(a.geotransform[i] - b.geotransform[i]) > 1e-8 * a.geotransform[1])
            fault = CPLSPrintf("geotransform %d is %.15g, not %.15g", i, a.geotransform[i],
                               b.geotransform[i]);
    /* A blend that ends in .5 may round either way. */
    for (int i = 0; !fault && i < a.bands * a.size; i++)
        if (!(fabs(a.values[i] - b.values[i]) <= (self->blends ? 1 : 0)))
            fault = CPLSPrintf("band %d, row %d, column %d is %g, not %g", i / a.size + 1,
                               i % a.size / a.width, i % a.width, a.values[i], b.values[i]);
    CPLFree(a.values);
    CPLFree(b.values);
    return fault;
}

static void random_jobs_give_what_gdalwarp_gives(void **state)
{
    (void)state;
    int faults = 0;
    for (int number = 0; number < JOBS; number++) {
        const job self = random_job();
        char *ours = tw_format("ours%d.%s", number, self.extension);
        char *theirs = tw_format("theirs%d.%s", number, self.extension);
        const char *sources = self.source_count > 1 ? "a.tif b.tif" : "a.tif";
        run_triwarp("%s %s %s", self.options.chars, sources, ours);
        run_gdalwarp(&self, theirs);
        const char *fault = compare(&self, ours, theirs);
        if (fault)
            print_error("job %d:%s %s\n%s\n", number, self.options.chars, sources, fault);
        faults += fault != NULL;
        CPLFree(ours);
        CPLFree(theirs);
        CPLFree(self.options.chars);
    }
    assert_int_equal(faults, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_jobs_give_what_gdalwarp_gives)};
    return RUN_TESTS(tests);
}
