#include "view/georeference/raster.h"

#include <string.h>

#include <cpl_string.h>

#include "view/georeference/gdal_sensor.h"
#include "view/georeference/raster_crs.h"
#include "view/georeference/swath_sensor.h"

static bool blame_source(const tw_raster_reading *self)
{
    tw_error_prefix(self->error, "%s", self->source->name);
    return false;
}

/* Takes over `centres`. */
static bool make_axes(const tw_raster_reading *self, double *centres[2], int longitude)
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
static bool read_cf_axes(tw_raster_reading *self)
{
    const bool is_swapped_by_crs = self->cf.longitude == 1 && GDALGetSpatialRef(self->dataset);
    return make_axes(self, self->cf.centres, is_swapped_by_crs ? -1 : self->cf.longitude) &&
           tw_read_grid_projection(self);
}

/* GDAL looks at only three steps of an axis before it calls it even, and lets latitudes be up to
 * 0.1° out. Its geotransform has the right ends and units, so the file's centres are fitted to it.
 */
static void correct_geotransform(tw_raster_reading *self)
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

static bool read_geotransform(tw_raster_reading *self)
{
    const bool has_axes = self->cf.centres[0] && self->cf.centres[1];
    const bool is_transposed = self->cf.longitude == 1 && !GDALGetSpatialRef(self->dataset);
    double *geotransform = self->found->geotransform;
    if (GDALGetGeoTransform(self->dataset, geotransform) != CE_None || (has_axes && is_transposed))
        return read_cf_axes(self);
    if (has_axes && geotransform[2] == 0 && geotransform[4] == 0)
        correct_geotransform(self);
    return tw_read_grid_projection(self);
}

static tw_sensor_plane plane_of(const tw_projection *projection)
{
    return (tw_sensor_plane){
        tw_projection_is_geographic(projection) ? tw_projection_period(projection) : 0,
        tw_projection_radius(projection)};
}

static bool keep_sensor(const tw_raster_reading *self, tw_sensor *sensor)
{
    self->found->sensor = sensor;
    return sensor || blame_source(self);
}

static bool read_control_points(const tw_raster_reading *self, bool spline)
{
    if (!tw_read_gcp_projection(self))
        return false;
    return !self->wants_sensor ||
           keep_sensor(self, tw_gcp_sensor_create(self->dataset, spline, self->choice.options,
                                                  plane_of(self->found->projection), self->error));
}

static bool read_rpcs(const tw_raster_reading *self)
{
    if (!tw_default_to_wgs84(self))
        return false;
    return !self->wants_sensor ||
           keep_sensor(self, tw_rpc_sensor_create(self->dataset, self->choice.options,
                                                  plane_of(self->found->projection), self->error));
}

static bool read_separable_arrays(const tw_raster_reading *self, const tw_geolocation *arrays)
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

static bool read_geolocation(tw_raster_reading *self)
{
    CSLConstList metadata = GDALGetMetadata(self->dataset, "GEOLOCATION");
    tw_geolocation arrays;
    bool ok = self->choice.arrays_path
                  ? tw_geolocation_open_file(&arrays, self->dataset, self->choice.arrays_path,
                                             self->error)
                  : tw_geolocation_open(&arrays, self->dataset,
                                        metadata ? metadata : self->cf.geolocation, self->error);
    ok = (ok || blame_source(self)) && tw_read_arrays_projection(self, &arrays);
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

static bool read_plain_image(const tw_raster_reading *self)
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
    return tw_default_to_wgs84(self);
}

static bool is_available(const tw_raster_reading *self, tw_method method)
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

static bool read_by_method(tw_raster_reading *self)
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
        return tw_read_grid_projection(self);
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
    tw_raster_reading self = {.found = found,
                              .source = source,
                              .dataset = source->dataset,
                              .wants_sensor = wants_sensor,
                              .error = error};
    tw_cf_grid_read(&self.cf, source->dataset);
    const bool ok = tw_method_choose(&self.choice, options, error) &&
                    tw_read_given_projection(&self) && read_by_method(&self);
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
