#include "view/vector/metadata.h"

#include <cpl_string.h>
#include <gdal.h>
#include <jansson.h>

#include "crs/output_crs.h"

static bool describes_projection(const char *description)
{
    return description && STARTS_WITH(description, TW_DESCRIPTION_PREFIX);
}

char **tw_layer_metadata(OGRLayerH layer)
{
    char **metadata = CSLDuplicate(GDALGetMetadata(layer, NULL));
    metadata = CSLSetNameValue(metadata, "DBF_DATE_LAST_UPDATE", NULL);
    if (describes_projection(CSLFetchNameValue(metadata, "DESCRIPTION")))
        metadata = CSLSetNameValue(metadata, "DESCRIPTION", NULL);
    return metadata;
}

char **tw_layer_native_data(OGRLayerH layer)
{
    char **domain = GDALGetMetadata(layer, "NATIVE_DATA");
    json_t *members = json_loads(CSLFetchNameValueDef(domain, "NATIVE_DATA", ""), 0, NULL);
    if (!members)
        return NULL;
    domain = CSLDuplicate(domain);
    if (describes_projection(json_string_value(json_object_get(members, "description")))) {
        json_object_del(members, "description");
        char *text = json_dumps(members, 0);
        domain = CSLSetNameValue(domain, "NATIVE_DATA", text);
        free(text);
    }
    json_decref(members);
    return domain;
}
