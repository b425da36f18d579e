#include "view/shim/feature.h"

#include <ogr_feature.h>

void tw_feature_set_schema(OGRFeatureH feature, OGRFeatureDefnH schema)
{
    OGRFeature::FromHandle(feature)->SetFDefnUnsafe(OGRFeatureDefn::FromHandle(schema));
}
