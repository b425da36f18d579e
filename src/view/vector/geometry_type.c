#include "view/vector/geometry_type.h"

#include <string.h>

#include "base/strings.h"

/* In the order of OGRwkbGeometryType. */
static const char *const type_names[] = {"GEOMETRY",
                                         "POINT",
                                         "LINESTRING",
                                         "POLYGON",
                                         "MULTIPOINT",
                                         "MULTILINESTRING",
                                         "MULTIPOLYGON",
                                         "GEOMETRYCOLLECTION",
                                         "CIRCULARSTRING",
                                         "COMPOUNDCURVE",
                                         "CURVEPOLYGON",
                                         "MULTICURVE",
                                         "MULTISURFACE",
                                         "CURVE",
                                         "SURFACE",
                                         "POLYHEDRALSURFACE",
                                         "TIN",
                                         "TRIANGLE"};

static bool parse_type(const char *name, OGRwkbGeometryType *type, tw_error *error)
{
    static const struct {
        const char *text;
        bool has_z, has_m;
    } suffixes[] = {{"", false, false},
                    {"Z", true, false},
                    {"25D", true, false},
                    {"M", false, true},
                    {"ZM", true, true}};
    *type = wkbNone;
    if (EQUAL(name, "NONE"))
        return true;
    tw_suggestion suggestion = {.typed = name};
    tw_suggestion_offer_words(&suggestion, "PROMOTE_TO_MULTI CONVERT_TO_LINEAR CONVERT_TO_CURVE");
    for (size_t i = 0; i < TW_COUNT(type_names); i++) {
        tw_suggestion_offer(&suggestion, type_names[i]);
        for (size_t k = 0; STARTS_WITH_CI(name, type_names[i]) && k < TW_COUNT(suffixes); k++)
            if (EQUAL(name + strlen(type_names[i]), suffixes[k].text)) {
                *type =
                    OGR_GT_SetModifier((OGRwkbGeometryType)i, suffixes[k].has_z, suffixes[k].has_m);
                return true;
            }
    }
    return tw_fail(error, TW_ERROR_ARGUMENT,
                   "unknown geometry type '%s' for -nlt; did you mean %s?", name,
                   suggestion.nearest);
}

bool tw_type_request_parse(tw_type_request *request, CSLConstList names, tw_error *error)
{
    *request = (tw_type_request){0};
    for (; names && *names; names++) {
        if (EQUAL(*names, "PROMOTE_TO_MULTI"))
            request->to_multi = true;
        else if (EQUAL(*names, "CONVERT_TO_LINEAR"))
            request->to_linear = true;
        else if (EQUAL(*names, "CONVERT_TO_CURVE"))
            request->to_curve = true;
        else if (parse_type(*names, &request->type, error))
            request->name = *names;
        else
            return false;
    }
    return true;
}

tw_type_name tw_name_of_type(OGRwkbGeometryType type)
{
    tw_type_name name;
    const size_t index = (size_t)wkbFlatten(type);
    snprintf(name.chars, sizeof name.chars, "%s%s%s",
             index < TW_COUNT(type_names) ? type_names[index] : "NONE",
             OGR_GT_HasZ(type) ? "Z" : "", OGR_GT_HasM(type) ? "M" : "");
    return name;
}

bool tw_is_single_type(OGRwkbGeometryType type)
{
    const OGRwkbGeometryType flat = wkbFlatten(type);
    return flat == wkbPoint || flat == wkbLineString || flat == wkbPolygon;
}

OGRwkbGeometryType tw_type_request_apply(const tw_type_request *request, OGRwkbGeometryType type)
{
    if (request->name)
        return request->type;
    if (request->to_linear)
        type = OGR_GT_GetLinear(type);
    if (request->to_curve)
        type = OGR_GT_GetCurve(type);
    const bool has_collection = OGR_GT_GetCollection(type) != wkbUnknown;
    return request->to_multi && has_collection ? OGR_GT_GetCollection(type) : type;
}

OGRwkbGeometryType tw_clipped_type(OGRwkbGeometryType type)
{
    type = OGR_GT_GetLinear(type);
    const OGRwkbGeometryType flat = wkbFlatten(type);
    const bool can_part = flat == wkbLineString || flat == wkbPolygon || flat == wkbTriangle;
    return can_part ? OGR_GT_GetCollection(type) : type;
}

OGRGeometryH tw_force_type(OGRGeometryH geometry, OGRwkbGeometryType type)
{
    if (!geometry || wkbFlatten(type) == wkbUnknown)
        return geometry;
    if (!OGR_GT_HasZ(type) && !OGR_GT_HasM(type))
        type = OGR_GT_SetModifier(type, OGR_G_Is3D(geometry), OGR_G_IsMeasured(geometry));
    return OGR_G_GetGeometryType(geometry) == type ? geometry : OGR_G_ForceTo(geometry, type, NULL);
}
