/* Whichever read, write, close, sync or rename fails, a job ends complete, or fails and leaves the
 * folder as it was. */
#include "folders.h"

#include <errno.h>

#include <cpl_string.h>

#include "base/files.h"
#include "injector.h"

typedef struct {
    const char *destination, *options;
    const char *source; /* in the watched folder too */
} scenario;

#define RASTER "-overwrite -ts 300 0"

static const scenario scenarios[] = {
    {"x.shp", "-overwrite -s_srs EPSG:4326", "in.csv"},
    {"x.shp", "-append", "in.shp"},
    {"x.csv", "-overwrite", "in.geojsonl"},
    {"x.geojson", "-overwrite", "in.gpkg"},
    {"x.geojson", "-append", "in.shp"},
    {"x.fgb", "-overwrite", "in.shp"},
    {"x.gml", "-overwrite", "in.shp"},
    {"x.dxf", "-overwrite", "in.shp"},
    {"x.tab", "-append", "in.shp"},
    {"x.gpkg", "", "in.shp"},
    {"x.gpkg", "-overwrite", "in.shp"},
    {"x.gpkg", "-append -skipfailures", "in.shp"},
    {"x.sqlite", "-append", "in.shp"},
    {"x.gdb", "-overwrite", "in.shp"},
    {"x", "-overwrite", "in.shp"},
    {"x.tif", RASTER, "in.tif"},
    {"x.tif", RASTER " -of COG", "in.bil"},
    {"x.png", RASTER, "in.tif"},
    {"x.jpg", RASTER, "in.png"},
    {"x.img", RASTER " -of ENVI", "in.tif"},
    {"x.nc", RASTER, "in.tif"},
    {"x.gpkg", RASTER, "in.tif"},
};

static bool is_raster(const scenario *trial)
{
    return STARTS_WITH(trial->options, RASTER);
}

static void make_sources(void)
{
    reset_folder("sources", NULL);
    const char *europe = "-spat 5 45 25 52 -select name -nlt PROMOTE_TO_MULTI -nln in";
    ogr2ogr("sources/in.shp", SAMPLE("ne_110m_countries.shp"), europe);
    ogr2ogr("sources/in.geojsonl", "sources/in.shp", "");
    ogr2ogr("sources/in.gpkg", "sources/in.shp", "-nlt PROMOTE_TO_MULTI");
    ogr2ogr("sources/in.csv", "sources/in.shp", "-lco GEOMETRY=AS_WKT");
    gdal_translate("sources/in.tif", SAMPLE("ne2_relief.tif"), "-projwin 0 55 30 35");
    gdal_translate("sources/in.png", "sources/in.tif", "");
    gdal_translate("sources/in.bil", "sources/in.tif", "-a_srs EPSG:4326");
}

static bool run(const scenario *trial, const char *more, tw_error *error)
{
    return try_triwarp(error, "-t_srs EPSG:3857 %s %s %s work/%s work/%s", trial->options, more,
                       is_raster(trial) ? "" : "-nln x", trial->source, trial->destination);
}

/* Leaves the folder "start" with the source and an older destination. */
static void prepare(const scenario *trial)
{
    tw_error error;
    reset_folder("work", NULL);
    char **names = VSIReadDir("sources");
    for (char **name = names; *name; name++)
        if (STARTS_WITH(*name, trial->source) ||
            tw_words_contain("in.prj in.hdr in.dbf in.shx", *name))
            assert_true(
                tw_copy_file(CPLSPrintf("sources/%s", *name), CPLSPrintf("work/%s", *name), NULL));
    CSLDestroy(names);
    const char *older = is_raster(trial) ? "-ts 50 0" : "-where \"name < 'G'\"";
    if (*trial->options && !run(trial, older, &error))
        fail_msg("%s", error.message);
    if (is_raster(trial) && strstr(trial->destination, "gpkg"))
        ogr2ogr("work/x.gpkg", "sources/in.shp", "-update -nlt PROMOTE_TO_MULTI");
    reset_folder("start", "work");
}

typedef struct {
    char path[32];
    char **files;
    uint64_t before, complete;
    int counts[CALL_KINDS];
} baseline;

/* SQLite changes a file in place. Undoing that restores its contents, but not its free pages; and
 * if that fails too, the journal stays for the next program that opens it. */
static bool is_in_place(const scenario *trial)
{
    return !is_raster(trial) && *trial->options &&
           tw_words_contain("gpkg sqlite", tw_extension(trial->destination));
}

static void check_untouched(const scenario *trial, const baseline *clean, const char *label)
{
    char **files = snapshot("work");
    if (is_in_place(trial)) {
        GDALClose(GDALOpenEx(clean->path, GDAL_OF_UPDATE, NULL, NULL, NULL));
        if (reading_of(clean->path) != clean->before)
            fail_msg("%s: failed, but changed the database", label);
    } else if (first_difference(clean->files, files)) {
        fail_msg("%s: failed, but changed %s", label, first_difference(clean->files, files));
    }
    CSLDestroy(files);
}

/* Returns whether the job failed. */
static bool try_fault(const scenario *trial, const baseline *clean, fault planned)
{
    static const char *const names[] = {"read", "write", "close", "sync", "rename"};
    char label[200];
    CPLsnprintf(label, sizeof label, "%s %s %s, %s %d%s of %d", trial->options, trial->source,
                trial->destination, names[planned.kind], planned.number, planned.persist ? "+" : "",
                clean->counts[planned.kind]);
    reset_folder("work", "start");
    tw_error error;
    int counts[CALL_KINDS];
    start_injecting("work", planned);
    const bool ok = run(trial, "", &error);
    stop_injecting(counts);
    if (ok && reading_of(clean->path) != clean->complete)
        fail_msg("%s: succeeded, but is not complete", label);
    if (ok)
        return false;
    check_untouched(trial, clean, label);
    if (error.status == TW_ERROR_ARGUMENT || !strstr(error.message, strerror(planned.cause)) ||
        strstr(error.message, ".triwarp"))
        fail_msg("%s: %s", label, error.message);
    return true;
}

static void check_scenario(void **state)
{
    const scenario *trial = *state;
    stop_injecting((int[CALL_KINDS]){0});
    prepare(trial);
    baseline clean = {.files = snapshot("start")};
    CPLsnprintf(clean.path, sizeof clean.path, "work/%s", trial->destination);
    clean.before = reading_of(clean.path);
    tw_error error;
    start_injecting("work", (fault){0});
    const bool ok = run(trial, "", &error);
    stop_injecting(clean.counts);
    if (!ok)
        fail_msg("%s", error.message);
    clean.complete = reading_of(clean.path);
    assert_int_not_equal(clean.complete, 0);
    assert_int_not_equal(clean.complete, clean.before);
    assert_true(clean.counts[SYNCS] > 0);

    /* One call at random from each of a few equal stretches. */
    const int stretches = 3 * atoi(CPLGetConfigOption("TRIWARP_TEST_SCALE", "1"));
    int failures = 0;
    for (call_kind kind = 0; kind < CALL_KINDS; kind++) {
        /* GDAL 3.6 crashes if a write fails in a COG's header; docs/safety.md says so. */
        if (kind == WRITES && strstr(trial->options, "COG"))
            continue;
        const int count = clean.counts[kind], tries = count < stretches ? count : stretches;
        for (int i = 0; i < tries; i++) {
            const fault planned = {.kind = kind,
                                   .number = 1 + (int)(uniform(i, i + 1) * count / tries),
                                   .persist = kind <= WRITES && uniform(0, 1) < 0.3,
                                   .cause = kind == WRITES ? ENOSPC : EIO};
            failures += try_fault(trial, &clean, planned);
        }
    }
    assert_true(failures >= 3);
    CSLDestroy(clean.files);
}

static int set_up(void **state)
{
    const int result = enter_scratch(state);
    make_sources();
    return result;
}

static int run_scenarios(void)
{
    static char names[TW_COUNT(scenarios)][80];
    static scenario trials[TW_COUNT(scenarios)];
    struct CMUnitTest tests[TW_COUNT(scenarios)];
    for (size_t i = 0; i < TW_COUNT(scenarios); i++) {
        trials[i] = scenarios[i];
        CPLsnprintf(names[i], sizeof names[i], "%s %s", trials[i].destination, trials[i].options);
        tests[i] = (struct CMUnitTest){names[i], check_scenario, .initial_state = &trials[i]};
    }
    if (getenv("TRIWARP_TEST_FILTER"))
        cmocka_set_test_filter(getenv("TRIWARP_TEST_FILTER"));
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}

int main(void)
{
    return run_with_injector(run_scenarios);
}
