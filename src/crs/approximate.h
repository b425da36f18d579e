/* A PROJ pipeline that imitates a projection near its centre, for programs that do not know it. */
#ifndef TW_CRS_APPROXIMATE_H
#define TW_CRS_APPROXIMATE_H

#include "crs/datum.h"

typedef struct {
    char *pipeline; /* NULL if none is good enough; free with CPLFree */
    double range;   /* degrees round the centre; beyond them the pipeline fails */
    double error;   /* the greatest found in either direction, in metres */
} tw_approximation;

/* `from_base` takes the pipeline's longitudes and latitudes to the projection's datum. */
tw_approximation tw_approximation_fit(const tw_projection *projection,
                                      const tw_datum_shift *from_base);

#endif
