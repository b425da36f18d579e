#include "crs/transformation.h"

bool tw_route_open(tw_route *route, const tw_projection *source, const tw_projection *target,
                   tw_error *error)
{
    *route = (tw_route){source, target, NULL, tw_projection_centre(source).x};
    return tw_datum_shift_create(source, target, &route->shift, error);
}

void tw_route_close(tw_route *route)
{
    tw_datum_shift_destroy(route->shift);
    route->shift = NULL;
}

void tw_route_unproject(const tw_route *route, size_t count, double *x, double *y)
{
    const tw_projection *source = route->source;
    if (tw_is_plain_geographic(source)) {
        tw_similarity_apply(tw_similarity_inverted(source->similarity), count, x, y);
        return;
    }
    for (size_t i = 0; source->period > 0 && i < count; i++)
        if (fabs(x[i] - route->source_middle) > source->period * (0.5 + 1e-10))
            x[i] = route->source_middle + remainder(x[i] - route->source_middle, source->period);
    tw_inverse_to_chart(source, count, x, y);
}

void tw_route_forward(const tw_route *route, size_t count, double *x, double *y)
{
    tw_route_unproject(route, count, x, y);
    tw_datum_shift_apply(route->shift, false, count, x, y);
    tw_forward(route->target, count, x, y);
}

void tw_route_backward(const tw_route *route, size_t count, double *x, double *y)
{
    tw_inverse_to_chart(route->target, count, x, y);
    tw_datum_shift_apply(route->shift, true, count, x, y);
    tw_forward(route->source, count, x, y);
}
