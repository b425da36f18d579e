#include "view/georeference/source_crs.h"

#include <string.h>

#include <cpl_string.h>

#include "base/files.h"
#include "projection/definition/mangled.h"
#include "projection/quiet.h"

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

/* The CRS goes back through its proper name, and so keeps its datum. */
static tw_projection *from_mangled(OGRSpatialReferenceH crs, tw_error *error)
{
    char *definition = tw_restore_definition(OSRGetName(crs));
    tw_projection *projection = NULL;
    if (!definition) {
        tw_error_set(error, TW_ERROR_INPUT,
                     "its name, %.200s, has lost the marks that tell its numbers apart",
                     OSRGetName(crs));
    } else if (OSRIsProjected(crs)) {
        OGRSpatialReferenceH named = OSRClone(crs);
        OSRSetProjCS(named, definition);
        projection = tw_projection_from_crs(named, as_source, error);
        OSRRelease(named);
    } else {
        projection = tw_projection_open(definition, as_source, error);
    }
    CPLFree(definition);
    return projection;
}

tw_projection *tw_projection_of_crs(OGRSpatialReferenceH crs, const char *name, tw_error *error)
{
    tw_projection *projection = NULL;
    /* Where PROJ has the same map, the CRS is whole without its name. */
    if (tw_is_mangled_definition(OSRGetName(crs))) {
        projection = from_mangled(crs, error);
        projection = projection ? projection : tw_projection_from_crs(crs, as_source, NULL);
    } else {
        projection = tw_projection_from_crs(crs, as_source, error);
    }
    return blame_file(projection, name, error);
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
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    const tw_quiet quiet = tw_quiet_begin();
    const bool mangled =
        OSRSetFromUserInput(crs, prj) == OGRERR_NONE && tw_is_mangled_definition(OSRGetName(crs));
    tw_quiet_end(quiet);
    *projection =
        mangled ? tw_projection_of_crs(crs, name, error) : tw_projection_of_text(prj, name, error);
    OSRRelease(crs);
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
