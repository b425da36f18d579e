#include "crs/transformation.h"

bool tw_transformation_open(tw_transformation *transformation, const tw_projection *source,
                            const tw_projection *target, tw_error *error)
{
    *transformation = (tw_transformation){source, target, NULL, tw_projection_centre(source).x};
    return tw_datum_shift_create(source, target, &transformation->shift, error);
}

void tw_transformation_close(tw_transformation *transformation)
{
    tw_datum_shift_destroy(transformation->shift);
    transformation->shift = NULL;
}

void tw_transformation_unproject(const tw_transformation *transformation, size_t count, double *x,
                                 double *y)
{
    tw_unproject_points(transformation->source, count, x, y);
}

void tw_transformation_forward(const tw_transformation *transformation, size_t count, double *x,
                               double *y)
{
    tw_transformation_unproject(transformation, count, x, y);
    tw_datum_shift_apply(transformation->shift, false, count, x, y);
    tw_forward(transformation->target, count, x, y);
}

void tw_transformation_backward(const tw_transformation *transformation, size_t count, double *x,
                                double *y)
{
    tw_inverse_to_chart(transformation->target, count, x, y);
    tw_datum_shift_apply(transformation->shift, true, count, x, y);
    tw_forward(transformation->source, count, x, y);
}
