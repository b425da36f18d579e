/* Running a projection: domain, kernel, placement, Möbius step. */
#include "projection/internal.h"

#include "base/array.h"
#include "projection/hinted_inverse.h"
#include "projection/inverse/solver.h"

/* As a share of its width: a point this little past a cylindrical map's edge is on that edge. */
static const double EDGE_ROUNDING = 1e-10;

const char *tw_projection_definition(const tw_projection *projection)
{
    return projection->definition;
}

const char *tw_projection_warning(const tw_projection *projection)
{
    return projection->warning;
}

static void run_forward(const tw_projection *projection, size_t count, double *x, double *y)
{
    projection->kernel.forward(projection->kernel.state, count, x, y);
    tw_similarity_apply(projection->similarity, count, x, y);
    if (projection->has_mobius)
        tw_mobius_apply(&projection->mobius, projection->radius, count, x, y);
}

static size_t count_numbers(size_t count, const double *values)
{
    size_t numbers = 0;
    for (size_t i = 0; i < count; i++)
        numbers += isnan(values[i]) ? 0 : 1;
    return numbers;
}

void tw_forward_unchecked(const tw_projection *projection, size_t count, double *x, double *y)
{
    for (size_t at = 0; at < count; at += TW_CHUNK)
        run_forward(projection, tw_min_size(TW_CHUNK, count - at), x + at, y + at);
}

size_t tw_forward(const tw_projection *projection, size_t count, double *x, double *y)
{
    size_t inside = 0;
    for (size_t at = 0; at < count; at += TW_CHUNK) {
        const size_t size = tw_min_size(TW_CHUNK, count - at);
        tw_domain_filter(&projection->domain, size, x + at, y + at);
        run_forward(projection, size, x + at, y + at);
        inside += count_numbers(size, x + at);
    }
    return inside;
}

bool tw_inverse_is_searched(const tw_projection *projection)
{
    return !projection->kernel.inverse;
}

void tw_inverse_hinted(const tw_projection *projection, double slack, size_t count,
                       const tw_point *hints, double *x, double *y)
{
    const tw_similarity unplace = tw_similarity_inverted(projection->similarity);
    const tw_mobius unwarp = tw_mobius_inverted(&projection->mobius);
    for (size_t at = 0; at < count; at += TW_CHUNK) {
        const size_t size = tw_min_size(TW_CHUNK, count - at);
        if (projection->has_mobius)
            tw_mobius_apply(&unwarp, projection->radius, size, x + at, y + at);
        tw_similarity_apply(unplace, size, x + at, y + at);
        tw_solve(projection->solver,
                 fmax(slack * hypot(unplace.factor.x, unplace.factor.y),
                      projection->domain.step * projection->kernel.scale),
                 size, hints ? hints + at : NULL, x + at, y + at);
    }
}

void tw_inverse_near(const tw_projection *projection, double slack, size_t count, double *x,
                     double *y)
{
    tw_inverse_hinted(projection, slack, count, NULL, x, y);
}

void tw_unproject_points(const tw_projection *projection, size_t count, double *x, double *y)
{
    if (projection->plain_geographic) {
        tw_similarity_apply(tw_similarity_inverted(projection->similarity), count, x, y);
        return;
    }
    const double period = projection->period;
    for (size_t i = 0; period > 0 && i < count; i++)
        if (fabs(x[i] - projection->middle) > period * (0.5 + EDGE_ROUNDING))
            x[i] = projection->middle + remainder(x[i] - projection->middle, period);
    tw_inverse_to_chart(projection, count, x, y);
}

void tw_inverse_to_chart(const tw_projection *projection, size_t count, double *x, double *y)
{
    tw_inverse_near(projection, 0, count, x, y);
}

size_t tw_inverse(const tw_projection *projection, size_t count, double *x, double *y)
{
    tw_inverse_to_chart(projection, count, x, y);
    for (size_t i = 0; projection->domain.meridian != 0 && i < count; i++)
        x[i] = isnan(x[i]) ? x[i] : tw_wrap_longitude(x[i]);
    return count_numbers(count, x);
}

tw_point tw_projection_centre(const tw_projection *projection)
{
    tw_point centre = {projection->domain.centre_lon, projection->domain.centre_lat};
    tw_forward(projection, 1, &centre.x, &centre.y);
    return centre;
}
