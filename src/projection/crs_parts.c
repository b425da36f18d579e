#include "projection/crs_parts.h"

#include <cpl_conv.h>

#include "projection/quiet.h"

PJ *tw_crs_to_proj(PJ_CONTEXT *context, OGRSpatialReferenceH crs)
{
    char *json = NULL;
    const bool exported = crs && OSRExportToPROJJSON(crs, &json, NULL) == OGRERR_NONE;
    PJ *object = exported ? proj_create(context, json) : NULL;
    CPLFree(json);
    return object;
}

PJ *tw_crs_component(PJ_CONTEXT *context, const PJ *crs, int index)
{
    if (!crs)
        return NULL;
    const PJ_TYPE type = proj_get_type(crs);
    if (type != PJ_TYPE_BOUND_CRS && type != PJ_TYPE_COMPOUND_CRS)
        return proj_clone(context, crs);
    PJ *inner = type == PJ_TYPE_BOUND_CRS ? proj_get_source_crs(context, crs)
                                          : proj_crs_get_sub_crs(context, crs, index);
    PJ *component = tw_crs_component(context, inner, index);
    proj_destroy(inner);
    return component;
}

/* The CRS that a rotated pole is derived from. */
static OGRSpatialReferenceH clone_base(OGRSpatialReferenceH crs)
{
    PJ_CONTEXT *context = tw_quiet_proj_context();
    PJ *whole = tw_crs_to_proj(context, crs);
    PJ *derived = tw_crs_component(context, whole, 0);
    PJ *base = derived ? proj_get_source_crs(context, derived) : NULL;
    const char *wkt = base ? proj_as_wkt(context, base, PJ_WKT2_2019, NULL) : NULL;
    OGRSpatialReferenceH clone = wkt ? OSRNewSpatialReference(wkt) : NULL;
    proj_destroy(base);
    proj_destroy(derived);
    proj_destroy(whole);
    proj_context_destroy(context);
    return clone;
}

static bool has_axes_east_and_north(OGRSpatialReferenceH crs)
{
    OGRAxisOrientation first = OAO_Other;
    OGRAxisOrientation second = OAO_Other;
    OSRGetAxis(crs, NULL, 0, &first);
    OSRGetAxis(crs, NULL, 1, &second);
    return (first == OAO_East && second == OAO_North) || (first == OAO_North && second == OAO_East);
}

/* The same datum, with axes that point east and north. */
static OGRSpatialReferenceH with_usual_axes(OGRSpatialReferenceH crs)
{
    OGRSpatialReferenceH usual = OSRClone(crs);
    OSRSetAxes(usual, "GEOGCS", "Longitude", OAO_East, "Latitude", OAO_North);
    return usual;
}

OGRSpatialReferenceH tw_crs_clone_datum(OGRSpatialReferenceH crs)
{
    OGRSpatialReferenceH datum =
        OSRIsDerivedGeographic(crs) ? clone_base(crs) : OSRCloneGeogCS(crs);
    if (!datum)
        return NULL;
    if (OSRGetAxesCount(datum) == 3)
        OSRDemoteTo2D(datum, NULL);
    if (!has_axes_east_and_north(datum)) {
        OGRSpatialReferenceH usual = with_usual_axes(datum);
        OSRRelease(datum);
        datum = usual;
    }
    OSRSetAxisMappingStrategy(datum, OAMS_TRADITIONAL_GIS_ORDER);
    return datum;
}
