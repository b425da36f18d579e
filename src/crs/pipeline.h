/* Writing and checking the PROJ pipelines by which other programs place our projections. A pipeline
 * starts from WGS 84 longitude and latitude: PROJ ignores the datum in the WKT round it. */
#ifndef TW_CRS_PIPELINE_H
#define TW_CRS_PIPELINE_H

#include "base/strings.h"
#include "crs/datum.h"

typedef struct {
    char *text;   /* NULL if there is none; free with CPLFree */
    double range; /* degrees round the centre; beyond them the pipeline fails */
    double error; /* the greatest found in either direction, in metres */
    bool exact;   /* it has the projection's own formulas */
} tw_crs_pipeline;

/* PROJ must refuse points beyond the range. An inverse and then a forward orthographic step change
 * only the scale inside a circle and fail outside it, so this appends them as that check. The
 * circle's radius goes from `radius` to `new_radius`. If those were equal, PROJ would drop both. */
void tw_pipeline_add_range_check(tw_text *text, double radius, double new_radius);

/* Starts a horner step with no inverse coefficients, which PROJ 9.1 and later invert by iteration.
 * `radians` is about the arc that one unit of its input stands for. */
void tw_pipeline_add_iterated_horner(tw_text *text, int degree, double radians);

/* Lengthens a pipeline that is too short for GDAL to use. */
void tw_pipeline_pad(tw_text *text);

/* Has PROJ run the pipeline both ways at points out to its range, and returns the greatest
 * difference from `projection` in metres. That is infinite if either refuses a point. */
double tw_pipeline_measure_error(const tw_crs_pipeline *pipeline, const tw_projection *projection,
                                 const tw_datum_shift *from_wgs84);

#endif
