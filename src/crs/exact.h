/* Projections that have no CRS in PROJ, but a pipeline that is the same map: the optimal, conformal
 * and Spilhaus's, and ob_tran with parameters that its CRS would lose. */
#ifndef TW_CRS_EXACT_H
#define TW_CRS_EXACT_H

#include "crs/pipeline.h"

/* The pipeline is within a centimetre of the projection, both ways, all over its domain. There is
 * none for any other projection, or where PROJ cannot follow this one. `from_wgs84` is the shift to
 * its datum; with NULL, the pipeline has no shift either. */
tw_crs_pipeline tw_exact_pipeline(const tw_projection *projection,
                                  const tw_datum_shift *from_wgs84);

#endif
