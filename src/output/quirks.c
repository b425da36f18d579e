#include "output/quirks.h"

#include <math.h>
#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "base/strings.h"

static bool reads_points_from_xy(OGRLayerH layer)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    return OGR_FD_GetGeomType(fields) == wkbPoint && OGR_FD_GetFieldIndex(fields, "X") >= 0 &&
           OGR_FD_GetFieldIndex(fields, "Y") >= 0;
}

tw_format_quirks tw_format_quirks_of(GDALDriverH driver, OGRLayerH existing)
{
    const bool is_gdal_3_6 = GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 7, 0);
    return (tw_format_quirks){
        .ignores_points = existing && tw_driver_is(driver, "CSV") && reads_points_from_xy(existing),
        .zeroes_empty_points = !tw_driver_is(driver, "GPKG PostgreSQL PGDUMP"),
        .zeroes_null_numbers = tw_driver_is(driver, "MapInfo_File"),
        .fixes_ordinates = tw_driver_is(driver, "FlatGeobuf ESRI_Shapefile OpenFileGDB"),
        .drops_null_geometry = is_gdal_3_6 && tw_driver_is(driver, "FlatGeobuf")};
}

static bool is_point(OGRGeometryH geometry)
{
    return geometry && wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPoint;
}

static bool has_null_number(OGRFeatureH feature)
{
    for (int i = 0; i < OGR_F_GetFieldCount(feature); i++) {
        const OGRFieldType type = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, i));
        const bool is_number = type == OFTInteger || type == OFTInteger64 || type == OFTReal;
        if (is_number && !OGR_F_IsFieldSetAndNotNull(feature, i))
            return true;
    }
    return false;
}

bool tw_suit_format(tw_format_quirks *quirks, OGRFeatureH feature, const tw_feedback *feedback)
{
    for (int i = 0; quirks->zeroes_empty_points && i < OGR_F_GetGeomFieldCount(feature); i++)
        if (is_point(OGR_F_GetGeomFieldRef(feature, i)) &&
            OGR_G_IsEmpty(OGR_F_GetGeomFieldRef(feature, i)))
            OGR_F_SetGeomFieldDirectly(feature, i, NULL);
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    if (quirks->ignores_points && is_point(geometry)) {
        OGR_F_SetFieldDouble(feature, OGR_F_GetFieldIndex(feature, "X"), OGR_G_GetX(geometry, 0));
        OGR_F_SetFieldDouble(feature, OGR_F_GetFieldIndex(feature, "Y"), OGR_G_GetY(geometry, 0));
    }
    if (quirks->zeroes_null_numbers && has_null_number(feature)) {
        tw_warn(feedback, "this format has no null numbers, so they are written as 0");
        quirks->zeroes_null_numbers = false; /* once is enough */
    }
    if (!quirks->drops_null_geometry || (geometry && !OGR_G_IsEmpty(geometry)))
        return true;
    tw_warn(feedback, "features without geometry are skipped, as this format has no place for "
                      "them; a GeoPackage (.gpkg) has");
    return false;
}

void tw_warn_of_lost_ordinates(tw_format_quirks *quirks, OGRLayerH layer, OGRFeatureH feature,
                               const tw_feedback *feedback)
{
    OGRGeometryH geometry = quirks->fixes_ordinates ? OGR_F_GetGeometryRef(feature) : NULL;
    if (!geometry || OGR_G_CoordinateDimension(geometry) == 2)
        return;
    const OGRwkbGeometryType type = OGR_L_GetGeomType(layer);
    if (OGR_G_Is3D(geometry) <= OGR_GT_HasZ(type) &&
        OGR_G_IsMeasured(geometry) <= OGR_GT_HasM(type))
        return;
    tw_warn(feedback,
            "layer %s has a type without Z or M, so this format drops them; -dim XYZ, XYM or XYZM "
            "keeps them, and so does a GeoPackage (.gpkg)",
            OGR_L_GetName(layer));
    quirks->fixes_ordinates = false; /* once is enough */
}

/* A .dbf field of 24.15 holds 211049527 well enough, but the driver warns of each lost zero. */
bool tw_is_false_alarm(OGRLayerH layer, const char *message)
{
    enum {
        DOUBLE_WIDTH = 19 /* a sign, a point and 17 digits */
    };
    static const char start[] = "Value ", middle[] = " of field ";
    double value;
    if (!layer || !STARTS_WITH(message, start) || !strstr(message, "with respect to field width"))
        return false;
    const char *rest = tw_scan_number(message + strlen(start), &value);
    const char *end = rest ? strstr(rest, " of feature ") : NULL;
    if (!end || !STARTS_WITH(rest, middle))
        return false;
    const char *name = rest + strlen(middle);
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    const int index = OGR_FD_GetFieldIndex(fields, CPLSPrintf("%.*s", (int)(end - name), name));
    const int width = index < 0 ? 0 : OGR_Fld_GetWidth(OGR_FD_GetFieldDefn(fields, index));
    return width >= DOUBLE_WIDTH && fabs(value) < pow(10, width - 2);
}
