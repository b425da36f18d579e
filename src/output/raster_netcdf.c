#include "output/raster_netcdf.h"

#include <stdlib.h>
#include <string.h>

#include <netcdf.h>

#include "base/strings.h"

/* GDAL names the variable after the projection. */
static const char PLACEHOLDER_VARIABLE[] = "lambert_azimuthal_equal_area";
static const char CRS_VARIABLE[] = "crs";

OGRSpatialReferenceH tw_netcdf_placeholder(OGRSpatialReferenceH crs)
{
    OGRSpatialReferenceH placeholder = OSRNewSpatialReference(NULL);
    OSRSetWellKnownGeogCS(placeholder, "WGS84");
    OSRSetLAEA(placeholder, 0, 0, 0, 0);
    char *unit = NULL;
    const double metres = OSRGetLinearUnits(crs, &unit);
    OSRSetLinearUnits(placeholder, unit, metres);
    OSRSetAxisMappingStrategy(placeholder, OAMS_TRADITIONAL_GIS_ORDER);
    return placeholder;
}

/* These return libnetcdf's status. */
static int put_text(int file, int variable, const char *name, const char *text)
{
    return nc_put_att_text(file, variable, name, strlen(text), text);
}

static int remove_parameters(int file, int variable)
{
    int count = 0;
    int status = nc_inq_varnatts(file, variable, &count);
    for (int i = count - 1; status == NC_NOERR && i >= 0; i--) {
        char name[NC_MAX_NAME + 1];
        status = nc_inq_attname(file, variable, i, name);
        if (status == NC_NOERR && !tw_words_contain("long_name GeoTransform", name))
            status = nc_del_att(file, variable, name);
    }
    return status;
}

static int point_variables_at_crs(int file)
{
    int count = 0;
    int status = nc_inq_nvars(file, &count);
    for (int variable = 0; status == NC_NOERR && variable < count; variable++)
        if (nc_inq_attid(file, variable, "grid_mapping", NULL) == NC_NOERR)
            status = put_text(file, variable, "grid_mapping", CRS_VARIABLE);
    return status;
}

static int replace_grid_mapping(int file, const char *wkt)
{
    int variable = 0;
    int status = nc_inq_varid(file, PLACEHOLDER_VARIABLE, &variable);
    if (status == NC_NOERR)
        status = nc_redef(file);
    if (status == NC_NOERR)
        status = nc_rename_var(file, variable, CRS_VARIABLE);
    if (status == NC_NOERR)
        status = remove_parameters(file, variable);
    if (status == NC_NOERR)
        status = put_text(file, variable, "crs_wkt", wkt);
    if (status == NC_NOERR)
        status = put_text(file, variable, "spatial_ref", wkt);
    return status == NC_NOERR ? point_variables_at_crs(file) : status;
}

bool tw_netcdf_replace_placeholder(const char *path, const char *wkt, const char *destination,
                                   tw_error *error)
{
    int file = 0;
    int status = nc_open(path, NC_WRITE, &file);
    if (status == NC_NOERR) {
        status = replace_grid_mapping(file, wkt);
        const int closed = nc_close(file);
        status = status == NC_NOERR ? closed : status;
    }
    return status == NC_NOERR || tw_fail(error, TW_ERROR_OUTPUT, "cannot write the CRS of %s: %s",
                                         destination, nc_strerror(status));
}

int tw_netcdf_cause(const char *message)
{
    static const char start[] = "netcdf error #";
    const char *found = strstr(message, start);
    /* The library's own codes are negative. */
    const long code = found ? strtol(found + strlen(start), NULL, 10) : 0;
    return code > 0 ? (int)code : 0;
}
