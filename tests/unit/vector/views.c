/* Vector views and whole jobs, through the C API alone. */
#include "support.h"

#include <cpl_string.h>
#include <gdal_alg.h>

#include "text/words.h"

static tw_options *options_of(const char *line)
{
    char **words = NULL;
    tw_error error;
    assert_true(tw_words_split(line, &words, &error));
    tw_options *options = tw_options_create((const char *const *)words, &error);
    CSLDestroy(words);
    if (!options)
        fail_msg("%s: %s", line, error.message);
    return options;
}

static GDALDatasetH open_vectors(const char *path)
{
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    assert_non_null(dataset);
    return dataset;
}

static GDALDatasetH open_view(GDALDatasetH source, const char *line)
{
    tw_options *options = options_of(line);
    tw_error error;
    GDALDatasetH view = tw_view_open(1, &source, options, &error);
    tw_options_destroy(options);
    if (!view)
        fail_msg("%s: %s", line, error.message);
    return view;
}

/* A line for each feature that the layer gives from where it is. */
static char **read_rest(OGRLayerH layer)
{
    char **lines = NULL;
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        OGREnvelope box;
        OGR_G_GetEnvelope(geometry, &box);
        lines = CSLAddString(
            lines, CPLSPrintf("%s %.17g %.17g %d",
                              OGR_F_GetFieldAsString(feature, OGR_F_GetFieldIndex(feature, "name")),
                              box.MinX, box.MaxY, OGR_G_WkbSize(geometry)));
        OGR_F_Destroy(feature);
    }
    return lines;
}

/* Returns how many. */
static int assert_same_features(OGRLayerH found, OGRLayerH expected)
{
    char **a = read_rest(found), **b = read_rest(expected);
    const int count = CSLCount(b);
    assert_int_equal(CSLCount(a), count);
    for (int i = 0; i < count; i++)
        assert_string_equal(a[i], b[i]);
    CSLDestroy(a);
    CSLDestroy(b);
    return count;
}

/* The filters of FlatGeobuf's driver, on the written file, say what the view's must give. */
static void filters_choose_what_they_choose_in_the_written_file(void **state)
{
    (void)state;
    static const char *const jobs[] = {"-t_srs chamb:africa",
                                       "-t_srs \"+proj=laea +lat_0=-90\" -j 3",
                                       "-t_srs \"+proj=moll +lon_0=170\" -where \"pop_est > 1e6\""};
    static const char *const filters[] = {
        NULL, "continent = 'Asia'", "name LIKE 'S%' OR pop_est < 3e6", "OGR_GEOM_AREA > 1e12"};
    int total = 0;
    for (size_t i = 0; i < TW_COUNT(jobs); i++) {
        run_triwarp("%s \"%s\" out.fgb", jobs[i], SAMPLE("ne_110m_countries.shp"));
        GDALDatasetH file = open_vectors("out.fgb"),
                     source = open_vectors(SAMPLE("ne_110m_countries.shp"));
        GDALDatasetH view = open_view(source, jobs[i]);
        OGRLayerH layers[] = {GDALDatasetGetLayer(view, 0), GDALDatasetGetLayer(file, 0)};
        for (size_t round = 0; round < 24; round++) {
            const double size = pow(10, uniform(5, 7));
            const tw_point corner = {round < 4 ? -size / 2 : uniform(-9e6, 6e6),
                                     round < 4 ? -size / 2 : uniform(-8e6, 5e6)};
            for (size_t k = 0; k < 2; k++) {
                assert_int_equal(OGR_L_SetAttributeFilter(layers[k], filters[round % 4]),
                                 OGRERR_NONE);
                if (round % 7 == 6)
                    OGR_L_SetSpatialFilter(layers[k], NULL);
                else
                    OGR_L_SetSpatialFilterRect(layers[k], corner.x, corner.y, corner.x + size,
                                               corner.y + size);
                OGR_L_ResetReading(layers[k]);
            }
            const int count = assert_same_features(layers[0], layers[1]);
            assert_int_equal(OGR_L_GetFeatureCount(layers[0], TRUE), count);
            total += count;
        }
        OGREnvelope ours, theirs;
        assert_int_equal(OGR_L_GetExtent(layers[0], &ours, TRUE), OGRERR_NONE);
        assert_int_equal(OGR_L_GetExtent(layers[1], &theirs, TRUE), OGRERR_NONE);
        assert_memory_equal(&ours, &theirs, sizeof ours);
        GDALClose(view);
        GDALClose(source);
        GDALClose(file);
    }
    assert_true(total > 500);
}

static void reading_goes_on_after_a_fetch_or_a_count_and_starts_again_after_a_rewind(void **state)
{
    (void)state;
    /* GeoJSON's driver loses its place in a fetch, and the Shapefile's does not. */
    run_triwarp("\"%s\" cities.geojson", SAMPLE("ne_110m_cities.shp"));
    const char *const paths[] = {"cities.geojson", SAMPLE("ne_110m_cities.shp")};
    for (size_t i = 0; i < TW_COUNT(paths); i++) {
        GDALDatasetH source = open_vectors(paths[i]);
        GDALDatasetH view = open_view(source, "-t_srs EPSG:3857 -j 2 -where \"name <> 'Vaduz'\"");
        OGRLayerH layer = GDALDatasetGetLayer(view, 0);
        int count = 0;
        for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL; count++) {
            if (count % 40 == 0) {
                OGRFeatureH again = OGR_L_GetFeature(layer, OGR_F_GetFID(feature));
                assert_true(again && OGR_F_Equal(feature, again));
                assert_int_equal(OGR_L_GetFeatureCount(layer, TRUE), 242);
                OGR_F_Destroy(again);
            }
            /* Vaduz is the third of the source. */
            assert_int_equal(OGR_F_GetFID(feature), count < 2 ? count : count + 1);
            OGR_F_Destroy(feature);
        }
        assert_int_equal(count, 242);
        assert_null(OGR_L_GetFeature(layer, 2));
        assert_null(OGR_L_GetFeature(layer, 9999));
        OGR_L_ResetReading(layer);
        OGRFeatureH first = OGR_L_GetNextFeature(layer);
        assert_int_equal(OGR_F_GetFID(first), 0);
        GDALClose(view);
        assert_string_equal(OGR_F_GetFieldAsString(first, 0), "Vatican City");
        OGR_F_Destroy(first);
        assert_int_equal(OGR_L_GetFeatureCount(GDALDatasetGetLayer(source, 0), TRUE), 243);
        GDALClose(source);
    }
}

static int message_count;

static void CPL_STDCALL count_message(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)level, (void)number, (void)message;
    message_count++;
}

static int stop_halfway(double fraction, const char *message, void *user)
{
    (void)message, (void)user;
    return fraction < 0.5;
}

static void a_job_reports_and_leaves_gdal_as_it_was(void **state)
{
    (void)state;
    FILE *file = fopen("plain.csv", "w");
    fputs("lon,lat,a_rather_long_name\n20,5,near\n-160,-5,far\nn/a,n/a,bad\n", file);
    fclose(file);
    CPLSetThreadLocalConfigOption("SHAPE_REWIND_ON_WRITE", "YES");
    CPLErrorHandler before = CPLSetErrorHandler(count_message);
    tw_options *options = options_of("-t_srs mattri:africa -skipfailures -j 2 --config MINE 1");
    tw_report *report = tw_report_create();
    tw_options_set_report(options, report);
    const char *const sources[] = {"plain.csv", NULL};
    tw_error error;
    assert_int_equal(tw_warp_files("places.shp", sources, options, NULL, NULL, &error), TW_OK);
    assert_int_equal(tw_warp_files("places.shp", sources, options, NULL, NULL, &error),
                     TW_ERROR_OUTPUT);
    assert_non_null(strstr(error.message, "-overwrite"));
    assert_int_equal(tw_warp_files("stopped.shp", sources, options, stop_halfway, NULL, NULL),
                     TW_ERROR_CANCELLED);
    CPLSetErrorHandler(before);

    assert_int_equal(message_count, 0);
    assert_null(fopen("stopped.shp", "r"));
    assert_null(CPLGetConfigOption("MINE", NULL));
    assert_string_equal(CPLGetConfigOption("SHAPE_REWIND_ON_WRITE", ""), "YES");
    CPLSetThreadLocalConfigOption("SHAPE_REWIND_ON_WRITE", NULL);
    assert_int_equal(tw_report_count(report, "written"), 1);
    assert_int_equal(tw_report_count(report, "outside"), 1);
    assert_int_equal(tw_report_count(report, "skipped"), 1);
    assert_int_equal(tw_report_count(report, "colour"), -1);
    assert_true(STARTS_WITH(tw_report_projection(report), "+proj=mattri "));
    assert_non_null(strstr(tw_report_warning(report, 0), "line 4"));
    assert_non_null(strstr(tw_report_warning(report, 1), "no CRS"));
    assert_non_null(strstr(tw_report_warning(report, 2), "a_rather_l"));
    assert_null(tw_report_warning(report, 3));
    tw_options_destroy(options);
    tw_report_destroy(report);
}

static void a_raster_in_memory_is_viewed_and_written_alike(void **state)
{
    (void)state;
    GDALDatasetH file = GDALOpen(SAMPLE("ne2_relief.tif"), GA_ReadOnly);
    GDALDatasetH source =
        GDALCreateCopy(GDALGetDriverByName("MEM"), "", file, FALSE, NULL, NULL, NULL);
    const char *line = "-t_srs chamb:europe -r cubic -ts 300 0";
    tw_options *options = options_of(line);
    assert_int_equal(tw_warp("memory.tif", 1, &source, options, NULL, NULL, NULL), TW_OK);
    run_triwarp("%s \"%s\" file.tif", line, SAMPLE("ne2_relief.tif"));
    GDALDatasetH results[] = {GDALOpen("file.tif", GA_ReadOnly),
                              GDALOpen("memory.tif", GA_ReadOnly), open_view(source, line)};
    const int expected = GDALChecksumImage(GDALGetRasterBand(results[0], 2), 20, 30, 260, 200);
    for (size_t i = 0; i < TW_COUNT(results); i++) {
        assert_int_equal(GDALChecksumImage(GDALGetRasterBand(results[i], 2), 20, 30, 260, 200),
                         expected);
        GDALClose(results[i]);
    }
    tw_options_destroy(options);
    GDALClose(source);
    GDALClose(file);
}

static void wrong_calls_say_what_is_wrong(void **state)
{
    (void)state;
    static const struct {
        const char *words[5], *part;
    } cases[] = {
        {{"-t_sr", "x"}, "did you mean -t_srs"},    {{"in.shp"}, "belongs to no option"},
        {{"-te", "1", "2"}, "needs XMIN"},          {{"-r", "cubik"}, "cubic"},
        {{"-mapFieldType", "Bogus=Real"}, "Bogus"}, {{"-cblend", "3"}, "does not support"}};
    tw_error error;
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        assert_null(tw_options_create(cases[i].words, &error));
        assert_int_equal(error.status, TW_ERROR_ARGUMENT);
        assert_non_null(strstr(error.message, cases[i].part));
    }
    GDALDatasetH sources[] = {open_vectors(SAMPLE("ne_110m_land.shp")), NULL};
    assert_null(tw_view_open(2, sources, NULL, &error));
    assert_int_equal(tw_warp("x.gpkg", 0, sources, NULL, NULL, NULL, &error), TW_ERROR_ARGUMENT);
    tw_options *options = options_of("-lco FID=id");
    assert_null(tw_view_open(1, sources, options, &error));
    assert_non_null(strstr(error.message, "-lco"));
    tw_options_destroy(options);
    GDALClose(sources[0]);
}

static double projected_area(const char *definition, const char *wkt, double tolerance)
{
    tw_projection *projection = open_projection("%s", definition);
    OGRGeometryH geometry = from_wkt(wkt);
    OGRGeometryH image = tw_project_geometry(projection, geometry, tolerance, NULL);
    assert_true(image && OGR_G_IsValid(image));
    const double area = OGR_G_Area(image);
    OGR_G_DestroyGeometry(image);
    OGR_G_DestroyGeometry(geometry);
    tw_projection_destroy(projection);
    return area;
}

static void one_geometry_is_projected(void **state)
{
    (void)state;
    const double box = 20 * TW_DEGREE * sin(20 * TW_DEGREE);
    assert_near(projected_area("+proj=laea +R=1", box_wkt(0, 0, 20, 20), 0), box, 2e-6);
    assert_near(projected_area("+proj=laea +R=1", box_wkt(0, 0, 20, 20), 1e-9), box, 2e-9);
    assert_near(projected_area("+proj=moll +R=2 +lon_0=-170", box_wkt(0, 0, 20, 20), 0), 4 * box,
                1e-5);
    assert_near(projected_area("+proj=ortho +R=1 +lon_0=180", box_wkt(0, 0, 20, 20), 0), 0, 0);
}

static OGRGeometryH add_geometry(OGRLayerH layer, const char *wkt)
{
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
    OGRGeometryH geometry = from_wkt(wkt);
    OGR_F_SetGeometry(feature, geometry);
    assert_int_equal(OGR_L_CreateFeature(layer, feature), OGRERR_NONE);
    OGR_F_Destroy(feature);
    return geometry;
}

static GDALDatasetH empty_source(void)
{
    GDALDatasetH source = GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    GDALDatasetCreateLayer(source, "things", crs, wkbUnknown, NULL);
    OSRRelease(crs);
    return source;
}

/* Points go in batches, and small polygons keep their memory. Each must still get its own image. */
static void small_features_of_all_kinds_land_where_proj_puts_them(void **state)
{
    (void)state;
    enum {
        COUNT = 900
    };
    static const char ortho[] = "+proj=ortho +R=6371000";
    GDALDatasetH source = empty_source();
    OGRGeometryH given[COUNT];
    int visible = 0;
    for (int i = 0; i < COUNT; i++) {
        const double x = uniform(-80, 80) + (i % 7 == 0 ? 180 : 0), y = uniform(-80, 80);
        const char *kinds[] = {CPLSPrintf("POINT(%.9f %.9f)", x, y),
                               CPLSPrintf("POINT ZM(%.9f %.9f %d 5)", x, y, i),
                               box_wkt(x, y, x + 0.01, y + 0.01)};
        given[i] = add_geometry(GDALDatasetGetLayer(source, 0), kinds[i % 3]);
        visible += i % 7 != 0;
    }
    GDALDatasetH view = open_view(source, CPLSPrintf("-t_srs \"%s\"", ortho));
    OGRLayerH layer = GDALDatasetGetLayer(view, 0);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL; visible--) {
        OGRGeometryH from = given[OGR_F_GetFID(feature)], to = OGR_F_GetGeometryRef(feature);
        assert_int_equal(OGR_G_GetGeometryType(to), OGR_G_GetGeometryType(from));
        if (OGR_G_GetDimension(from) == 2) {
            from = OGR_G_GetGeometryRef(from, 0);
            to = OGR_G_GetGeometryRef(to, 0);
        }
        assert_int_equal(OGR_G_GetPointCount(to), OGR_G_GetPointCount(from));
        const tw_point image =
            proj_forward(ortho, (tw_point){OGR_G_GetX(from, 0), OGR_G_GetY(from, 0)});
        assert_near(hypot(OGR_G_GetX(to, 0) - image.x, OGR_G_GetY(to, 0) - image.y), 0, 1e-6);
        assert_near(OGR_G_GetZ(to, 0), OGR_G_GetZ(from, 0), 0);
        assert_near(OGR_G_GetM(to, 0), OGR_G_GetM(from, 0), 0);
        OGR_F_Destroy(feature);
    }
    assert_int_equal(visible, 0);
    for (int i = 0; i < COUNT; i++)
        OGR_G_DestroyGeometry(given[i]);
    GDALClose(view);
    GDALClose(source);
}

static void a_destination_may_be_in_memory(void **state)
{
    (void)state;
    static const char *const names[] = {"/vsimem/top.gpkg", "/vsimem/top.shp", "/vsimem/in/a.fgb"};
    tw_options *options = options_of("-t_srs EPSG:3857");
    const char *sources[] = {SAMPLE("ne_110m_cities.shp"), NULL};
    for (size_t i = 0; i < TW_COUNT(names); i++) {
        assert_int_equal(tw_warp_files(names[i], sources, options, NULL, NULL, NULL), TW_OK);
        assert_int_not_equal(tw_warp_files(names[i], sources, options, NULL, NULL, NULL), TW_OK);
        GDALDatasetH written = open_vectors(names[i]);
        assert_int_equal(OGR_L_GetFeatureCount(GDALDatasetGetLayer(written, 0), TRUE), 243);
        GDALClose(written);
        assert_int_equal(GDALDeleteDataset(NULL, names[i]), CE_None);
    }
    tw_options_destroy(options);
}

static void a_bad_point_among_good_ones_is_named(void **state)
{
    (void)state;
    GDALDatasetH source = empty_source();
    for (int i = 0; i < 9; i++)
        OGR_G_DestroyGeometry(add_geometry(GDALDatasetGetLayer(source, 0),
                                           i == 4 ? "POINT(10 120)" : "POINT(10 20)"));
    tw_options *options = options_of("-t_srs chamb:africa");
    tw_error error;
    assert_int_equal(tw_warp("bad.fgb", 1, &source, options, NULL, NULL, &error), TW_ERROR_INPUT);
    assert_non_null(strstr(error.message, "feature 4 "));
    tw_options_destroy(options);
    GDALClose(source);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(filters_choose_what_they_choose_in_the_written_file),
        cmocka_unit_test(reading_goes_on_after_a_fetch_or_a_count_and_starts_again_after_a_rewind),
        cmocka_unit_test(a_job_reports_and_leaves_gdal_as_it_was),
        cmocka_unit_test(a_raster_in_memory_is_viewed_and_written_alike),
        cmocka_unit_test(wrong_calls_say_what_is_wrong),
        cmocka_unit_test(one_geometry_is_projected),
        cmocka_unit_test(small_features_of_all_kinds_land_where_proj_puts_them),
        cmocka_unit_test(a_destination_may_be_in_memory),
        cmocka_unit_test(a_bad_point_among_good_ones_is_named),
    };
    return RUN_TESTS(tests);
}
