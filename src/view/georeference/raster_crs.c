#include "view/georeference/raster_crs.h"

#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "crs/output_crs.h"
#include "projection/definition/mangled.h"
#include "view/georeference/source_crs.h"

static bool keep(const tw_raster_reading *self, tw_projection *projection)
{
    self->found->projection = projection;
    return projection != NULL;
}

static bool keep_text(const tw_raster_reading *self, const char *definition)
{
    return keep(self, tw_projection_of_text(definition, self->source->name, self->error));
}

bool tw_read_given_projection(const tw_raster_reading *self)
{
    const char *given = CSLFetchNameValue(self->choice.options, "SRC_SRS");
    if (self->source->options.override)
        return keep(self, tw_projection_of_override(self->source->options.override, self->error));
    return !given ||
           keep(self, tw_projection_open(given, (tw_projection_options){.role = TW_ROLE_SOURCE},
                                         self->error));
}

/* For a source that has no CRS where GDAL looks for one. */
static bool guess_projection(const tw_raster_reading *self, tw_box bounds)
{
    const tw_source *source = self->source;
    if (tw_projection_of_prj(source->name, &self->found->projection, self->error))
        return self->found->projection != NULL;
    char *rotated = tw_cf_rotated_pole(self->dataset);
    if (rotated || self->cf.longitude >= 0) {
        const bool ok = keep_text(self, self->cf.longitude >= 0 ? "EPSG:4326" : rotated);
        CPLFree(rotated);
        return ok;
    }
    self->found->lacks_crs = true;
    if (self->cf.has_coordinates)
        return tw_fail(self->error, TW_ERROR_INPUT,
                       "the axes of %s are not longitude and latitude, and it has no grid mapping "
                       "that GDAL knows; give its CRS with -s_srs",
                       source->name);
    return keep(self,
                tw_assume_degrees(bounds, source->name, source->options.feedback, self->error));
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

/* The Zarr driver of GDAL 3.6 reports the axes of every CRS the wrong way round. */
static bool keep_crs(const tw_raster_reading *self, OGRSpatialReferenceH crs)
{
    GDALDriverH driver = GDALGetDatasetDriver(self->dataset);
    OGRSpatialReferenceH copy = OSRClone(crs);
    if (driver && tw_driver_is(driver, "Zarr"))
        OSRSetAxisMappingStrategy(copy, OAMS_TRADITIONAL_GIS_ORDER);
    const bool ok = keep(self, tw_projection_of_crs(copy, self->source->name, self->error));
    OSRRelease(copy);
    return ok;
}

bool tw_read_grid_projection(const tw_raster_reading *self)
{
    const char *name = self->source->name;
    if (self->found->projection)
        return true;
    /* Other programs copy metadata along when they reproject, so a real CRS outranks it; unless
     * that is ours, with its name mangled. */
    OGRSpatialReferenceH crs = GDALGetSpatialRef(self->dataset);
    const char *recorded = GDALGetMetadataItem(self->dataset, TW_DEFINITION_ITEM, NULL);
    if (recorded &&
        (!tw_crs_is_real(crs) || OSRIsLocal(crs) || tw_is_mangled_definition(OSRGetName(crs))))
        return keep(self, tw_projection_of_metadata(recorded, name, self->error));
    if (tw_crs_is_real(crs))
        return keep_crs(self, crs);
    return guess_projection(self, pixel_centre_bounds(self->dataset, self->found->geotransform));
}

bool tw_read_gcp_projection(const tw_raster_reading *self)
{
    if (self->found->projection)
        return true;
    OGRSpatialReferenceH crs = GDALGetGCPSpatialRef(self->dataset);
    const GDAL_GCP *points = GDALGetGCPs(self->dataset);
    tw_box bounds = TW_EMPTY_BOX;
    for (int i = 0; i < GDALGetGCPCount(self->dataset); i++)
        tw_box_add(&bounds, points[i].dfGCPX, points[i].dfGCPY);
    return tw_crs_is_real(crs) ? keep_crs(self, crs) : guess_projection(self, bounds);
}

/* Their orders of axes are always x and y, as in GDAL. */
bool tw_read_arrays_projection(const tw_raster_reading *self, const tw_geolocation *arrays)
{
    if (self->found->projection)
        return true;
    if (!arrays->crs)
        return keep(self, tw_assume_degrees((tw_box){0, 0, 0, 0}, self->source->name,
                                            self->source->options.feedback, self->error));
    return strchr(arrays->crs, '[') && !strchr("+/", *arrays->crs)
               ? keep_text(self, arrays->crs)
               : keep(self,
                      tw_projection_of_metadata(arrays->crs, self->source->name, self->error));
}

bool tw_default_to_wgs84(const tw_raster_reading *self)
{
    return self->found->projection || keep_text(self, "EPSG:4326");
}
