/* What PROJ does to get from longitude and latitude to the coordinates of a CRS. */
#ifndef TW_PROJECTION_DEFINITION_CONVERSION_H
#define TW_PROJECTION_DEFINITION_CONVERSION_H

#include <ogr_srs_api.h>

#include "projection/kernels/operation.h"

/* PROJ's pipeline for a CRS is one projection between changes of units and axes. Running that step
 * alone is faster than the pipeline, and shows what the projection is. */
typedef struct {
    char *step;      /* a PROJ string, from radians east of Greenwich; NULL for a geographic CRS */
    tw_axes axes;    /* from its result, or from radians, to the data's coordinates */
    bool is_angular; /* those are angles; if not, the step gives metres */
    PJ_CONTEXT *context;
    PJ *pipeline;  /* from degrees east of the CRS's prime meridian; NULL without a step */
    tw_axes order; /* from its result to the data's coordinates */
    double prime_meridian;
} tw_conversion;

/* Follows the CRS's mapping of data axes. Free the conversion also after a failure. */
bool tw_conversion_read(tw_conversion *conversion, OGRSpatialReferenceH crs, tw_error *error);
void tw_conversion_free(tw_conversion *conversion);

/* PROJ's own answer, by the whole pipeline, for degrees east of Greenwich. NaN if it has none. */
tw_point tw_conversion_image(const tw_conversion *conversion, tw_point place);

#endif
