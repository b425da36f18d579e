/* The geometry type of a layer, and what -nlt asks of it. */
#ifndef TW_VIEW_VECTOR_GEOMETRY_TYPE_H
#define TW_VIEW_VECTOR_GEOMETRY_TYPE_H

#include <ogr_api.h>

#include "base/status.h"

typedef struct {
    const char *name; /* of the last -nlt that is a type, or NULL */
    OGRwkbGeometryType type;
    bool to_multi, to_linear, to_curve;
} tw_type_request;

/* Points into `names`. */
bool tw_type_request_parse(tw_type_request *request, CSLConstList names, tw_error *error);

/* What the request makes of a layer or a geometry of this type. */
OGRwkbGeometryType tw_type_request_apply(const tw_type_request *request, OGRwkbGeometryType type);

typedef struct {
    char chars[32];
} tw_type_name;

/* As -nlt takes it. */
tw_type_name tw_name_of_type(OGRwkbGeometryType type);

/* Whether the type is a single point, line or polygon. */
bool tw_is_single_type(OGRwkbGeometryType type);

/* The type that holds whatever clipping makes of this one. It leaves no curves, and can part a line
 * or a polygon. */
OGRwkbGeometryType tw_clipped_type(OGRwkbGeometryType type);

/* Takes over the geometry, which may be NULL. It keeps its Z and M unless the type names some. */
OGRGeometryH tw_force_type(OGRGeometryH geometry, OGRwkbGeometryType type);

#endif
