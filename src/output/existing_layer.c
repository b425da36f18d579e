#include "output/existing_layer.h"

#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"

bool tw_mixes_types(GDALDriverH driver)
{
    return tw_driver_is(driver,
                        "ESRI_Shapefile GeoJSON GeoJSONSeq CSV KML LIBKML DXF MapInfo_File");
}

/* As the PostgreSQL and SQLite drivers change the names of tables and columns. */
static char *laundered(const char *name)
{
    char *copy = CPLStrdup(name);
    for (char *at = copy; *at; at++)
        if (strchr("'-#", *at))
            *at = '_';
        else if (*at >= 'A' && *at <= 'Z')
            *at = (char)(*at - 'A' + 'a');
    return copy;
}

static bool launders(GDALDriverH driver, CSLConstList options)
{
    return tw_driver_is(driver, "PostgreSQL SQLite") && CPLFetchBool(options, "LAUNDER", true);
}

static OGRLayerH layer_named(const tw_destination *destination, const char *schema,
                             const char *name)
{
    char *full = schema ? tw_format("%s.%s", schema, name) : CPLStrdup(name);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OGRLayerH layer = GDALDatasetGetLayerByName(destination->dataset, full);
    CPLPopErrorHandler();
    CPLFree(full);
    return layer;
}

OGRLayerH tw_find_existing_layer(const tw_destination *destination, const char *name,
                                 CSLConstList options)
{
    if (destination->holds_one_layer)
        return destination->existed ? GDALDatasetGetLayer(destination->dataset, 0) : NULL;
    /* The drivers that cannot update may list layers that nobody has made. */
    if (!destination->existed && !tw_driver_is(destination->driver, "SQLite"))
        return NULL;
    const bool has_schemas = tw_driver_is(destination->driver, "PostgreSQL");
    const char *dot = has_schemas ? strchr(name, '.') : NULL;
    const char *schema = has_schemas && !dot ? CSLFetchNameValue(options, "SCHEMA") : NULL;
    OGRLayerH layer = NULL;
    if (launders(destination->driver, options)) {
        const char *table = dot ? dot + 1 : name;
        char *clean_table = laundered(table);
        char *clean = tw_format("%.*s%s", (int)(table - name), name, clean_table);
        layer = layer_named(destination, schema, clean);
        CPLFree(clean);
        CPLFree(clean_table);
    }
    return layer ? layer : layer_named(destination, schema, name);
}

bool tw_delete_layer(const tw_destination *destination, OGRLayerH layer, tw_error *error)
{
    char *name = CPLStrdup(OGR_L_GetName(layer));
    const int count = GDALDatasetGetLayerCount(destination->dataset);
    int index = 0;
    while (index < count && GDALDatasetGetLayer(destination->dataset, index) != layer)
        index++;
    CPLErrorReset();
    const bool ok = (GDALDatasetDeleteLayer(destination->dataset, index) == OGRERR_NONE &&
                     CPLGetLastErrorType() < CE_Failure) ||
                    tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot replace layer %s of %s", name,
                                 destination->name);
    CPLFree(name);
    return ok;
}

/* The driver cuts names to ten letters and numbers those that then clash, so we let it show us. */
static char **shapefile_names(OGRFeatureDefnH schema)
{
    char *path = tw_format("/vsimem/triwarp-%p/names.dbf", (void *)schema);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("ESRI Shapefile"), path, 0, 0, 0, GDT_Unknown, NULL);
    char **options = CSLSetNameValue(NULL, "ENCODING", "UTF-8");
    OGRLayerH layer =
        dataset ? GDALDatasetCreateLayer(dataset, "names", NULL, wkbNone, options) : NULL;
    char **names = NULL;
    for (int i = 0; layer && i < OGR_FD_GetFieldCount(schema); i++) {
        OGRFieldDefnH field =
            OGR_Fld_Create(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(schema, i)), OFTInteger);
        const bool made = OGR_L_CreateField(layer, field, TRUE) == OGRERR_NONE;
        OGR_Fld_Destroy(field);
        if (!made)
            break;
        names = CSLAddString(names,
                             OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(layer), i)));
    }
    if (dataset)
        GDALClose(dataset);
    CPLPopErrorHandler();
    VSIRmdirRecursive(CPLGetDirname(path));
    CSLDestroy(options);
    CPLFree(path);
    return names;
}

static char **stored_names(GDALDriverH driver, OGRFeatureDefnH schema)
{
    if (tw_driver_is(driver, "ESRI_Shapefile"))
        return shapefile_names(schema);
    char **names = NULL;
    for (int i = 0; launders(driver, NULL) && i < OGR_FD_GetFieldCount(schema); i++) {
        char *name = laundered(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(schema, i)));
        names = CSLAddString(names, name);
        CPLFree(name);
    }
    return names;
}

void tw_match_fields(const tw_destination *destination, OGRLayerH existing,
                     const tw_view_layer *layer, bool adds_fields)
{
    const tw_job *job = layer->job;
    OGRFeatureDefnH present = OGR_L_GetLayerDefn(existing);
    if (CSLFindString(job->vector.writer_words, "-fieldmap") >= 0)
        return;
    char **names = stored_names(destination->driver, layer->schema);
    const int name_count = CSLCount(names);
    for (int i = 0; i < OGR_FD_GetFieldCount(layer->schema); i++) {
        OGRFieldDefnH field = OGR_FD_GetFieldDefn(layer->schema, i);
        const char *name = OGR_Fld_GetNameRef(field);
        if (OGR_FD_GetFieldIndex(present, name) >= 0 || EQUAL(name, OGR_L_GetFIDColumn(existing)))
            continue;
        if (i < name_count && OGR_FD_GetFieldIndex(present, names[i]) >= 0)
            OGR_Fld_SetName(field, names[i]);
        else if (!adds_fields)
            tw_warn(&job->feedback,
                    "field %s is left out, as %s has no place for it (-addfields makes one)", name,
                    job->destination);
    }
    CSLDestroy(names);
}
