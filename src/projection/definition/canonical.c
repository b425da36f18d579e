#include "projection/definition/canonical.h"

#include <string.h>

#include <cpl_string.h>

#include "base/strings.h"

bool tw_crs_loses_units(OGRSpatialReferenceH crs)
{
    if (!OSRIsProjected(crs) || OSRGetLinearUnits(crs, NULL) == 1)
        return false;
    const char *extension = OSRGetAttrValue(crs, "PROJCS|EXTENSION", 1);
    return extension && !strstr(extension, "+units=") && !strstr(extension, "+to_meter=");
}

char *tw_crs_proj_string(OGRSpatialReferenceH crs)
{
    char *text = NULL;
    if ((OSRIsProjected(crs) || OSRIsGeographic(crs)) &&
        OSRExportToProj4(crs, &text) == OGRERR_NONE && STARTS_WITH(text, "+proj=") &&
        !STARTS_WITH(text, "+proj=pipeline"))
        return text;
    CPLFree(text);
    return NULL;
}

/* As in EPSG:32632 or EPSG:32632+5773, and so not the name of a file. */
static bool is_code(const char *text)
{
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+:";
    return strchr(text, ':') && !text[strspn(text, letters)];
}

static bool names_same_crs(const char *text, OGRSpatialReferenceH crs)
{
    static const char *const criteria[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                           "IGNORE_COORDINATE_EPOCH=YES",
                                           "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS", NULL};
    OGRSpatialReferenceH named = OSRNewSpatialReference(NULL);
    const bool same =
        OSRSetFromUserInput(named, text) == OGRERR_NONE && OSRIsSameEx(named, crs, criteria);
    OSRRelease(named);
    return same;
}

/* A file's CRS may have been edited, and kept its code. */
static char *true_code(OGRSpatialReferenceH crs, const char *typed)
{
    const char *authority = OSRGetAuthorityName(crs, NULL);
    const char *number = OSRGetAuthorityCode(crs, NULL);
    if (!authority || !number)
        return NULL;
    char *code = tw_format("%s:%s", authority, number);
    if (is_code(code) && ((typed && EQUAL(typed, code)) || names_same_crs(code, crs)))
        return code;
    CPLFree(code);
    return NULL;
}

char *tw_crs_definition(OGRSpatialReferenceH crs, const char *typed)
{
    char *text = true_code(crs, typed);
    if (text)
        return text;
    text = tw_crs_proj_string(crs);
    if (text && names_same_crs(text, crs))
        return text;
    CPLFree(text);
    if (typed && (*typed == '+' || is_code(typed)))
        return CPLStrdup(typed);
    char *wkt = NULL;
    OSRExportToWktEx(crs, &wkt, (const char *const[]){"FORMAT=WKT2_2019", "MULTILINE=NO", NULL});
    return wkt;
}
