#include "geometry/reverse_probe.h"

#include "base/plane.h"

/* Degrees on the chart. A longer chord is left to the inverse, as it may go round a pole. */
static const double LONGEST_CHORD = 1;

/* Radians, 6 cm on the Earth. The scale across a chord is measured over this step. */
static const double SCALE_STEP = 1e-8;

/* A greater scale comes from a step across a tear. */
static const double GREATEST_SCALE = 2000;

/* The middle of a chord must be drawn within this share of the edge from the edge's own middle.
 * Otherwise the scale changes too fast for one place to speak for the edge. */
static const double NEAR_MIDDLE = 0.15;

/* Two for each edge. */
typedef struct {
    double x[2 * TW_EDGE_BATCH], y[2 * TW_EDGE_BATCH];
} places;

static void put(places *list, size_t index, tw_point place)
{
    list->x[index] = place.x;
    list->y[index] = place.y;
}

static tw_point get(const places *list, size_t index)
{
    return (tw_point){list->x[index], list->y[index]};
}

/* The degrees east and north of one radian across a chord, and away from the edges of the chart.
 * NaN if the chord is too long. */
static tw_point across_chord(const tw_domain *domain, tw_point a, tw_point b)
{
    if (!(fmax(fabs(b.x - a.x), fabs(b.y - a.y)) <= LONGEST_CHORD))
        return (tw_point){NAN, NAN};
    const double width = cos((a.y + b.y) / 2 * TW_DEGREE);
    const tw_point run = {(b.x - a.x) * width, b.y - a.y};
    const tw_point left = {-run.y / width, run.x};
    const double outwards =
        fabs(run.x) < fabs(run.y) ? left.x * (a.x - domain->meridian) : left.y * a.y;
    return tw_times(-copysign(1, outwards) / (tw_length(run) * TW_DEGREE), left);
}

/* `middle` is the chord's, drawn on the source's map. The steps are across the chord, on the
 * source's map and on the target's. */
static bool is_straight(const tw_edge_follower *follower, const tw_knot ends[2], tw_point middle,
                        tw_point step, tw_point target_step)
{
    const tw_point run = tw_minus(ends[1].from, ends[0].from);
    const double length = tw_length(run);
    const tw_point left = {-run.y / length, run.x / length};
    const tw_point offset = tw_plus(tw_minus(middle, ends[0].from), -0.5, run);
    const double miss = fabs(tw_inner(offset, left));
    const double radius = tw_projection_radius(follower->transformation.source);
    if (!(miss <= follower->slack && tw_length(step) <= GREATEST_SCALE * SCALE_STEP * radius &&
          fabs(tw_inner(offset, run)) <= NEAR_MIDDLE * length * length))
        return false;
    const double steps = miss / fabs(tw_inner(step, left)); /* from the chord to the edge */
    return steps * tw_length(target_step) <= TW_PROBE_SHARE * follower->tolerance ||
           tw_is_negligible(follower, steps * SCALE_STEP) ||
           tw_is_below_resolution(follower, steps * SCALE_STEP, miss);
}

void tw_probe_in_reverse(const void *context, size_t count, const tw_knot (*ends)[2],
                         bool *straight)
{
    const tw_edge_follower *follower = context;
    const tw_projection *source = follower->transformation.source;
    const tw_projection *target = follower->transformation.target;
    const tw_domain *domain = tw_projection_domain(source);
    const double reach = follower->tolerance / tw_projection_radius(target);
    places on_source, on_target, nearby;
    for (size_t i = 0; i < count; i++) {
        const tw_point a = ends[i][0].image, b = ends[i][1].image;
        const tw_point middle = {(a.x + b.x) / 2, (a.y + b.y) / 2};
        const tw_point across = across_chord(domain, a, b);
        for (size_t k = 0; k < 2; k++) {
            put(&on_source, 2 * i + k, tw_plus(middle, (double)k * SCALE_STEP, across));
            put(&on_target, 2 * i + k, get(&on_source, 2 * i + k));
            put(&nearby, 2 * i + k, tw_plus(middle, k ? reach : -reach, across));
        }
    }
    /* A chord of a rim may be just outside it. */
    tw_domain_filter(domain, 2 * count, nearby.x, nearby.y);
    tw_forward_unchecked(source, 2 * count, on_source.x, on_source.y);
    tw_forward(target, 2 * count, on_target.x, on_target.y);
    for (size_t i = 0, k = 0; i < count; i++, k += 2)
        straight[i] = !(isnan(nearby.x[k]) && isnan(nearby.x[k + 1])) &&
                      is_straight(follower, ends[i], get(&on_source, k),
                                  tw_minus(get(&on_source, k + 1), get(&on_source, k)),
                                  tw_minus(get(&on_target, k + 1), get(&on_target, k)));
}
