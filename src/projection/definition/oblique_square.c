#include "projection/definition/oblique_square.h"

#include <cpl_conv.h>

#include "base/sphere.h"
#include "projection/crs_parts.h"
#include "projection/definition/params.h"
#include "projection/quiet.h"

/* In metres or radians. */
static double value_of(PJ_CONTEXT *context, const PJ *conversion, const char *name,
                       double otherwise)
{
    const int index = proj_coordoperation_get_param_index(context, conversion, name);
    double value = 0;
    double unit = 1;
    const bool found =
        index >= 0 && proj_coordoperation_get_param(context, conversion, index, NULL, NULL, NULL,
                                                    &value, NULL, &unit, NULL, NULL, NULL, NULL);
    return found ? value * unit : otherwise;
}

static bool is_east_and_north(OGRSpatialReferenceH crs)
{
    int count = 0;
    const int *mapping = OSRGetDataAxisToSRSAxisMapping(crs, &count);
    if (count < 2 || mapping[0] < 1 || mapping[1] < 1)
        return false;
    OGRAxisOrientation first = OAO_Other;
    OGRAxisOrientation second = OAO_Other;
    OSRGetAxis(crs, NULL, mapping[0] - 1, &first);
    OSRGetAxis(crs, NULL, mapping[1] - 1, &second);
    return first == OAO_East && second == OAO_North;
}

static char *write_definition(PJ_CONTEXT *context, const PJ *conversion, OGRSpatialReferenceH crs)
{
    tw_text text = {0};
    tw_text_add(&text, "+proj=spilhaus");
    tw_param_write_number(&text, "lon_0",
                          value_of(context, conversion, "Longitude_Of_Center", 0) / TW_DEGREE +
                              OSRGetPrimeMeridian(crs, NULL));
    tw_param_write_number(&text, "lat_0",
                          value_of(context, conversion, "Latitude_Of_Center", 0) / TW_DEGREE);
    tw_param_write_number(&text, "azi", value_of(context, conversion, "Azimuth", 0) / TW_DEGREE);
    tw_param_write_number(&text, "rot",
                          value_of(context, conversion, "XY_Plane_Rotation", 0) / TW_DEGREE);
    /* ESRI's square is larger than PROJ's. */
    tw_param_write_number(&text, "k_0", value_of(context, conversion, "Scale_Factor", 1) * sqrt(2));
    tw_param_write_number(&text, "x_0", value_of(context, conversion, "False_Easting", 0));
    tw_param_write_number(&text, "y_0", value_of(context, conversion, "False_Northing", 0));
    tw_param_write_number(&text, "to_meter", OSRGetLinearUnits(crs, NULL));
    tw_param_write_number(&text, "a", OSRGetSemiMajor(crs, NULL));
    tw_param_write_number(&text, "b", OSRGetSemiMinor(crs, NULL));
    return text.chars;
}

char *tw_oblique_square_definition(OGRSpatialReferenceH crs)
{
    if (!OSRIsProjected(crs) || !is_east_and_north(crs))
        return NULL;
    PJ_CONTEXT *context = tw_quiet_proj_context();
    PJ *whole = tw_crs_to_proj(context, crs);
    PJ *horizontal = tw_crs_component(context, whole, 0);
    PJ *conversion = horizontal ? proj_crs_get_coordoperation(context, horizontal) : NULL;
    const char *method = NULL;
    if (conversion)
        proj_coordoperation_get_method_info(context, conversion, &method, NULL, NULL);
    char *definition = NULL;
    if (method && EQUAL(method, "Adams_Square_II") &&
        !proj_as_proj_string(context, conversion, PJ_PROJ_5, NULL))
        definition = write_definition(context, conversion, crs);
    proj_destroy(conversion);
    proj_destroy(horizontal);
    proj_destroy(whole);
    proj_context_destroy(context);
    return definition;
}
