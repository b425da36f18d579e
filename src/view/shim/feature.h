/* What OGR's C API lacks for features. */
#ifndef TW_VIEW_SHIM_FEATURE_H
#define TW_VIEW_SHIM_FEATURE_H

#include <ogr_api.h>

CPL_C_START

/* Saves a copy. The schema must have as many fields and geometries, of the same types. */
void tw_feature_set_schema(OGRFeatureH feature, OGRFeatureDefnH schema);

CPL_C_END

#endif
