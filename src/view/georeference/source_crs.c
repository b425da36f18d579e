#include "view/georeference/source_crs.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "projection/definition/mangled.h"

static const tw_projection_options as_source = {.role = TW_ROLE_SOURCE};

/* In degrees: how far rounding may take a global extent beyond the globe. */
static const double DEGREES_SLACK = 0.001;

/* A fault in a file's own CRS is not the user's wrong usage. */
static tw_projection *blame_file(tw_projection *projection, const char *name, tw_error *error)
{
    if (!projection && error) {
        tw_error_set(error, TW_ERROR_INPUT, "cannot use the CRS of %s: %s; give one with -s_srs",
                     name, error->message);
    }
    return projection;
}

/* GeoPackage has two CRSs that mean "none". */
bool tw_crs_is_real(OGRSpatialReferenceH crs)
{
    const char *name = crs ? OSRGetName(crs) : NULL;
    return name && !STARTS_WITH_CI(name, "Undefined ") &&
           (!OSRIsLocal(crs) || tw_is_own_definition(name) || tw_is_mangled_definition(name));
}

tw_projection *tw_projection_of_crs(OGRSpatialReferenceH crs, const char *name, tw_error *error)
{
    return blame_file(tw_projection_from_crs(crs, as_source, error), name, error);
}

tw_projection *tw_projection_of_text(const char *definition, const char *name, tw_error *error)
{
    return blame_file(tw_projection_open(definition, as_source, error), name, error);
}

/* Metadata is believed only if it is a projection string: a file must not name other files. */
tw_projection *tw_projection_of_metadata(const char *definition, const char *name, tw_error *error)
{
    if (strpbrk(definition, "/\\") ||
        !(STARTS_WITH(definition, "+proj=") || strchr(definition, ':'))) {
        tw_error_set(error, TW_ERROR_INPUT,
                     "the projection recorded in %s is damaged; give one with -s_srs", name);
        return NULL;
    }
    return tw_projection_of_text(definition, name, error);
}

tw_projection *tw_projection_of_override(const tw_projection *override, tw_error *error)
{
    return tw_projection_copy(override, as_source, error);
}

bool tw_projection_of_prj(const char *name, tw_projection **projection, tw_error *error)
{
    char *prj = tw_find_sidecar(name, "prj");
    if (!prj)
        return false;
    *projection = tw_projection_of_text(prj, name, error);
    CPLFree(prj);
    return true;
}

bool tw_box_fits_degrees(tw_box bounds)
{
    return tw_box_covers(tw_box_grown((tw_box){-360, -90, 360, 90}, DEGREES_SLACK, DEGREES_SLACK),
                         bounds);
}

tw_projection *tw_assume_degrees(tw_box bounds, const char *name, const tw_feedback *feedback,
                                 tw_error *error)
{
    if (tw_box_fits_degrees(bounds)) {
        tw_warn(feedback,
                "%s has no CRS; taking it as WGS 84 longitude and latitude (-s_srs overrides)",
                name);
        return tw_projection_open("EPSG:4326", as_source, error);
    }
    const bool swapped =
        tw_box_fits_degrees((tw_box){bounds.min_y, bounds.min_x, bounds.max_y, bounds.max_x});
    tw_error_set(error, TW_ERROR_INPUT,
                 "%s has no CRS, and its coordinates are not degrees; give one with -s_srs%s", name,
                 swapped ? " (or are longitude and latitude swapped?)" : "");
    return NULL;
}
