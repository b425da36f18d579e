#include "view/georeference.h"

#include <string.h>

#include <cpl_string.h>
#include <ogr_api.h>

#include "base/drivers.h"
#include "base/files.h"
#include "crs/output_crs.h"

static const tw_projection_options as_source = {.role = TW_ROLE_SOURCE};

/* A fault in a file's own CRS is not the user's wrong usage. */
static tw_projection *blame_file(tw_projection *projection, const char *name, tw_error *error)
{
    if (!projection && error) {
        tw_error_set(error, TW_ERROR_INPUT, "cannot use the CRS of %s: %s; give one with -s_srs",
                     name, error->message);
    }
    return projection;
}

static tw_projection *copy_of(const tw_projection *projection, tw_error *error)
{
    return tw_projection_crs_is_exact(projection)
               ? tw_projection_from_crs(tw_projection_crs(projection), as_source, error)
               : tw_projection_open(tw_projection_definition(projection), as_source, error);
}

/* GeoPackage has two CRSs that mean "none". */
static bool is_real(OGRSpatialReferenceH crs)
{
    const char *name = crs ? OSRGetName(crs) : NULL;
    return name && !STARTS_WITH_CI(name, "Undefined ") &&
           (!OSRIsLocal(crs) || tw_is_own_definition(name));
}

static bool fits_degrees(tw_box bounds)
{
    return tw_box_covers((tw_box){-360.001, -90.001, 360.001, 90.001}, bounds);
}

static tw_projection *assume_degrees(tw_box bounds, const char *name, const tw_feedback *feedback,
                                     tw_error *error)
{
    if (fits_degrees(bounds)) {
        tw_warn(feedback,
                "%s has no CRS; taking it as WGS 84 longitude and latitude (-s_srs overrides)",
                name);
        return tw_projection_open("EPSG:4326", as_source, error);
    }
    const bool swapped =
        fits_degrees((tw_box){bounds.min_y, bounds.min_x, bounds.max_y, bounds.max_x});
    tw_error_set(error, TW_ERROR_INPUT,
                 "%s has no CRS, and its coordinates are not degrees; give one with -s_srs%s", name,
                 swapped ? " (or are longitude and latitude swapped?)" : "");
    return NULL;
}

/* Metadata is believed only if it is a projection string: a file must not name other files. */
static tw_projection *from_recorded(const char *definition, const char *name, tw_error *error)
{
    if (strpbrk(definition, "/\\") ||
        !(STARTS_WITH(definition, "+proj=") || strchr(definition, ':'))) {
        tw_error_set(error, TW_ERROR_INPUT,
                     "the projection recorded in %s is damaged; give one with -s_srs", name);
        return NULL;
    }
    return blame_file(tw_projection_open(definition, as_source, error), name, error);
}

static bool place_plain_image(GDALDatasetH dataset, const char *name,
                              const tw_source_options *options, double geotransform[6],
                              tw_error *error)
{
    const double width = GDALGetRasterXSize(dataset);
    const double height = GDALGetRasterYSize(dataset);
    if (GDALGetGCPCount(dataset) > 0 || GDALGetMetadata(dataset, "RPC") ||
        GDALGetMetadata(dataset, "GEOLOCATION"))
        return tw_fail(
            error, TW_ERROR_INPUT,
            "%s is placed by control points, RPCs or geolocation arrays; put it on a grid "
            "first, as with 'gdalwarp -of VRT'",
            name);
    if (width != 2 * height ||
        (options->override && !tw_projection_is_geographic(options->override)))
        return tw_fail(
            error, TW_ERROR_INPUT,
            "%s is not georeferenced; give it a world file, or corners with 'gdal_translate "
            "-a_ullr', and a CRS with -s_srs",
            name);
    tw_warn(options->feedback,
            "%s is not georeferenced; as it is twice as wide as tall, taking it as the whole globe",
            name);
    memcpy(geotransform, (double[6]){-180, 360 / width, 0, 90, 0, -180 / height},
           6 * sizeof *geotransform);
    return true;
}

static tw_box pixel_centre_bounds(GDALDatasetH dataset, double geotransform[6])
{
    tw_box bounds = TW_EMPTY_BOX;
    for (int corner = 0; corner < 4; corner++) {
        double x, y;
        GDALApplyGeoTransform(geotransform, corner % 2 ? GDALGetRasterXSize(dataset) - 0.5 : 0.5,
                              corner / 2 ? GDALGetRasterYSize(dataset) - 0.5 : 0.5, &x, &y);
        tw_box_add(&bounds, x, y);
    }
    return bounds;
}

tw_projection *tw_raster_projection(GDALDatasetH dataset, const char *name,
                                    const tw_source_options *options, double geotransform[6],
                                    tw_error *error)
{
    if (GDALGetRasterCount(dataset) == 0) {
        const char *first =
            CSLFetchNameValue(GDALGetMetadata(dataset, "SUBDATASETS"), "SUBDATASET_1_NAME");
        tw_error_set(error, TW_ERROR_INPUT, "%s has no bands%s%s", name,
                     first ? " of its own; name one of its subdatasets, such as " : "",
                     first ? first : "");
        return NULL;
    }
    const bool placed = GDALGetGeoTransform(dataset, geotransform) == CE_None;
    if (!placed && !place_plain_image(dataset, name, options, geotransform, error))
        return NULL;
    if (options->override)
        return copy_of(options->override, error);
    if (!placed)
        return tw_projection_open("EPSG:4326", as_source, error);

    /* Other programs copy metadata along when they reproject, so a real CRS outranks it; unless
     * that is ours, with its name mangled into ESRI's style. */
    OGRSpatialReferenceH crs = GDALGetSpatialRef(dataset);
    const char *recorded = GDALGetMetadataItem(dataset, TW_DEFINITION_ITEM, NULL);
    if (recorded && (!is_real(crs) || OSRIsLocal(crs) || STARTS_WITH(OSRGetName(crs), "+proj_")))
        return from_recorded(recorded, name, error);
    if (is_real(crs))
        return blame_file(tw_projection_from_crs(crs, as_source, error), name, error);
    char *prj = tw_find_sidecar(name, "prj");
    tw_projection *projection =
        prj ? blame_file(tw_projection_open(prj, as_source, error), name, error)
            : assume_degrees(pixel_centre_bounds(dataset, geotransform), name, options->feedback,
                             error);
    CPLFree(prj);
    return projection;
}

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
    tw_projection *projection = from_recorded(definition, source->name, error);
    const tw_box bounds = layer_bounds(layer, 0);
    /* Another program may have taken it to degrees, and kept the description. */
    if (projection && tw_projection_radius(projection) > 1000 && bounds.max_x > bounds.min_x &&
        fits_degrees(bounds)) {
        tw_error_set(error, TW_ERROR_INPUT,
                     "%s says that it is projected, but its coordinates look like degrees; say "
                     "which with -s_srs",
                     source->name);
        tw_projection_destroy(projection);
        return NULL;
    }
    return projection;
}

tw_projection *tw_layer_projection(const tw_source *source, OGRLayerH layer, int geometry_field,
                                   tw_error *error)
{
    if (source->options.override)
        return copy_of(source->options.override, error);
    OGRSpatialReferenceH crs =
        OGR_GFld_GetSpatialRef(OGR_FD_GetGeomFieldDefn(OGR_L_GetLayerDefn(layer), geometry_field));
    const char *described = described_projection(source, layer);
    if (described && !(crs && OSRIsProjected(crs)))
        return from_description(source, layer, described, error);
    if (is_real(crs))
        return blame_file(tw_projection_from_crs(crs, as_source, error), source->name, error);
    char *prj = tw_find_sidecar(source->name, "prj");
    tw_projection *projection =
        prj ? blame_file(tw_projection_open(prj, as_source, error), source->name, error)
            : assume_degrees(layer_bounds(layer, geometry_field), source->name,
                             source->options.feedback, error);
    CPLFree(prj);
    return projection;
}

tw_projection *tw_source_projection(const tw_source *source, tw_error *error)
{
    for (int i = 0; i < GDALDatasetGetLayerCount(source->dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(source->dataset, i);
        if (OGR_L_GetGeomType(layer) != wkbNone)
            return tw_layer_projection(source, layer, 0, error);
    }
    double geotransform[6];
    return tw_raster_projection(source->dataset, source->name, &source->options, geotransform,
                                error);
}
