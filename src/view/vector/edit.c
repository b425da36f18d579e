#include "view/vector/edit.h"

#include <cpl_string.h>

#include "geometry/paths.h"

void tw_add_envelope(tw_box *box, OGRGeometryH geometry)
{
    if (!geometry || OGR_G_IsEmpty(geometry))
        return;
    OGREnvelope envelope;
    OGR_G_GetEnvelope(geometry, &envelope);
    tw_box_add(box, envelope.MinX, envelope.MinY);
    tw_box_add(box, envelope.MaxX, envelope.MaxY);
}

void tw_geometry_set_z(OGRGeometryH geometry, double z)
{
    if (!geometry)
        return;
    OGR_G_Set3D(geometry, TRUE);
    const int part_count = OGR_G_GetGeometryCount(geometry);
    for (int i = 0; i < part_count; i++)
        tw_geometry_set_z(OGR_G_GetGeometryRef(geometry, i), z);
    const int point_count =
        part_count == 0 && !OGR_G_IsEmpty(geometry) ? OGR_G_GetPointCount(geometry) : 0;
    for (int i = 0; i < point_count; i++)
        OGR_G_SetPoint(geometry, i, OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i), z);
}

static double length_of_edges(OGRGeometryH geometry)
{
    if (OGR_GT_IsCurve(OGR_G_GetGeometryType(geometry)))
        return OGR_G_Length(geometry);
    double length = 0;
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
        length += length_of_edges(OGR_G_GetGeometryRef(geometry, i));
    return length;
}

bool tw_geometry_segmentize(OGRGeometryH geometry, double length, tw_error *error)
{
    if (!geometry || length == 0)
        return true;
    if (length_of_edges(geometry) / length > TW_MOST_VERTICES)
        return tw_fail(error, TW_ERROR_LIMIT,
                       "-segmentize %g would give one geometry too many vertices; it is in the "
                       "source's units",
                       length);
    OGR_G_Segmentize(geometry, length);
    return true;
}

static bool replace(OGRGeometryH *geometry, OGRGeometryH result, const char *what, tw_error *error)
{
    if (!result)
        return tw_fail_gdal(error, TW_ERROR_INPUT, "cannot %s the geometry", what);
    OGR_G_DestroyGeometry(*geometry);
    *geometry = result;
    return true;
}

static bool is_solid(OGRGeometryH geometry)
{
    return OGR_GT_IsSubClassOf(wkbFlatten(OGR_G_GetGeometryType(geometry)), wkbPolyhedralSurface);
}

bool tw_geometry_simplify(OGRGeometryH *geometry, double length, tw_error *error)
{
    if (!*geometry || length == 0 || OGR_G_IsEmpty(*geometry) || is_solid(*geometry))
        return true;
    CPLErrorReset();
    return replace(geometry, OGR_G_SimplifyPreserveTopology(*geometry, length), "simplify", error);
}

bool tw_geometry_wrap(OGRGeometryH *geometry, double offset, tw_error *error)
{
    if (!*geometry || OGR_G_IsEmpty(*geometry))
        return true;
    char **options = CSLSetNameValue(NULL, "WRAPDATELINE", "YES");
    options = CSLSetNameValue(options, "DATELINEOFFSET", CPLSPrintf("%.17g", offset));
    OGRGeomTransformerH transformer = OGR_GeomTransformer_Create(NULL, options);
    /* With a CRS, GDAL would check it on every thread at once. */
    OGR_G_AssignSpatialReference(*geometry, NULL);
    CPLErrorReset();
    OGRGeometryH wrapped = OGR_GeomTransformer_Transform(transformer, *geometry);
    OGR_GeomTransformer_Destroy(transformer);
    CSLDestroy(options);
    return replace(geometry, wrapped, "wrap", error);
}

bool tw_geometry_make_valid(OGRGeometryH *geometry, bool *repaired, tw_error *error)
{
    if (!*geometry || is_solid(*geometry))
        return true;
    /* GDAL gives the reason for invalidity as a warning. */
    CPLPushErrorHandler(CPLQuietErrorHandler);
    const bool is_valid = OGR_G_IsValid(*geometry);
    CPLPopErrorHandler();
    if (is_valid)
        return true;
    *repaired = true;
    const bool is_collection =
        wkbFlatten(OGR_G_GetGeometryType(*geometry)) == wkbGeometryCollection;
    OGR_G_CloseRings(*geometry);
    CPLErrorReset();
    return replace(geometry, OGR_G_MakeValid(*geometry), "repair", error) &&
           (is_collection ||
            replace(geometry, OGR_G_RemoveLowerDimensionSubGeoms(*geometry), "repair", error));
}
