/* Random jobs in a folder full of datasets that are all called x. */
#include "folders.h"

#include <cpl_string.h>

#include "base/files.h"

enum {
    FOLDERS = 24,
    JOBS_A_FOLDER = 6
};

typedef struct {
    const char *extension;
    bool is_raster;
    const char *stock_options; /* for GDAL's program */
    const char *job_options;
    const char *files; /* what may follow "x." in the names of its files */
} format;

static const format formats[] = {
    {"shp", false, "", "", "shp shx dbf prj cpg"},
    {"csv", false, "-lco GEOMETRY=AS_WKT -lco CREATE_CSVT=YES", "", "csv csvt prj"},
    {"tab", false, "", "", "tab dat id map prj"},
    {"gml", false, "", "", "gml xsd gfs prj"},
    {"geojson", false, "", "", "geojson"},
    {"gpkg", false, "", "", "gpkg"},
    {"fgb", false, "", "", "fgb"},
    {"tif", true, "-co PROFILE=BASELINE -co TFW=YES", "", "tif tfw tif.aux.xml"},
    {"png", true, "-co WORLDFILE=YES", "", "png wld png.aux.xml png.msk"},
    {"jpg", true, "-co WORLDFILE=YES", "-co WORLDFILE=YES", "jpg wld jpg.aux.xml"},
    {"bil", true, "", "", "bil hdr prj bil.aux.xml bil.msk"},
    {"img", true, "-of ENVI", "-of ENVI", "img hdr img.aux.xml img.msk"},
    {"asc", true, "", "", "asc prj asc.aux.xml asc.msk"},
    {"sdat", true, "", "", "sdat sgrd prj sdat.aux.xml sdat.msk"}};

enum {
    FORMAT_COUNT = TW_COUNT(formats)
};

static size_t pick(size_t count)
{
    return (size_t)uniform(0, (double)count);
}

static const char *path_in(const char *folder, const format *kind)
{
    return CPLSPrintf("%s/x.%s", folder, kind->extension);
}

/* One folder for each format, named by its extension. */
static void make_stock(void)
{
    gdal_translate("grid.tif", SAMPLE("ne2_relief.tif"), "-b 1 -projwin 0 50 20 30 -outsize 24 24");
    ogr2ogr("places.fgb", SAMPLE("ne_110m_cities.shp"), "-spat 0 40 15 50");
    for (const format *kind = formats; kind < formats + FORMAT_COUNT; kind++) {
        char *path = CPLStrdup(path_in(kind->extension, kind));
        reset_folder(kind->extension, NULL);
        if (kind->is_raster)
            gdal_translate(path, "grid.tif", kind->stock_options);
        else
            ogr2ogr(path, "places.fgb", CPLSPrintf("-nln x %s", kind->stock_options));
        CPLFree(path);
    }
}

/* Datasets may share a sidecar, if they agree on it. */
static void add_if_it_fits(const format *kind)
{
    char **present = snapshot("work"), **added = snapshot(kind->extension);
    bool fits = true;
    for (char **entry = added; *entry; entry++) {
        char *name = NULL;
        const char *digest = CPLParseNameValue(*entry, &name);
        fits &= EQUAL(CSLFetchNameValueDef(present, name, digest), digest);
        CPLFree(name);
    }
    if (fits)
        assert_true(tw_copy_tree(kind->extension, "work", NULL));
    CSLDestroy(added);
    CSLDestroy(present);
}

static void fill_folder(void)
{
    reset_folder("work", NULL);
    for (size_t i = 2 + pick(7); i > 0; i--)
        add_if_it_fits(&formats[pick(FORMAT_COUNT)]);
    static const char *const strangers[] = {"work/x.aux", "work/x.txt", "work/x.xml", "work/x.bak"};
    for (size_t i = 0; i < TW_COUNT(strangers); i++)
        assert_true(tw_write_file(strangers[i], "notes\n", NULL));
}

typedef struct {
    const format *kind;
    const char *mode;
    char source[32], line[256];
} job;

/* Half of the jobs read from the folder that they write to. */
static job random_job(const uint64_t readings[FORMAT_COUNT])
{
    static const char *const modes[] = {"", "-overwrite", "-overwrite", "-append"};
    static const char *const maps[] = {"EPSG:4326", "EPSG:3857"};
    job chosen = {.kind = &formats[pick(FORMAT_COUNT)]};
    chosen.mode = modes[pick(TW_COUNT(modes) - chosen.kind->is_raster)];
    CPLStrlcpy(chosen.source, chosen.kind->is_raster ? "grid.tif" : "places.fgb", 32);
    for (int attempt = 0; attempt < 4; attempt++) {
        const size_t from = pick(FORMAT_COUNT);
        if (readings[from] && formats[from].is_raster == chosen.kind->is_raster)
            CPLStrlcpy(chosen.source, path_in("work", &formats[from]), 32);
    }
    CPLsnprintf(chosen.line, sizeof chosen.line, "%s -t_srs %s %s %s", chosen.mode,
                maps[pick(TW_COUNT(maps))],
                chosen.kind->is_raster ? chosen.kind->job_options : "-nln x", chosen.source);
    return chosen;
}

static void check_bytes(const job *done, char **before, char **after)
{
    for (char **entry = before; *entry; entry++) {
        char *name = NULL;
        CPLParseNameValue(*entry, &name);
        const bool may_change = *done->mode && tw_words_contain(done->kind->files, name + 2);
        if (CSLFindStringCaseSensitive(after, *entry) < 0 && !may_change)
            fail_msg("%s x.%s changed %s", done->line, done->kind->extension, name);
        CPLFree(name);
    }
    assert_int_equal(CSLPartialFindString(after, ".triwarp"), -1);
}

/* No neighbour's sidecar, and no old one, may change what the output means. */
static void check_like_a_clean_run(const job *done)
{
    tw_error error;
    reset_folder("clean", NULL);
    assert_true(try_triwarp(&error, "%s clean/x.%s", done->line, done->kind->extension));
    if (reading_of(path_in("work", done->kind)) != reading_of(path_in("clean", done->kind)))
        fail_msg("%s x.%s reads differently among others", done->line, done->kind->extension);
}

/* Returns whether it ran. */
static bool run_random_job(uint64_t readings[FORMAT_COUNT])
{
    const job chosen = random_job(readings);
    const size_t own = (size_t)(chosen.kind - formats);
    char **before = snapshot("work");
    tw_error error;
    const bool ok = try_triwarp(&error, "%s work/x.%s", chosen.line, chosen.kind->extension);
    char **after = snapshot("work");
    if (!ok && first_difference(before, after))
        fail_msg("%s, yet it changed %s", error.message, first_difference(before, after));
    check_bytes(&chosen, before, after);
    CSLDestroy(before);
    CSLDestroy(after);
    if (!ok)
        return false;
    assert_string_not_equal(chosen.source, path_in("work", chosen.kind));
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (i != own && readings[i] && reading_of(path_in("work", &formats[i])) != readings[i])
            fail_msg("%s x.%s changed x.%s", chosen.line, chosen.kind->extension,
                     formats[i].extension);
    if (!readings[own] || !EQUAL(chosen.mode, "-append"))
        check_like_a_clean_run(&chosen);
    readings[own] = reading_of(path_in("work", chosen.kind));
    assert_true(readings[own] != 0);
    return true;
}

static void a_job_touches_only_what_it_owns(void **state)
{
    (void)state;
    make_stock();
    const int folders = FOLDERS * atoi(CPLGetConfigOption("TRIWARP_TEST_SCALE", "1"));
    int ran = 0;
    for (int round = 0; round < folders; round++) {
        fill_folder();
        uint64_t readings[FORMAT_COUNT];
        for (size_t i = 0; i < FORMAT_COUNT; i++)
            readings[i] = reading_of(path_in("work", &formats[i]));
        for (int i = 0; i < JOBS_A_FOLDER; i++)
            ran += run_random_job(readings);
    }
    /* Refusing everything would be safe too. */
    assert_in_range(100 * ran / (folders * JOBS_A_FOLDER), 35, 90);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_job_touches_only_what_it_owns)};
    return RUN_TESTS(tests);
}
