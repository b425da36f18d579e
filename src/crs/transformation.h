/* The way from one projection to another: inverse, datum shift, forward. */
#ifndef TW_CRS_TRANSFORMATION_H
#define TW_CRS_TRANSFORMATION_H

#include "crs/datum.h"

/* The projections must outlive the transformation. Threads may share it. */
typedef struct {
    const tw_projection *source, *target;
    tw_datum_shift *shift;
    double source_middle; /* the x round which a periodic source repeats */
} tw_transformation;

bool tw_transformation_open(tw_transformation *transformation, const tw_projection *source,
                            const tw_projection *target, tw_error *error);
void tw_transformation_close(tw_transformation *transformation);

/* From the source's plane to longitude and latitude on its own datum. A cylindrical source may run
 * past its edge; a geographic one then keeps its turn round the globe. */
void tw_transformation_unproject(const tw_transformation *transformation, size_t count, double *x,
                                 double *y);

/* These work in place, and give NaN where either domain ends. */
void tw_transformation_forward(const tw_transformation *transformation, size_t count, double *x,
                               double *y);
void tw_transformation_backward(const tw_transformation *transformation, size_t count, double *x,
                                double *y);

#endif
