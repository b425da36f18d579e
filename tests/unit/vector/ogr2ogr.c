/* Random layers, formats and options, through triwarp and through ogr2ogr's own function.
 * docs/gdal.md lists the differences that are allowed for here. */
#include "support.h"

#include <cpl_string.h>
#include <gdal_utils.h>

#include "base/files.h"
#include "text/words.h"

static size_t pick(size_t count)
{
    return (size_t)uniform(0, (double)count);
}

#define PICK(array) ((array)[pick(TW_COUNT(array))])

static const struct {
    const char *name;
    OGRFieldType type;
    OGRFieldSubType subtype;
    int width;
    const char *values[3];
} fields[] = {
    {"rank", OFTInteger, OFSTNone, 0, {"1", "2", "3"}},
    {"height", OFTReal, OFSTNone, 0, {"0.25", "-1e6", "8848.86"}},
    {"name", OFTString, OFSTNone, 30, {"Łódź", "a \"b\", 'c'", ""}},
    {"flag", OFTInteger, OFSTBoolean, 0, {"0", "1", "1"}},
    {"small", OFTInteger, OFSTInt16, 0, {"-32768", "0", "32767"}},
    {"a_very_long_name", OFTInteger64, OFSTNone, 0, {"9007199254740993", "-5", "0"}},
    {"a_very_long_too", OFTReal, OFSTFloat32, 0, {"1.5", "2.25", "-3"}},
    {"day", OFTDate, OFSTNone, 0, {"2001/02/03", "1899/12/31", "2038/01/20"}},
    {"moment",
     OFTDateTime,
     OFSTNone,
     0,
     {"2001/02/03 04:05:06+00", "2020/02/29 23:59:59.5", "1970/01/01 00:00:00"}},
    {"numbers", OFTIntegerList, OFSTNone, 0, {"(2:1,2)", "(1:7)", "(3:4,5,6)"}},
    {"words", OFTStringList, OFSTNone, 0, {"(2:x,y)", "(1:東京)", "(1:z)"}},
};

/* Each is some tens of metres across, so that it needs no more vertices on a map. */
static OGRGeometryH random_geometry(OGRwkbGeometryType type)
{
    const OGRwkbGeometryType flat = wkbFlatten(type);
    OGRGeometryH geometry = OGR_G_CreateGeometry(type);
    if (flat >= wkbMultiPoint) {
        for (int i = 0; i < 2; i++)
            OGR_G_AddGeometryDirectly(
                geometry, random_geometry(OGR_GT_SetModifier(flat - 3, OGR_GT_HasZ(type), FALSE)));
        return geometry;
    }
    OGRGeometryH path = flat == wkbPolygon ? OGR_G_CreateGeometry(wkbLinearRing) : geometry;
    const tw_point middle = {uniform(5, 15), uniform(45, 55)};
    const int count = flat == wkbPoint ? 1 : 7;
    for (int i = 0; i < count; i++)
        OGR_G_SetPoint(path, i, middle.x + 4e-4 * cos(-0.9 * i), middle.y + 3e-4 * sin(-0.9 * i),
                       10.0 * i);
    if (flat == wkbPolygon) {
        OGR_G_AddGeometryDirectly(geometry, path);
        OGR_G_CloseRings(geometry);
    }
    OGR_G_Set3D(geometry, OGR_GT_HasZ(type));
    return geometry;
}

static GDALDatasetH random_dataset(void)
{
    static const OGRwkbGeometryType types[] = {wkbPoint,           wkbPoint25D,    wkbLineString,
                                               wkbLineString25D,   wkbPolygon,     wkbMultiPoint,
                                               wkbMultiLineString, wkbMultiPolygon};
    const OGRwkbGeometryType type = PICK(types);
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("Memory"), "made", 0, 0, 0, GDT_Unknown, NULL);
    GDALSetMetadataItem(dataset, "AUTHOR", "nobody", NULL);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, "things", crs, type, NULL);
    OSRRelease(crs);
    GDALSetMetadataItem(layer, "TOPIC", "none", NULL);
    size_t chosen[TW_COUNT(fields)], count = 0;
    for (size_t i = 0; i < TW_COUNT(fields); i++) {
        if (i > 2 && pick(2))
            continue;
        OGRFieldDefnH field = OGR_Fld_Create(fields[i].name, fields[i].type);
        OGR_Fld_SetSubType(field, fields[i].subtype);
        OGR_Fld_SetWidth(field, fields[i].width);
        OGR_L_CreateField(layer, field, TRUE);
        OGR_Fld_Destroy(field);
        chosen[count++] = i;
    }
    for (int n = 0; n < 12; n++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGR_F_SetFID(feature, 3 * n + 1);
        for (size_t i = 0; i < count; i++)
            if (i == 0 || pick(5))
                OGR_F_SetFieldString(feature, (int)i, PICK(fields[chosen[i]].values));
        OGR_F_SetGeometryDirectly(feature, pick(8) ? random_geometry(type) : NULL);
        assert_int_equal(OGR_L_CreateFeature(layer, feature), OGRERR_NONE);
        OGR_F_Destroy(feature);
    }
    return dataset;
}

/* The layer options are triwarp's defaults. A format that has no lists needs them as text. */
static const struct {
    const char *extension, *options;
    bool has_lists;
} formats[] = {
    {"gpkg", "", false},
    {"shp", "-lco ENCODING=UTF-8", false},
    {"fgb", "-lco SPATIAL_INDEX=NO", false},
    {"geojson", "", true},
    {"sqlite", "", true},
    {"gdb", "-f OpenFileGDB", false},
    {"csv", "-lco GEOMETRY=AS_WKT", true},
    {"geojsonl", "", true},
};

static const char lists_as_text[] = "-fieldTypeToString IntegerList,StringList";

/* At most one is taken from each row. */
static const char *const choices[][4] = {
    {"-t_srs EPSG:3857", "-t_srs EPSG:25832", "-t_srs EPSG:4258", "-a_srs EPSG:4269"},
    {"-where \"rank > 1\"", "-spat 6 46 12 53", "-limit 7", "-clipsrc 6 46 13 54"},
    {"-select name,rank", "-zfield height", "-emptyStrAsNull", "-unsetFieldWidth"},
    {"-preserve_fid", "-unsetFid", "-explodecollections", "-nlt PROMOTE_TO_MULTI"},
    {"-dim XY", "-dim XYZ", "-nln other", "-mo EDITION=2"},
    {"-segmentize 0.0001", "-simplify 0.0001", "-makevalid", "-wrapdateline"},
    {"-nomd", "-gt 3", "-forceNullable", "-splitlistfields"},
};

static bool translate(const char *destination, GDALDatasetH source, const char *line)
{
    char **words = NULL;
    assert_true(tw_words_split(line, &words, NULL));
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(words, NULL);
    assert_non_null(options);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    GDALDatasetH made = GDALVectorTranslate(destination, NULL, 1, &source, options, NULL);
    if (made)
        GDALClose(made);
    CPLPopErrorHandler();
    GDALVectorTranslateOptionsFree(options);
    CSLDestroy(words);
    return made != NULL;
}

static const char *job_line;

static void expect_text(const char *what, const char *ours, const char *theirs)
{
    if (strcmp(ours ? ours : "", theirs ? theirs : "") != 0)
        fail_msg("%s: %s is '%s', not '%s'", job_line, what, ours, theirs);
}

static void expect_number(const char *what, double ours, double theirs, double tolerance)
{
    if (!(fabs(ours - theirs) <= tolerance))
        fail_msg("%s: %s is %.17g, not %.17g", job_line, what, ours, theirs);
}

static void compare_vertices(OGRGeometryH ours, OGRGeometryH theirs, double tolerance)
{
    expect_number("the count of parts", OGR_G_GetGeometryCount(ours),
                  OGR_G_GetGeometryCount(theirs), 0);
    for (int i = 0; i < OGR_G_GetGeometryCount(ours); i++)
        compare_vertices(OGR_G_GetGeometryRef(ours, i), OGR_G_GetGeometryRef(theirs, i), tolerance);
    if (OGR_G_GetGeometryCount(ours) > 0)
        return;
    expect_number("the count of vertices", OGR_G_GetPointCount(ours), OGR_G_GetPointCount(theirs),
                  0);
    for (int i = 0; i < OGR_G_GetPointCount(ours); i++) {
        expect_number("x", OGR_G_GetX(ours, i), OGR_G_GetX(theirs, i), tolerance);
        expect_number("y", OGR_G_GetY(ours, i), OGR_G_GetY(theirs, i), tolerance);
        expect_number("z", OGR_G_GetZ(ours, i), OGR_G_GetZ(theirs, i), 0);
    }
}

/* Ours may be promoted to a multiple type. GEOS reorders what ogr2ogr clips, even if it is whole.
 */
static void compare_geometries(OGRGeometryH ours, OGRGeometryH theirs, double tolerance)
{
    expect_number("having a geometry", ours != NULL, theirs != NULL, 0);
    if (!ours)
        return;
    const OGRwkbGeometryType type = OGR_G_GetGeometryType(ours);
    const bool is_promoted = type == OGR_GT_GetCollection(OGR_G_GetGeometryType(theirs));
    OGRGeometryH expected =
        is_promoted ? OGR_G_ForceTo(OGR_G_Clone(theirs), type, NULL) : OGR_G_Clone(theirs);
    expect_number("the geometry's type", type, OGR_G_GetGeometryType(expected), 0);
    if (strstr(job_line, "-clipsrc")) {
        OGRGeometryH sorted[] = {OGR_G_Normalize(ours), OGR_G_Normalize(expected)};
        compare_vertices(sorted[0], sorted[1], tolerance);
        OGR_G_DestroyGeometry(sorted[0]);
        OGR_G_DestroyGeometry(sorted[1]);
    } else {
        compare_vertices(ours, expected, tolerance);
    }
    OGR_G_DestroyGeometry(expected);
}

static void compare_schemas(OGRLayerH ours, OGRLayerH theirs)
{
    expect_text("the layer's name", OGR_L_GetName(ours), OGR_L_GetName(theirs));
    expect_text("the FID column", OGR_L_GetFIDColumn(ours), OGR_L_GetFIDColumn(theirs));
    expect_text("the geometry column", OGR_L_GetGeometryColumn(ours),
                OGR_L_GetGeometryColumn(theirs));
    expect_text("TOPIC", GDALGetMetadataItem(ours, "TOPIC", NULL),
                GDALGetMetadataItem(theirs, "TOPIC", NULL));
    const OGRwkbGeometryType type = OGR_L_GetGeomType(ours), their_type = OGR_L_GetGeomType(theirs);
    /* GeoJSON declares none: GDAL goes by the features, whose types are compared one by one. */
    if (type != OGR_GT_GetCollection(their_type) && !strstr(job_line, "out.geojson"))
        expect_number("the layer's type", type, their_type, 0);
    if (OGR_L_GetSpatialRef(theirs))
        expect_number("the sameness of the CRS",
                      OSRIsSame(OGR_L_GetSpatialRef(ours), OGR_L_GetSpatialRef(theirs)), 1, 0);
    OGRFeatureDefnH a = OGR_L_GetLayerDefn(ours), b = OGR_L_GetLayerDefn(theirs);
    expect_number("the count of fields", OGR_FD_GetFieldCount(a), OGR_FD_GetFieldCount(b), 0);
    for (int i = 0; i < OGR_FD_GetFieldCount(a); i++) {
        OGRFieldDefnH mine = OGR_FD_GetFieldDefn(a, i), other = OGR_FD_GetFieldDefn(b, i);
        const char *name = OGR_Fld_GetNameRef(mine);
        expect_text("a field's name", name, OGR_Fld_GetNameRef(other));
        expect_number(name, OGR_Fld_GetType(mine), OGR_Fld_GetType(other), 0);
        expect_number(name, OGR_Fld_GetSubType(mine), OGR_Fld_GetSubType(other), 0);
        expect_number(name, OGR_Fld_GetWidth(mine), OGR_Fld_GetWidth(other), 0);
    }
}

/* Returns how many features there were. */
static int compare_files(const char *our_path, const char *their_path)
{
    const char *const options[] = {"@KEEP_GEOM_COLUMNS=NO", NULL};
    GDALDatasetH our_file = GDALOpenEx(our_path, GDAL_OF_VECTOR, NULL, options, NULL);
    GDALDatasetH their_file = GDALOpenEx(their_path, GDAL_OF_VECTOR, NULL, options, NULL);
    assert_true(our_file && their_file);
    for (const char *const *key = (const char *const[]){"AUTHOR", "EDITION", NULL}; *key; key++)
        expect_text(*key, GDALGetMetadataItem(our_file, *key, NULL),
                    GDALGetMetadataItem(their_file, *key, NULL));
    OGRLayerH ours = GDALDatasetGetLayer(our_file, 0), theirs = GDALDatasetGetLayer(their_file, 0);
    compare_schemas(ours, theirs);
    /* Without -t_srs, not a bit may differ. A geodatabase rounds to a tenth of a millimetre. */
    double tolerance = strstr(job_line, "-t_srs") ? 1e-8 : 0;
    if (strstr(job_line, "EPSG:3857") || strstr(job_line, "EPSG:25832"))
        tolerance = 2e-4;
    int count = 0;
    for (OGRFeatureH expected; (expected = OGR_L_GetNextFeature(theirs)) != NULL; count++) {
        OGRFeatureH found = OGR_L_GetNextFeature(ours);
        expect_number("having a feature", found != NULL, 1, 0);
        expect_number("the FID", (double)OGR_F_GetFID(found), (double)OGR_F_GetFID(expected), 0);
        for (int i = 0; i < OGR_F_GetFieldCount(found); i++) {
            expect_number("being null", OGR_F_IsFieldSetAndNotNull(found, i),
                          OGR_F_IsFieldSetAndNotNull(expected, i), 0);
            expect_text("a value", OGR_F_GetFieldAsString(found, i),
                        OGR_F_GetFieldAsString(expected, i));
        }
        compare_geometries(OGR_F_GetGeometryRef(found), OGR_F_GetGeometryRef(expected), tolerance);
        OGR_F_Destroy(found);
        OGR_F_Destroy(expected);
    }
    expect_number("having a further feature", OGR_L_GetNextFeature(ours) != NULL, 0, 0);
    GDALClose(our_file);
    GDALClose(their_file);
    return count;
}

static char *random_options(size_t format)
{
    tw_text line = {0};
    tw_text_add(&line, "%s %s", formats[format].options,
                formats[format].has_lists ? "" : lists_as_text);
    for (size_t row = 0; row < TW_COUNT(choices); row++) {
        const char *choice = PICK(choices[row]);
        /* GeoJSONSeq holds only degrees, and ogr2ogr wraps only what it writes in degrees. It also
         * loses the FID column in splitting lists that -select leaves out. */
        const bool is_unfit = (row == 0 && EQUAL(formats[format].extension, "geojsonl")) ||
                              (EQUAL(choice, "-wrapdateline") && strstr(line.chars, "_srs")) ||
                              (EQUAL(choice, "-splitlistfields") && strstr(line.chars, "-select"));
        if (!is_unfit && pick(2))
            tw_text_add(&line, " %s", choice);
    }
    return line.chars;
}

static void random_jobs_give_what_ogr2ogr_gives(void **state)
{
    (void)state;
    const int rounds = atoi(CPLGetConfigOption("TRIWARP_TEST_ROUNDS", "60"));
    int compared = 0, features = 0;
    for (int round = 0; round < rounds; round++) {
        char source[32], ours[32], theirs[32];
        const size_t from = pick(5), to = pick(TW_COUNT(formats));
        assert_true(tw_make_folder(CPLSPrintf("%d/ours", round), NULL));
        assert_true(tw_make_folder(CPLSPrintf("%d/theirs", round), NULL));
        snprintf(source, sizeof source, "%d/in.%s", round, formats[from].extension);
        snprintf(ours, sizeof ours, "%d/ours/out.%s", round, formats[to].extension);
        snprintf(theirs, sizeof theirs, "%d/theirs/out.%s", round, formats[to].extension);
        GDALDatasetH made = random_dataset();
        if (!translate(source, made,
                       CPLSPrintf("-preserve_fid %s %s", formats[from].options,
                                  formats[from].has_lists ? "" : lists_as_text)))
            fail_msg("%s: %s", source, CPLGetLastErrorMsg());
        GDALClose(made);

        char *options = random_options(to);
        char *line = tw_format("%s %s %s", options, source, ours);
        job_line = line;
        /* As the ogr2ogr program opens it. */
        const bool keeps_members = strstr(theirs, "geojson");
        GDALDatasetH input = GDALOpenEx(
            source, GDAL_OF_VECTOR, NULL,
            (const char *const[]){keeps_members ? "@NATIVE_DATA=YES" : NULL, NULL}, NULL);
        if (translate(theirs, input, options)) {
            run_triwarp("%s", line);
            features += compare_files(ours, theirs);
            compared++;
        }
        GDALClose(input);
        CPLFree(options);
        CPLFree(line);
    }
    assert_true(compared > rounds * 3 / 4 && features > 5 * compared);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_jobs_give_what_ogr2ogr_gives)};
    return RUN_TESTS(tests);
}
