#include "view/georeference.h"

#include <string.h>

#include <ogr_api.h>

#include "base/drivers.h"
#include "base/files.h"
#include "crs/output_crs.h"
#include "view/georeference/raster.h"
#include "view/georeference/source_crs.h"

/* In a projection's units. On a globe smaller than this, map coordinates may well look like
 * degrees. */
static const double SMALL_RADIUS = 1000;

static tw_box layer_bounds(OGRLayerH layer, int field)
{
    OGREnvelope extent;
    const bool known = OGR_L_GetExtentEx(layer, field, &extent, TRUE) == OGRERR_NONE;
    OGR_L_ResetReading(layer);
    return known ? (tw_box){extent.MinX, extent.MinY, extent.MaxX, extent.MaxY} : TW_EMPTY_BOX;
}

/* GeoJSON claims to be in degrees whatever it holds, so our own says otherwise in its description.
 */
static const char *described_projection(const tw_source *source, OGRLayerH layer)
{
    if (!tw_driver_is(GDALGetDatasetDriver(source->dataset), "GeoJSON"))
        return NULL;
    const char *description = GDALGetMetadataItem(layer, "DESCRIPTION", NULL);
    if (!description)
        description =
            GDALGetMetadataItem(GDALDatasetGetLayer(source->dataset, 0), "DESCRIPTION", NULL);
    return description && STARTS_WITH(description, TW_DESCRIPTION_PREFIX)
               ? description + strlen(TW_DESCRIPTION_PREFIX)
               : NULL;
}

static tw_projection *from_description(const tw_source *source, OGRLayerH layer,
                                       const char *definition, tw_error *error)
{
    tw_projection *projection = tw_projection_of_metadata(definition, source->name, error);
    const tw_box bounds = layer_bounds(layer, 0);
    /* Another program may have taken it to degrees, and kept the description. */
    if (projection && tw_projection_radius(projection) > SMALL_RADIUS &&
        bounds.max_x > bounds.min_x && tw_box_fits_degrees(bounds)) {
        tw_error_set(error, TW_ERROR_INPUT,
                     "%s says that it is projected, but its coordinates look like degrees; say "
                     "which with -s_srs",
                     source->name);
        tw_projection_destroy(projection);
        return NULL;
    }
    return projection;
}

static OGRSpatialReferenceH crs_of(OGRLayerH layer, int field)
{
    return OGR_GFld_GetSpatialRef(OGR_FD_GetGeomFieldDefn(OGR_L_GetLayerDefn(layer), field));
}

static tw_projection *find_projection(const tw_source *source, OGRLayerH layer, int geometry_field,
                                      tw_error *error)
{
    if (source->options.override)
        return tw_projection_of_override(source->options.override, error);
    OGRSpatialReferenceH crs = crs_of(layer, geometry_field);
    const char *described = described_projection(source, layer);
    if (described && !(crs && OSRIsProjected(crs)))
        return from_description(source, layer, described, error);
    if (tw_crs_is_real(crs))
        return tw_projection_of_crs(crs, source->name, error);
    tw_projection *projection = NULL;
    if (tw_projection_of_prj(source->name, &projection, error))
        return projection;
    return tw_assume_degrees(layer_bounds(layer, geometry_field), source->name,
                             source->options.feedback, error);
}

tw_projection *tw_layer_projection(const tw_source *source, OGRLayerH layer, int geometry_field,
                                   tw_error *error)
{
    tw_projection *projection = find_projection(source, layer, geometry_field, error);
    tw_crs_options_apply_to_source(source->options.crs, projection);
    return projection;
}

bool tw_layer_has_crs(const tw_source *source, OGRLayerH layer, int geometry_field)
{
    if (source->options.override || described_projection(source, layer) ||
        tw_crs_is_real(crs_of(layer, geometry_field)))
        return true;
    char *prj = tw_find_sidecar(source->name, "prj");
    const bool has_prj = prj != NULL;
    CPLFree(prj);
    return has_prj;
}

tw_projection *tw_source_projection(const tw_source *source, tw_error *error)
{
    for (int i = 0; i < GDALDatasetGetLayerCount(source->dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(source->dataset, i);
        if (OGR_L_GetGeomType(layer) != wkbNone)
            return tw_layer_projection(source, layer, 0, error);
    }
    return tw_raster_projection(source, source->options.raster, error);
}
