#include "view/vector/features.h"

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/strings.h"

OGRLayerH tw_find_layer(const tw_source *sources, size_t count, const char *name, tw_error *error)
{
    tw_suggestion suggestion = {.typed = name ? name : ""};
    for (const tw_source *source = sources; source < sources + count; source++) {
        /* By name, a database also gives the tables that it does not list. */
        CPLPushErrorHandler(CPLQuietErrorHandler);
        OGRLayerH layer = name ? GDALDatasetGetLayerByName(source->dataset, name)
                               : GDALDatasetGetLayer(source->dataset, 0);
        CPLPopErrorHandler();
        if (layer)
            return layer;
        for (int i = 0; i < GDALDatasetGetLayerCount(source->dataset); i++)
            tw_suggestion_offer(&suggestion,
                                OGR_L_GetName(GDALDatasetGetLayer(source->dataset, i)));
    }
    if (name && suggestion.nearest[0])
        tw_error_set(error, TW_ERROR_INPUT, "no source has a layer '%s'; did you mean '%s'?", name,
                     suggestion.nearest);
    else
        tw_error_set(error, TW_ERROR_INPUT, "%s has no layers", sources->name);
    return NULL;
}

OGRLayerH tw_query(const tw_source *source, const char *sql, const char *dialect, tw_error *error)
{
    CPLErrorReset();
    OGRLayerH result = GDALDatasetExecuteSQL(source->dataset, sql, NULL, dialect);
    if (!result)
        tw_error_set_gdal(error, TW_ERROR_ARGUMENT, "-sql gives no layer from %s", source->name);
    return result;
}

bool tw_filter_layer(OGRLayerH layer, const char *where, tw_error *error)
{
    if (!where)
        return true;
    CPLErrorReset();
    if (OGR_L_SetAttributeFilter(layer, where) != OGRERR_NONE)
        return tw_fail_gdal(error, TW_ERROR_ARGUMENT, "cannot filter layer %s by \"%s\"",
                            OGR_L_GetName(layer), where);
    return true;
}

bool tw_layer_can_be_read(OGRLayerH layer)
{
    CPLErrorReset();
    OGR_L_ResetReading(layer);
    OGR_F_Destroy(OGR_L_GetNextFeature(layer));
    return CPLGetLastErrorType() < CE_Failure;
}

void tw_rewind_layer(const tw_source *source, OGRLayerH layer)
{
    /* OpenStreetMap's layers are interleaved, and the driver would keep all the others in memory.
     */
    const char *name = OGR_L_GetName(layer);
    if (tw_driver_is(GDALGetDatasetDriver(source->dataset), "OSM") &&
        GDALDatasetGetLayerByName(source->dataset, name) == layer) {
        GDALDatasetExecuteSQL(source->dataset, CPLSPrintf("SET interest_layers = %s", name), NULL,
                              NULL);
        GDALDatasetResetReading(source->dataset);
    }
    OGR_L_ResetReading(layer);
}

char *tw_recode_stray_text(const tw_source *source, const char *text)
{
    if (CPLIsUTF8(text, -1))
        return NULL;
    const char *code_page = CSLFetchNameValue(source->options.open_options, "ENCODING");
    if (!code_page || !*code_page || EQUAL(code_page, CPL_ENC_UTF8)) {
        code_page = "CP1252";
        tw_warn(source->options.feedback,
                "%s has text that is not UTF-8; taking it as Windows-1252 (-oo ENCODING=... "
                "overrides)",
                source->name);
    }
    return CPLRecode(text, code_page, CPL_ENC_UTF8);
}

static void recode_list(const tw_source *source, OGRFeatureH feature, int field)
{
    char **list = NULL;
    char **items = OGR_F_GetFieldAsStringList(feature, field);
    for (size_t i = 0; items && items[i]; i++) {
        char *recoded = tw_recode_stray_text(source, items[i]);
        if (!recoded)
            continue;
        list = list ? list : CSLDuplicate(items);
        CPLFree(list[i]);
        list[i] = recoded;
    }
    if (list)
        OGR_F_SetFieldStringList(feature, field, list);
    CSLDestroy(list);
}

/* Drivers pass on bytes in an unknown code page as they are. */
static void recode_feature(const tw_source *source, OGRFeatureH feature)
{
    const int count = OGR_F_GetFieldCount(feature);
    for (int i = 0; i < count; i++) {
        const OGRFieldType type = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, i));
        if (type == OFTStringList)
            recode_list(source, feature, i);
        if (type != OFTString)
            continue;
        char *recoded = tw_recode_stray_text(source, OGR_F_GetFieldAsString(feature, i));
        if (recoded)
            OGR_F_SetFieldString(feature, i, recoded);
        CPLFree(recoded);
    }
    const char *native_data = OGR_F_GetNativeData(feature);
    char *recoded = native_data ? tw_recode_stray_text(source, native_data) : NULL;
    if (recoded)
        OGR_F_SetNativeData(feature, recoded);
    CPLFree(recoded);
}

static bool accept_feature(const tw_source *source, OGRFeatureH *feature, tw_error *error)
{
    const bool ok =
        tw_source_verify(source, error) &&
        (CPLGetLastErrorType() < CE_Failure ||
         tw_fail_gdal(error, TW_ERROR_INPUT,
                      "cannot read all of %s, which may be damaged or cut short", source->name));
    if (!ok) {
        OGR_F_Destroy(*feature);
        *feature = NULL;
    } else if (*feature) {
        recode_feature(source, *feature);
    }
    return ok;
}

bool tw_read_feature(const tw_source *source, OGRLayerH layer, OGRFeatureH *feature,
                     tw_error *error)
{
    CPLErrorReset();
    *feature = OGR_L_GetNextFeature(layer);
    return accept_feature(source, feature, error);
}

bool tw_fetch_feature(const tw_source *source, OGRLayerH layer, GIntBig fid, OGRFeatureH *feature,
                      tw_error *error)
{
    /* Some drivers call a number that is out of range an error. */
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorReset();
    *feature = OGR_L_GetFeature(layer, fid);
    CPLPopErrorHandler();
    if (!*feature)
        CPLErrorReset();
    return accept_feature(source, feature, error);
}

bool tw_fetch_keeps_position(const tw_source *source)
{
    return tw_driver_is(GDALGetDatasetDriver(source->dataset), "ESRI_Shapefile GPKG Memory");
}

int tw_find_field(OGRLayerH layer, const char *name, tw_error *error)
{
    OGRFeatureDefnH schema = OGR_L_GetLayerDefn(layer);
    const int index = OGR_FD_GetFieldIndex(schema, name);
    if (index >= 0)
        return index;
    tw_suggestion suggestion = {.typed = name};
    for (int i = 0; i < OGR_FD_GetFieldCount(schema); i++)
        tw_suggestion_offer(&suggestion, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(schema, i)));
    if (suggestion.nearest[0])
        tw_error_set(error, TW_ERROR_ARGUMENT, "layer %s has no field '%s'; did you mean '%s'?",
                     OGR_L_GetName(layer), name, suggestion.nearest);
    else
        tw_error_set(error, TW_ERROR_ARGUMENT, "layer %s has no field '%s', nor any other",
                     OGR_L_GetName(layer), name);
    return -1;
}
