#include "output/gpkg_index.h"

#include <cpl_string.h>

#include "base/strings.h"
#include "view/vector/edit.h"

enum {
    FEWEST_ENTRIES = 2000, /* below this, GDAL is as quick */
    MOST_ENTRIES = 1 << 22 /* 270 MB at the peak of sorting them */
};

void tw_gpkg_index_add(tw_gpkg_index *index, OGRFeatureH feature)
{
    tw_box box = TW_EMPTY_BOX;
    if (index->is_deferred && !index->is_incomplete)
        tw_add_envelope(&box, OGR_F_GetGeometryRef(feature));
    if (tw_box_is_empty(box))
        return;
    const bool is_full = (index->count & (index->count - 1)) == 0;
    if (is_full) {
        const size_t room = index->count > 0 ? 2 * index->count : 1;
        tw_rtree_entry *grown =
            room > MOST_ENTRIES ? NULL : VSIRealloc(index->entries, room * sizeof *grown);
        index->is_incomplete = !grown;
        if (!grown)
            return;
        index->entries = grown;
    }
    index->entries[index->count++] = tw_rtree_entry_of(OGR_F_GetFID(feature), box);
}

void tw_gpkg_index_free(tw_gpkg_index *index)
{
    VSIFree(index->entries);
    *index = (tw_gpkg_index){0};
}

static bool ask_gdal(GDALDatasetH dataset, OGRLayerH layer, tw_error *error)
{
    char *sql = sqlite3_mprintf("SELECT CreateSpatialIndex(%Q, %Q)", OGR_L_GetName(layer),
                                OGR_L_GetGeometryColumn(layer));
    CPLErrorReset();
    OGRLayerH result = GDALDatasetExecuteSQL(dataset, sql, NULL, NULL);
    if (result)
        GDALDatasetReleaseResultSet(dataset, result);
    sqlite3_free(sql);
    return CPLGetLastErrorType() < CE_Failure ||
           tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot index layer %s", OGR_L_GetName(layer));
}

static int add_statement(void *script, int count, char **values, char **names)
{
    (void)count, (void)names;
    tw_text_add(script, "%s;\n", values[0]);
    return 0;
}

/* The SQL that makes an empty index, with its triggers and its row among the extensions. We take it
 * from a GeoPackage that GDAL makes in memory, so it is whatever GDAL would have written. */
static char *script_of_index(OGRLayerH layer)
{
    static const char query[] =
        "SELECT replace(sql, 'CREATE TABLE', 'CREATE TABLE IF NOT EXISTS') FROM sqlite_master "
        "WHERE name = 'gpkg_extensions';"
        "SELECT printf('INSERT INTO gpkg_extensions VALUES (%Q, %Q, %Q, %Q, %Q)', table_name, "
        "column_name, extension_name, definition, scope) FROM gpkg_extensions "
        "WHERE extension_name = 'gpkg_rtree_index';"
        "SELECT sql FROM sqlite_master WHERE name LIKE 'rtree%' AND "
        "(type = 'trigger' OR sql LIKE 'CREATE VIRTUAL%') ORDER BY rowid";
    char *path = tw_format("/vsimem/triwarp-index-%p.gpkg", (void *)layer);
    char **options = CSLSetNameValue(NULL, "FID", OGR_L_GetFIDColumn(layer));
    options = CSLSetNameValue(options, "GEOMETRY_NAME", OGR_L_GetGeometryColumn(layer));
    CPLPushErrorHandler(CPLQuietErrorHandler);
    GDALDatasetH model = GDALCreate(GDALGetDriverByName("GPKG"), path, 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH twin =
        model ? GDALDatasetCreateLayer(model, OGR_L_GetName(layer), NULL, wkbUnknown, options)
              : NULL;
    tw_text script = {0};
    const bool ok = twin && OGR_L_SyncToDisk(twin) == OGRERR_NONE &&
                    sqlite3_exec(GDALGetInternalHandle(model, "SQLITE_HANDLE"), query,
                                 add_statement, &script, NULL) == SQLITE_OK;
    if (model)
        GDALClose(model);
    CPLPopErrorHandler();
    VSIUnlink(path);
    CSLDestroy(options);
    CPLFree(path);
    if (ok && script.chars && strstr(script.chars, "CREATE VIRTUAL"))
        return script.chars;
    CPLFree(script.chars);
    return NULL;
}

bool tw_gpkg_index_build(tw_gpkg_index *index, GDALDatasetH dataset, OGRLayerH layer,
                         tw_error *error)
{
    if (!index->is_deferred || !*OGR_L_GetGeometryColumn(layer))
        return true;
    sqlite3 *database = GDALGetInternalHandle(dataset, "SQLITE_HANDLE");
    const bool loads_at_once = database && !index->is_incomplete && index->count >= FEWEST_ENTRIES;
    char *script = loads_at_once ? script_of_index(layer) : NULL;
    if (!script)
        return ask_gdal(dataset, layer, error);
    char *name = tw_format("rtree_%s_%s", OGR_L_GetName(layer), OGR_L_GetGeometryColumn(layer));
    int result = sqlite3_exec(database, script, NULL, NULL, NULL);
    if (result == SQLITE_OK)
        result = tw_rtree_load(database, name, index->entries, index->count);
    CPLFree(name);
    CPLFree(script);
    tw_gpkg_index_free(index);
    return result == SQLITE_OK || tw_fail(error, TW_ERROR_OUTPUT, "cannot index layer %s: %s",
                                          OGR_L_GetName(layer), sqlite3_errstr(result));
}
