#include "projection/domain/joins.h"

#include "base/array.h"

/* The two sides of a join are compared this many radians from it, and tear if their images are
 * more than this many radii apart: 0.6 m on the Earth. */
static const double TEAR_INSET = 1e-11;
static const double LEAST_TEAR = 1e-7;

/* Radians. A fold in a zone that is narrower than this may run a long way between the nodes of a
 * level set. */
static const double NARROW_ZONE = 6 * TW_DEGREE;

enum {
    STEPS_ACROSS = 8
};

void tw_joins_add_circle(tw_joins *joins, tw_point centre, double radius, double width,
                         bool may_tear)
{
    joins->items = tw_grow(joins->items, joins->count, sizeof *joins->items);
    joins->items[joins->count++] = (tw_join){.centre = tw_frame_at(centre.x, centre.y),
                                             .radius = radius * TW_DEGREE,
                                             .half_width = width / 2 * TW_DEGREE,
                                             .may_tear = may_tear};
}

void tw_joins_add_meridian(tw_joins *joins, double lon, double width, bool may_tear)
{
    tw_joins_add_circle(joins, (tw_point){lon + 90, 0}, 90, width, may_tear);
    joins->items[joins->count - 1].western_half = true;
}

void tw_joins_free(tw_joins *joins)
{
    CPLFree(joins->items);
    *joins = (tw_joins){0};
}

tw_point tw_join_place(const tw_join *join, double angle, double offset)
{
    tw_point place;
    tw_vector_place(tw_frame_walk(&join->centre, angle, join->radius + offset), &place.x, &place.y);
    return place;
}

/* A circle beside a join, or a row across it. */
typedef struct {
    const tw_join *join;
    double offset, angle;
} join_curve;

static void trace_along(const void *context, size_t count, const double *angles, tw_rim_sample *out)
{
    const join_curve *curve = context;
    for (size_t i = 0; i < count; i++)
        out[i] = (tw_rim_sample){
            .place = tw_join_place(curve->join, angles[i], curve->offset),
            .opposite = curve->offset != 0 ? tw_join_place(curve->join, angles[i], -curve->offset)
                                           : (tw_point){NAN, NAN}};
}

static void trace_across(const void *context, size_t count, const double *offsets,
                         tw_rim_sample *out)
{
    const join_curve *curve = context;
    for (size_t i = 0; i < count; i++)
        out[i] = (tw_rim_sample){.place = tw_join_place(curve->join, curve->angle, offsets[i]),
                                 .opposite = {NAN, NAN}};
}

static void sample_along(tw_rim_samples *samples, const tw_domain *domain, const tw_join *join,
                         double offset)
{
    const double step = 2 * TW_PI / TW_SAMPLES_PER_CIRCLE;
    const double start = (join->western_half ? TW_PI / 2 : 0) + TW_SAMPLE_PHASE * step;
    const int steps = join->western_half ? TW_SAMPLES_PER_CIRCLE / 2 - 1 : TW_SAMPLES_PER_CIRCLE;
    tw_sample_curve(samples, domain, trace_along, &(join_curve){.join = join, .offset = offset},
                    start, start + steps * step, steps);
}

void tw_sample_join(tw_rim_samples *samples, const tw_domain *domain, const tw_join *join,
                    double inset)
{
    for (int side = -1; side <= 1; side += join->half_width > 0 ? 1 : 2)
        sample_along(samples, domain, join, side * (join->half_width + inset));
}

void tw_sample_across_join(tw_rim_samples *samples, const tw_domain *domain, const tw_join *join)
{
    if (join->half_width == 0 || 2 * join->half_width >= NARROW_ZONE)
        return;
    tw_domain globe = *domain;
    tw_domain_reset(&globe, 0, 0);
    tw_rim_samples middles = {0};
    sample_along(&middles, &globe, join, 0);
    for (size_t i = 0; i < middles.count; i++) {
        const tw_point middle = middles.items[i].place;
        const join_curve row = {
            .join = join, .angle = tw_frame_angle(&join->centre, tw_vector_at(middle.x, middle.y))};
        tw_sample_curve(samples, domain, trace_across, &row, -join->half_width, join->half_width,
                        STEPS_ACROSS);
    }
    tw_rim_samples_free(&middles);
}

static bool tears_along(const tw_join *join, const tw_kernel *kernel, const tw_domain *domain)
{
    tw_rim_samples samples = {0};
    tw_sample_join(&samples, domain, join, TEAR_INSET);
    bool tears = false;
    for (size_t i = 0; !tears && i < samples.count; i++) {
        double x[2] = {samples.items[i].place.x, samples.items[i].opposite.x};
        double y[2] = {samples.items[i].place.y, samples.items[i].opposite.y};
        kernel->forward(kernel->state, 2, x, y);
        tears = !samples.items[i].at_corner &&
                hypot(x[1] - x[0], y[1] - y[0]) > LEAST_TEAR * kernel->scale;
    }
    tw_rim_samples_free(&samples);
    return tears;
}

/* `side` is -1 for the western half of the circle, and 1 for the eastern. */
static bool add_half_circle(tw_domain *domain, const tw_join *join, double side)
{
    const tw_frame middle = {.east = tw_scaled(join->centre.north, side),
                             .north = join->centre.up,
                             .up = tw_scaled(join->centre.east, side)};
    return tw_domain_add_rim(domain, (tw_rim){.kind = TW_RIM_SLIT,
                                              .frame = middle,
                                              .size = TW_PI / 2,
                                              .latitude = TW_PI / 2 - join->radius});
}

bool tw_joins_slit(const tw_joins *joins, const tw_kernel *kernel, tw_domain *domain)
{
    bool ok = true;
    for (size_t i = 0; ok && i < joins->count; i++) {
        const tw_join *join = &joins->items[i];
        if (join->may_tear && join->half_width == 0 && tears_along(join, kernel, domain))
            ok = add_half_circle(domain, join, -1) &&
                 (join->western_half || add_half_circle(domain, join, 1));
    }
    return ok;
}
