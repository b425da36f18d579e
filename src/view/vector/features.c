#include "view/vector/features.h"

#include <cpl_string.h>

#include "base/strings.h"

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

/* Drivers pass on bytes in an unknown code page as they are. */
static void recode_stray_text(OGRFeatureH feature)
{
    for (int i = 0; i < OGR_F_GetFieldCount(feature); i++) {
        if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, i)) != OFTString ||
            CPLIsUTF8(OGR_F_GetFieldAsString(feature, i), -1))
            continue;
        char *recoded = CPLRecode(OGR_F_GetFieldAsString(feature, i), "CP1252", CPL_ENC_UTF8);
        OGR_F_SetFieldString(feature, i, recoded);
        CPLFree(recoded);
    }
}

bool tw_read_feature(const tw_source *source, OGRLayerH layer, OGRFeatureH *feature,
                     tw_error *error)
{
    CPLErrorReset();
    *feature = OGR_L_GetNextFeature(layer);
    if (CPLGetLastErrorType() >= CE_Failure) {
        OGR_F_Destroy(*feature);
        *feature = NULL;
        return tw_fail_gdal(error, TW_ERROR_INPUT,
                            "cannot read all of %s, which may be damaged or cut short",
                            source->name);
    }
    if (*feature)
        recode_stray_text(*feature);
    return true;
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
