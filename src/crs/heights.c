#include "crs/heights.h"

#include <string.h>

#include <cpl_string.h>

#include "base/array.h"
#include "base/strings.h"
#include "crs/converter.h"
#include "projection/crs_parts.h"
#include "projection/quiet.h"

typedef struct {
    char name[64];
    double metres;
} height_unit;

struct tw_heights {
    const tw_transformation *transformation;
    tw_converter *converter; /* NULL if `problem` says why not */
    tw_error problem;
    char *warning;
    double to_source_unit; /* from that of the given values */
    height_unit source_unit, target_unit;
};

static bool has_vertical_axis(const tw_projection *projection)
{
    return tw_projection_crs_is_exact(projection) &&
           OSRGetAxesCount(tw_projection_crs(projection)) == 3;
}

/* Of the third axis, which GDAL's C interface does not give for a 3D CRS. */
static height_unit unit_of(OGRSpatialReferenceH crs)
{
    height_unit unit = {"metre", 1};
    PJ_CONTEXT *context = tw_quiet_proj_context();
    PJ *object = tw_crs_to_proj(context, crs);
    PJ *vertical = tw_crs_component(context, object, 1);
    PJ *system = vertical ? proj_crs_get_coordinate_system(context, vertical) : NULL;
    const int axes = system ? proj_cs_get_axis_count(context, system) : 0;
    const char *name = NULL;
    if ((axes == 1 || axes == 3) && proj_cs_get_axis_info(context, system, axes - 1, NULL, NULL,
                                                          NULL, &unit.metres, &name, NULL, NULL))
        CPLStrlcpy(unit.name, name, sizeof unit.name);
    proj_destroy(system);
    proj_destroy(vertical);
    proj_destroy(object);
    proj_context_destroy(context);
    return unit;
}

/* Only a CRS with a vertical axis, or an operation of the user's, needs the way over its map. */
static tw_converter_end end_of(const tw_projection *projection, bool whole, bool promote)
{
    const tw_converter_end end =
        whole || has_vertical_axis(projection) ? tw_crs_end(projection) : tw_datum_end(projection);
    if (promote && OSRGetAxesCount(end.crs) == 2)
        OSRPromoteTo3D(end.crs, NULL);
    return end;
}

/* Without its grid PROJ changes only the unit, and says nothing. That is an error where heights
 * were asked for, and a warning where one CRS has none. */
static void check_grids(tw_heights *self, bool asked_for)
{
    const tw_grid_status grids = tw_converter_grid_status(self->converter);
    if (grids.is_exact)
        return;
    if (!grids.missing[0]) {
        self->warning = CPLStrdup("PROJ knows no way between the two vertical datums, so heights "
                                  "change only their unit");
    } else if (!asked_for) {
        self->warning =
            tw_format("heights keep their vertical datum: " TW_MISSING_GRID, grids.missing);
    } else {
        tw_error_set(&self->problem, TW_ERROR_INPUT,
                     "cannot convert heights: " TW_MISSING_GRID
                     "; -novshift leaves them as they are",
                     grids.missing);
        tw_converter_destroy(self->converter);
        self->converter = NULL;
    }
}

static tw_heights *create(const tw_transformation *transformation, bool promote)
{
    const tw_projection *source = transformation->source;
    const tw_projection *target = transformation->target;
    const tw_coordinate_rules rules = tw_projection_rules(source);
    const tw_converter_end from = end_of(source, rules.operation != NULL, promote);
    const tw_converter_end to = end_of(target, rules.operation != NULL, promote);
    tw_heights *self = CPLMalloc(sizeof *self);
    *self = (tw_heights){.transformation = transformation,
                         .to_source_unit = 1,
                         .source_unit = unit_of(from.crs),
                         .target_unit = unit_of(to.crs)};
    self->converter = tw_converter_create(from, to, rules.operation, &self->problem);
    if (self->converter)
        check_grids(self, rules.heights == TW_HEIGHTS_CONVERT ||
                              (has_vertical_axis(source) && has_vertical_axis(target)));
    return self;
}

static bool may_change(const tw_transformation *transformation)
{
    const tw_coordinate_rules rules = tw_projection_rules(transformation->source);
    if (rules.heights == TW_HEIGHTS_KEEP)
        return false;
    return rules.operation || !has_vertical_axis(transformation->source) ||
           !has_vertical_axis(transformation->target) ||
           !OSRIsSame(tw_projection_crs(transformation->source),
                      tw_projection_crs(transformation->target));
}

static bool involves_heights(const tw_transformation *transformation)
{
    return has_vertical_axis(transformation->source) || has_vertical_axis(transformation->target);
}

tw_heights *tw_heights_for_vectors(const tw_transformation *transformation)
{
    const tw_quiet quiet = tw_quiet_begin();
    const bool needed =
        may_change(transformation) &&
        (involves_heights(transformation) || tw_projection_rules(transformation->source).operation);
    tw_heights *heights = needed ? create(transformation, false) : NULL;
    tw_quiet_end(quiet);
    return heights;
}

/* The length of a band's unit; 0 if it names none. */
static double metres_per_unit(const char *name)
{
    static const height_unit units[] = {{"m", 1},
                                        {"metre", 1},
                                        {"meter", 1},
                                        {"metres", 1},
                                        {"meters", 1},
                                        {"cm", 0.01},
                                        {"mm", 0.001},
                                        {"ft", 0.3048},
                                        {"foot", 0.3048},
                                        {"feet", 0.3048},
                                        {"us-ft", 1200.0 / 3937},
                                        {"ftUS", 1200.0 / 3937},
                                        {"US survey foot", 1200.0 / 3937}};
    for (size_t i = 0; i < TW_COUNT(units); i++)
        if (EQUAL(name, units[i].name))
            return units[i].metres;
    return 0;
}

bool tw_heights_for_raster(const tw_transformation *transformation, GDALDatasetH raster,
                           tw_heights **heights, tw_error *error)
{
    const tw_quiet quiet = tw_quiet_begin();
    const bool needed =
        may_change(transformation) &&
        (tw_projection_rules(transformation->source).heights == TW_HEIGHTS_CONVERT ||
         (GDALGetRasterCount(raster) == 1 && involves_heights(transformation)));
    tw_heights *made = needed ? create(transformation, true) : NULL;
    tw_quiet_end(quiet);
    *heights = NULL;
    if (!made)
        return true;
    if (!made->converter) {
        tw_error_set(error, made->problem.status, "%s", made->problem.message);
        tw_heights_destroy(made);
        return false;
    }
    const double metres = metres_per_unit(GDALGetRasterUnitType(GDALGetRasterBand(raster, 1)));
    if (metres > 0)
        made->to_source_unit = metres / made->source_unit.metres;
    *heights = made;
    return true;
}

void tw_heights_destroy(tw_heights *heights)
{
    if (!heights)
        return;
    tw_converter_destroy(heights->converter);
    CPLFree(heights->warning);
    CPLFree(heights);
}

const char *tw_heights_warning(const tw_heights *heights)
{
    return heights->warning;
}

const char *tw_heights_unit(const tw_heights *heights)
{
    return heights->target_unit.name;
}

static bool is_on_map(const tw_heights *self, double x, double y)
{
    tw_transformation_forward(self->transformation, 1, &x, &y);
    return !isnan(x);
}

/* A vertex that is off the map still gives its height to the point where its edge is clipped. It
 * takes the `offset` between the two datums of a vertex that is on the map. */
static bool convert_chunk(const tw_heights *self, size_t count, const double *x, const double *y,
                          double *z, double *offset, tw_error *error)
{
    double lon[TW_CHUNK], lat[TW_CHUNK], converted[TW_CHUNK];
    memcpy(lon, x, count * sizeof *x);
    memcpy(lat, y, count * sizeof *y);
    tw_transformation_unproject(self->transformation, count, lon, lat);
    for (size_t i = 0; i < count; i++) {
        converted[i] = z[i] * self->to_source_unit;
        z[i] = converted[i] * self->source_unit.metres / self->target_unit.metres;
    }
    tw_convert_heights(self->converter, count, lon, lat, converted);
    for (size_t i = 0; i < count && isnan(*offset); i++)
        *offset = converted[i] - z[i];
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(z[i]))
            continue;
        if (!isnan(converted[i])) {
            *offset = converted[i] - z[i];
            z[i] = converted[i];
        } else if (!is_on_map(self, x[i], y[i])) {
            z[i] += isnan(*offset) ? 0 : *offset;
        } else {
            z[i] = NAN;
            ok = tw_fail(error, TW_ERROR_INPUT,
                         "PROJ cannot convert the height at longitude %.5f, latitude %.5f, which "
                         "may be outside its grid; -novshift leaves heights as they are",
                         lon[i], lat[i]);
        }
    }
    return ok;
}

bool tw_heights_convert(const tw_heights *heights, size_t count, const double *x, const double *y,
                        double *z, tw_error *error)
{
    if (!heights->converter)
        return tw_fail(error, heights->problem.status, "%s", heights->problem.message);
    double offset = NAN;
    bool ok = true;
    for (size_t at = 0; at < count; at += TW_CHUNK)
        ok &= convert_chunk(heights, tw_min_size(TW_CHUNK, count - at), x + at, y + at, z + at,
                            &offset, error);
    return ok;
}
