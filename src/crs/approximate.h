/* PROJ pipelines that imitate a projection near its centre, for programs that do not know it. They
 * are within a metre of it, both ways, over the widest range that was found. */
#ifndef TW_CRS_APPROXIMATE_H
#define TW_CRS_APPROXIMATE_H

#include "crs/pipeline.h"

/* The long form, of about 10,000 characters. */
tw_crs_pipeline tw_approximate(const tw_projection *projection, const tw_datum_shift *from_wgs84);

/* The short form, of at most `most_characters`. Its range is smaller. */
tw_crs_pipeline tw_approximate_briefly(const tw_projection *projection,
                                       const tw_datum_shift *from_wgs84, size_t most_characters);

#endif
