#include "projection/crs_parts.h"

#include <cpl_conv.h>
#include <proj_experimental.h>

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

PJ *tw_crs_globe(PJ_CONTEXT *context, const PJ *crs)
{
    PJ *horizontal = tw_crs_component(context, crs, 0);
    PJ *datum = horizontal ? proj_crs_get_datum_forced(context, horizontal) : NULL;
    PJ *axes = proj_create_ellipsoidal_2D_cs(context, PJ_ELLPS2D_LONGITUDE_LATITUDE, NULL, 0);
    PJ *globe =
        datum ? proj_create_geographic_crs_from_datum(context, "unknown", datum, axes) : NULL;
    proj_destroy(axes);
    proj_destroy(datum);
    proj_destroy(horizontal);
    return globe;
}

/* Gives `globe` the shift that is bound to `crs`, if any. */
static PJ *bound_like(PJ_CONTEXT *context, const PJ *globe, const PJ *crs)
{
    if (proj_get_type(crs) != PJ_TYPE_BOUND_CRS)
        return proj_clone(context, globe);
    PJ *hub = proj_get_target_crs(context, crs);
    PJ *shift = proj_crs_get_coordoperation(context, crs);
    PJ *bound = proj_crs_create_bound_crs(context, globe, hub, shift);
    proj_destroy(shift);
    proj_destroy(hub);
    return bound;
}

static OGRSpatialReferenceH rebuild_datum(OGRSpatialReferenceH crs)
{
    PJ_CONTEXT *context = tw_quiet_proj_context();
    PJ *whole = tw_crs_to_proj(context, crs);
    PJ *globe = tw_crs_globe(context, whole);
    PJ *bound = globe ? bound_like(context, globe, whole) : NULL;
    const char *wkt = bound ? proj_as_wkt(context, bound, PJ_WKT2_2019, NULL) : NULL;
    OGRSpatialReferenceH datum = wkt ? OSRNewSpatialReference(wkt) : NULL;
    proj_destroy(bound);
    proj_destroy(globe);
    proj_destroy(whole);
    proj_context_destroy(context);
    return datum;
}

/* Not so if its pole is rotated, its latitudes are geocentric, or its longitudes run west. */
static bool is_plain(OGRSpatialReferenceH crs)
{
    if (!OSRIsGeographic(crs) || OSRIsDerivedGeographic(crs))
        return false;
    OGRAxisOrientation first = OAO_Other;
    OGRAxisOrientation second = OAO_Other;
    OSRGetAxis(crs, NULL, 0, &first);
    OSRGetAxis(crs, NULL, 1, &second);
    return (first == OAO_East && second == OAO_North) || (first == OAO_North && second == OAO_East);
}

OGRSpatialReferenceH tw_crs_clone_datum(OGRSpatialReferenceH crs)
{
    /* GDAL's own copy keeps the code, by which PROJ finds the operations to other datums. */
    OGRSpatialReferenceH datum = OSRIsDerivedGeographic(crs) ? NULL : OSRCloneGeogCS(crs);
    if (datum && !is_plain(datum)) {
        OSRRelease(datum);
        datum = NULL;
    }
    if (!datum)
        datum = rebuild_datum(crs);
    if (datum && OSRGetAxesCount(datum) == 3)
        OSRDemoteTo2D(datum, NULL);
    if (datum)
        OSRSetAxisMappingStrategy(datum, OAMS_TRADITIONAL_GIS_ORDER);
    return datum;
}
