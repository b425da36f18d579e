#include "view/georeference/raster.h"

#include <string.h>

#include <cpl_string.h>

#include "base/drivers.h"
#include "crs/output_crs.h"
#include "projection/definition/mangled.h"
#include "view/georeference/cf.h"
#include "view/georeference/gdal_sensor.h"
#include "view/georeference/method.h"
#include "view/georeference/source_crs.h"
#include "view/georeference/swath_sensor.h"

/* Each step fills in `found`, and returns false if it fails. */
typedef struct {
    tw_georeference *found;
    const tw_source *source;
    GDALDatasetH dataset;
    tw_method_choice choice;
    tw_cf_grid cf;
    bool wants_sensor;
    tw_error *error;
} reading;

static bool blame_source(const reading *self)
{
    tw_error_prefix(self->error, "%s", self->source->name);
    return false;
}

static bool keep(const reading *self, tw_projection *projection)
{
    self->found->projection = projection;
    return projection != NULL;
}

static bool keep_text(const reading *self, const char *definition)
{
    return keep(self, tw_projection_of_text(definition, self->source->name, self->error));
}

/* Leaves the projection NULL if the user gave none. */
static bool read_override(const reading *self)
{
    const char *given = CSLFetchNameValue(self->choice.options, "SRC_SRS");
    if (self->source->options.override)
        return keep(self, tw_projection_of_override(self->source->options.override, self->error));
    return !given ||
           keep(self, tw_projection_open(given, (tw_projection_options){.role = TW_ROLE_SOURCE},
                                         self->error));
}

/* For a source that has no CRS where GDAL looks for one. */
static bool guess_projection(const reading *self, tw_box bounds)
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
static bool keep_crs(const reading *self, OGRSpatialReferenceH crs)
{
    GDALDriverH driver = GDALGetDatasetDriver(self->dataset);
    OGRSpatialReferenceH copy = OSRClone(crs);
    if (driver && tw_driver_is(driver, "Zarr"))
        OSRSetAxisMappingStrategy(copy, OAMS_TRADITIONAL_GIS_ORDER);
    const bool ok = keep(self, tw_projection_of_crs(copy, self->source->name, self->error));
    OSRRelease(copy);
    return ok;
}

static bool read_grid_projection(const reading *self)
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

/* Takes over `centres`. */
static bool make_axes(const reading *self, double *centres[2], int longitude)
{
    const size_t counts[2] = {(size_t)GDALGetRasterXSize(self->dataset),
                              (size_t)GDALGetRasterYSize(self->dataset)};
    const bool ok =
        tw_axes_init(self->found->axes, centres, counts, longitude, self->found->geotransform);
    centres[0] = centres[1] = NULL;
    return ok || tw_fail(self->error, TW_ERROR_INPUT,
                         "%s needs two or more coordinates along each axis, which only rise or "
                         "only fall",
                         self->source->name);
}

/* Where a CRS says that x is the latitude, the columns stay x. */
static bool read_cf_axes(reading *self)
{
    const bool is_swapped_by_crs = self->cf.longitude == 1 && GDALGetSpatialRef(self->dataset);
    return make_axes(self, self->cf.centres, is_swapped_by_crs ? -1 : self->cf.longitude) &&
           read_grid_projection(self);
}

/* GDAL looks at only three steps of an axis before it calls it even, and lets latitudes be up to
 * 0.1° out. Its geotransform has the right ends and units, so the file's centres are fitted to it.
 */
static void correct_geotransform(reading *self)
{
    double *geotransform = self->found->geotransform;
    const size_t counts[2] = {(size_t)GDALGetRasterXSize(self->dataset),
                              (size_t)GDALGetRasterYSize(self->dataset)};
    const double corner[2] = {geotransform[0], geotransform[3]};
    const double step[2] = {geotransform[1], geotransform[5]};
    for (int axis = 0; self->cf.longitude < 0 && axis < 2; axis++) {
        double *centres = self->cf.centres[axis];
        const double first = centres[0];
        const double unit =
            step[axis] * (double)(counts[axis] - 1) / (centres[counts[axis] - 1] - first);
        for (size_t i = 0; i < counts[axis]; i++)
            centres[i] = corner[axis] + step[axis] / 2 + (centres[i] - first) * unit;
    }
    tw_axis *axes = self->found->axes;
    double corrected[6];
    const bool ok =
        tw_axes_init(axes, self->cf.centres, counts, self->cf.longitude == 0 ? 0 : -1, corrected);
    self->cf.centres[0] = self->cf.centres[1] = NULL;
    for (size_t axis = 0; axis < 2; axis++)
        if (ok && axes[axis].centres)
            memcpy(geotransform + 3 * axis, corrected + 3 * axis, 3 * sizeof *corrected);
        else
            tw_axis_free(&axes[axis]);
}

static bool read_geotransform(reading *self)
{
    const bool has_axes = self->cf.centres[0] && self->cf.centres[1];
    const bool is_transposed = self->cf.longitude == 1 && !GDALGetSpatialRef(self->dataset);
    double *geotransform = self->found->geotransform;
    if (GDALGetGeoTransform(self->dataset, geotransform) != CE_None || (has_axes && is_transposed))
        return read_cf_axes(self);
    if (has_axes && geotransform[2] == 0 && geotransform[4] == 0)
        correct_geotransform(self);
    return read_grid_projection(self);
}

static tw_sensor_plane plane_of(const tw_projection *projection)
{
    return (tw_sensor_plane){
        tw_projection_is_geographic(projection) ? tw_projection_period(projection) : 0,
        tw_projection_radius(projection)};
}

static bool keep_sensor(const reading *self, tw_sensor *sensor)
{
    self->found->sensor = sensor;
    return sensor || blame_source(self);
}

static bool read_control_points(const reading *self, bool spline)
{
    OGRSpatialReferenceH crs = GDALGetGCPSpatialRef(self->dataset);
    const GDAL_GCP *points = GDALGetGCPs(self->dataset);
    tw_box bounds = TW_EMPTY_BOX;
    for (int i = 0; i < GDALGetGCPCount(self->dataset); i++)
        tw_box_add(&bounds, points[i].dfGCPX, points[i].dfGCPY);
    if (!self->found->projection &&
        !(tw_crs_is_real(crs) ? keep_crs(self, crs) : guess_projection(self, bounds)))
        return false;
    return !self->wants_sensor ||
           keep_sensor(self, tw_gcp_sensor_create(self->dataset, spline, self->choice.options,
                                                  plane_of(self->found->projection), self->error));
}

static bool read_rpcs(const reading *self)
{
    if (!self->found->projection && !keep_text(self, "EPSG:4326"))
        return false;
    return !self->wants_sensor ||
           keep_sensor(self, tw_rpc_sensor_create(self->dataset, self->choice.options,
                                                  plane_of(self->found->projection), self->error));
}

/* Their orders of axes are always x and y, as in GDAL. */
static bool read_arrays_projection(const reading *self, const tw_geolocation *arrays)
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

static bool read_separable_arrays(const reading *self, const tw_geolocation *arrays)
{
    const bool is_degrees = plane_of(self->found->projection).turn == 360;
    const int longitude = is_degrees ? arrays->is_transposed : -1;
    double *centres[2] = {NULL, NULL};
    for (int axis = 0; axis < 2; axis++)
        if (!(centres[axis] =
                  tw_geolocation_centres(arrays, axis, axis == longitude, self->error))) {
            VSIFree(centres[0]);
            return blame_source(self);
        }
    return make_axes(self, centres, longitude);
}

static bool read_geolocation(reading *self)
{
    CSLConstList metadata = GDALGetMetadata(self->dataset, "GEOLOCATION");
    tw_geolocation arrays;
    bool ok = self->choice.arrays_path
                  ? tw_geolocation_open_file(&arrays, self->dataset, self->choice.arrays_path,
                                             self->error)
                  : tw_geolocation_open(&arrays, self->dataset,
                                        metadata ? metadata : self->cf.geolocation, self->error);
    ok = (ok || blame_source(self)) && read_arrays_projection(self, &arrays);
    /* GDAL turns a netCDF file's rows over, but not their latitudes. */
    if (ok && arrays.is_separable && !self->choice.arrays_path && self->cf.longitude >= 0 &&
        self->cf.centres[0] && self->cf.centres[1])
        ok = make_axes(self, self->cf.centres, self->cf.longitude);
    else if (ok && arrays.is_separable)
        ok = read_separable_arrays(self, &arrays);
    else if (ok && self->wants_sensor)
        ok = keep_sensor(self, tw_swath_sensor_create(&arrays, plane_of(self->found->projection),
                                                      self->source->options.feedback, self->error));
    tw_geolocation_close(&arrays);
    return ok;
}

static bool read_plain_image(const reading *self)
{
    const double width = GDALGetRasterXSize(self->dataset);
    const double height = GDALGetRasterYSize(self->dataset);
    const tw_projection *given = self->found->projection;
    if (self->cf.has_coordinates || GDALGetGCPCount(self->dataset) > 0)
        return tw_fail(self->error, TW_ERROR_INPUT,
                       "%s has coordinates, but none that can place its pixels; name arrays of "
                       "them with -to GEOLOC_ARRAY=FILE",
                       self->source->name);
    if (width != 2 * height || (given && !tw_projection_is_geographic(given)))
        return tw_fail(self->error, TW_ERROR_INPUT,
                       "%s is not georeferenced; give it a world file, or corners with "
                       "'gdal_translate -a_ullr', and a CRS with -s_srs",
                       self->source->name);
    tw_warn(self->source->options.feedback,
            "%s is not georeferenced; as it is twice as wide as tall, taking it as the whole globe",
            self->source->name);
    memcpy(self->found->geotransform, (double[6]){-180, 360 / width, 0, 90, 0, -180 / height},
           sizeof self->found->geotransform);
    return given || keep_text(self, "EPSG:4326");
}

static bool is_available(const reading *self, tw_method method)
{
    CSLConstList options = self->choice.options;
    const bool has_points =
        GDALGetGCPCount(self->dataset) > 0 && CSLFetchBoolean(options, "GCPS_OK", TRUE);
    const bool has_arrays = GDALGetMetadata(self->dataset, "GEOLOCATION") || self->cf.geolocation;
    const bool has_axes = self->cf.centres[0] && self->cf.centres[1];
    double geotransform[6];
    switch (method) {
    case TW_METHOD_GEOTRANSFORM:
        /* Axes that are not degrees may only count the pixels of a swath. */
        return GDALGetGeoTransform(self->dataset, geotransform) == CE_None
                   ? !self->cf.geolocation || self->found->projection
                   : has_axes && (self->cf.longitude >= 0 || !has_arrays);
    case TW_METHOD_POLYNOMIAL:
        return has_points && CPLAtof(CSLFetchNameValueDef(options, "MAX_GCP_ORDER", "0")) >= 0;
    case TW_METHOD_SPLINE:
        return has_points;
    case TW_METHOD_RPC:
        return GDALGetMetadata(self->dataset, "RPC") != NULL;
    case TW_METHOD_GEOLOCATION:
        return has_arrays || self->choice.arrays_path;
    default:
        return true;
    }
}

static bool read_by_method(reading *self)
{
    tw_method method = self->choice.method;
    for (int next = 0; method == TW_METHOD_ANY && next < TW_METHOD_PIXELS; next++)
        method = is_available(self, (tw_method)next) ? (tw_method)next : method;
    if (!is_available(self, method))
        return tw_fail(self->error, TW_ERROR_INPUT,
                       "%s has no %s; leave out the option that asks for that way of placing it",
                       self->source->name, tw_method_need(method));
    switch (method) {
    case TW_METHOD_GEOTRANSFORM:
        return read_geotransform(self);
    case TW_METHOD_POLYNOMIAL:
    case TW_METHOD_SPLINE:
        return read_control_points(self, method == TW_METHOD_SPLINE);
    case TW_METHOD_RPC:
        return read_rpcs(self);
    case TW_METHOD_GEOLOCATION:
        return read_geolocation(self);
    case TW_METHOD_PIXELS:
        return read_grid_projection(self);
    default:
        return read_plain_image(self);
    }
}

static bool read_georeference(tw_georeference *found, const tw_source *source,
                              const tw_raster_source_options *options, bool wants_sensor,
                              tw_error *error)
{
    *found = (tw_georeference){.geotransform = {0, 1, 0, 0, 0, 1}};
    if (GDALGetRasterCount(source->dataset) == 0) {
        const char *first =
            CSLFetchNameValue(GDALGetMetadata(source->dataset, "SUBDATASETS"), "SUBDATASET_1_NAME");
        return tw_fail(error, TW_ERROR_INPUT, "%s has no bands%s%s", source->name,
                       first ? " of its own; name one of its subdatasets, such as " : "",
                       first ? first : "");
    }
    reading self = {.found = found,
                    .source = source,
                    .dataset = source->dataset,
                    .wants_sensor = wants_sensor,
                    .error = error};
    tw_cf_grid_read(&self.cf, source->dataset);
    const bool ok = tw_method_choose(&self.choice, options, error) && read_override(&self) &&
                    read_by_method(&self);
    tw_crs_options_apply_to_source(source->options.crs, found->projection);
    tw_cf_grid_free(&self.cf);
    CSLDestroy(self.choice.options);
    return ok;
}

bool tw_georeference_read(tw_georeference *georeference, const tw_source *source,
                          const tw_raster_source_options *options, tw_error *error)
{
    return read_georeference(georeference, source, options, true, error);
}

void tw_georeference_free(tw_georeference *georeference)
{
    if (georeference->sensor)
        georeference->sensor->destroy(georeference->sensor);
    tw_axis_free(&georeference->axes[0]);
    tw_axis_free(&georeference->axes[1]);
    tw_projection_destroy(georeference->projection);
    *georeference = (tw_georeference){0};
}

tw_projection *tw_raster_projection(const tw_source *source,
                                    const tw_raster_source_options *options, tw_error *error)
{
    tw_georeference found;
    tw_projection *projection = NULL;
    if (read_georeference(&found, source, options, false, error)) {
        projection = found.projection;
        found.projection = NULL;
    }
    tw_georeference_free(&found);
    return projection;
}

bool tw_raster_lacks_crs(const tw_source *source, const tw_raster_source_options *options)
{
    tw_source silent = *source;
    silent.options.feedback = NULL;
    tw_georeference found;
    read_georeference(&found, &silent, options, false, NULL);
    const bool lacks_crs = found.lacks_crs;
    tw_georeference_free(&found);
    return lacks_crs;
}
