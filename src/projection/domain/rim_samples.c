#include "projection/domain/rim_samples.h"

#include "base/array.h"
#include "projection/domain/level_set.h"
#include "projection/kernels/kernel.h"

enum {
    PER_SLIT_END = 45,   /* samples round it */
    POLAR_HALVINGS = 6,  /* of a step: enough to half a degree from a pole */
    CORNER_HALVINGS = 12 /* of half a degree, to 14 m on the Earth */
};

/* Degrees of longitude. The margins round two faulty samples must join on the chart. */
static const double WIDEST_STEP = 1.5 * TW_EXCLUDED_MARGIN;

static const tw_point NOWHERE = {NAN, NAN};

typedef struct {
    tw_rim_samples *samples;
    const tw_domain *domain;
    tw_rim_sample last;
    bool started, last_inside;
} sampler;

void tw_rim_samples_add(tw_rim_samples *samples, tw_rim_sample sample)
{
    samples->items = tw_grow(samples->items, samples->count, sizeof *samples->items);
    samples->items[samples->count++] = sample;
}

void tw_rim_samples_free(tw_rim_samples *samples)
{
    CPLFree(samples->items);
    *samples = (tw_rim_samples){0};
}

static bool may_sample(const tw_domain *domain, tw_point place)
{
    return fabs(place.y) * TW_DEGREE <= TW_PI / 2 - TW_POLE_INSET / 2 &&
           tw_domain_holds(domain, place);
}

/* For a sample that is in the domain. */
static void keep(const sampler *curve, tw_rim_sample sample, bool follows)
{
    const tw_domain *domain = curve->domain;
    tw_rim_samples *samples = curve->samples;
    tw_domain_filter(domain, 1, &sample.place.x, &sample.place.y);
    if (!isnan(sample.opposite.x))
        tw_domain_filter(domain, 1, &sample.opposite.x, &sample.opposite.y);
    sample.follows =
        follows &&
        !(domain->cut && fabs(samples->items[samples->count - 1].place.x - sample.place.x) > 180);
    tw_rim_samples_add(samples, sample);
}

/* The last place of the domain on the way from a sample to a place outside. */
static tw_rim_sample find_corner(const tw_domain *domain, tw_rim_sample from, tw_point outside)
{
    tw_point inside = from.place;
    for (int halving = 0; halving < CORNER_HALVINGS; halving++) {
        const tw_point middle = tw_place_between(inside, outside, 0.5);
        *(may_sample(domain, middle) ? &inside : &outside) = middle;
    }
    return (tw_rim_sample){
        .place = inside, .opposite = tw_opposite_of(from, inside), .at_corner = true};
}

static void advance(sampler *curve, tw_rim_sample sample, bool inside)
{
    if (curve->started && inside && !curve->last_inside)
        keep(curve, find_corner(curve->domain, sample, curve->last.place), false);
    if (!inside && curve->last_inside)
        keep(curve, find_corner(curve->domain, curve->last, sample.place), true);
    if (inside)
        keep(curve, sample, curve->started);
    curve->started = true;
    curve->last = sample;
    curve->last_inside = inside;
}

typedef struct {
    sampler along;
    tw_curve *trace;
    const void *context;
} curve_walk;

/* `from` is the parameter of the last sample, and `to` of this one. */
static void step_to(curve_walk *walk, double from, double to, tw_rim_sample sample, int halvings)
{
    sampler *along = &walk->along;
    if (along->started && halvings > 0 &&
        fabs(tw_wrap_longitude(sample.place.x - along->last.place.x)) > WIDEST_STEP) {
        const double half_way = (from + to) / 2;
        tw_rim_sample middle;
        walk->trace(walk->context, 1, &half_way, &middle);
        step_to(walk, from, half_way, middle, halvings - 1);
        step_to(walk, half_way, to, sample, halvings - 1);
        return;
    }
    advance(along, sample, may_sample(along->domain, sample.place));
}

void tw_sample_curve(tw_rim_samples *samples, const tw_domain *domain, tw_curve *curve,
                     const void *context, double from, double to, int steps)
{
    curve_walk walk = {{.samples = samples, .domain = domain}, curve, context};
    const double step = (to - from) / steps;
    for (size_t first = 0; first <= (size_t)steps; first += TW_CHUNK) {
        const size_t count = tw_min_size(TW_CHUNK, (size_t)steps + 1 - first);
        double at[TW_CHUNK];
        for (size_t i = 0; i < count; i++)
            at[i] = from + (double)(first + i) * step;
        tw_rim_sample traced[TW_CHUNK];
        curve(context, count, at, traced);
        for (size_t i = 0; i < count; i++)
            step_to(&walk, at[i] - step, at[i], traced[i], POLAR_HALVINGS);
    }
}

/* The places across the side are `across` degrees east; NaN if it is no tear. */
static void sample_side(sampler curve, tw_point from, tw_point to, int count, double across)
{
    for (int i = -1; i <= count; i++) {
        const double share = tw_clamp((i + TW_SAMPLE_PHASE) / count, 0, 1);
        const tw_point place = {from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
        const tw_rim_sample sample = {.place = place,
                                      .opposite = {place.x + across, place.y},
                                      .at_corner = i < 0 || i == count};
        advance(&curve, sample, may_sample(curve.domain, place));
    }
}

static void sample_box(sampler fresh, double inset)
{
    tw_box box = tw_box_grown(fresh.domain->box, -inset / TW_DEGREE, -inset / TW_DEGREE);
    box.min_y = fmax(box.min_y, TW_POLE_INSET / TW_DEGREE - 90);
    box.max_y = fmin(box.max_y, 90 - TW_POLE_INSET / TW_DEGREE);
    for (int side = 0; side < 2; side++) {
        const tw_point own = {side ? box.max_x : box.min_x, side ? box.max_y : box.min_y};
        sample_side(fresh, (tw_point){box.min_x, own.y}, (tw_point){box.max_x, own.y},
                    TW_SAMPLES_PER_CIRCLE, NAN);
        if (fresh.domain->cut)
            sample_side(fresh, (tw_point){own.x, box.min_y}, (tw_point){own.x, box.max_y},
                        TW_SAMPLES_PER_CIRCLE / 2, (side ? box.min_x : box.max_x) - own.x);
    }
}

static tw_point place_of(tw_vector v)
{
    tw_point place;
    tw_vector_place(v, &place.x, &place.y);
    return place;
}

typedef struct {
    const tw_rim *rim;
    double inset;
    int per_side; /* samples along each side of a slit */
} inset_rim;

/* A slit's sides and ends each take a quarter of its turn, but the sides need more samples. */
static double slit_turn(const inset_rim *slit, double share)
{
    const double half = share < 0.5 ? 0 : 0.5;
    const double sample = 2 * (share - half) * (slit->per_side + PER_SLIT_END);
    const double quarters = sample < slit->per_side ? sample / slit->per_side
                                                    : 1 + (sample - slit->per_side) / PER_SLIT_END;
    return half + quarters / 4;
}

static void trace_rim(const void *context, size_t count, const double *at, tw_rim_sample *out)
{
    const inset_rim *curve = context;
    const bool tears = curve->rim->kind == TW_RIM_SLIT;
    double turn[TW_CHUNK], insets[TW_CHUNK], lon[2][TW_CHUNK], lat[2][TW_CHUNK];
    for (int k = 0; k < (tears ? 2 : 1); k++) {
        for (size_t i = 0; i < count; i++) {
            const double share = at[i] - floor(at[i]);
            turn[i] = tears ? slit_turn(curve, share) : share;
            insets[i] = (k + 1) * curve->inset;
        }
        tw_rim_trace(curve->rim, count, turn, insets, lon[k], lat[k]);
    }
    for (size_t i = 0; i < count; i++) {
        /* From two insets on one side of a tear, extrapolate to one on the other. */
        const tw_point opposite = tears
                                      ? place_of(tw_combine(3, tw_vector_at(lon[0][i], lat[0][i]),
                                                            -2, tw_vector_at(lon[1][i], lat[1][i])))
                                      : NOWHERE;
        out[i] = (tw_rim_sample){.place = {lon[0][i], lat[0][i]}, .opposite = opposite};
    }
}

static void sample_rim(sampler fresh, const tw_rim *rim, double inset)
{
    const int per_side = (int)ceil(rim->size / TW_PI * TW_SAMPLES_PER_CIRCLE) + 1;
    const int steps =
        rim->kind == TW_RIM_SLIT ? 2 * (per_side + PER_SLIT_END) : TW_SAMPLES_PER_CIRCLE;
    const double start = TW_SAMPLE_PHASE / steps;
    tw_sample_curve(fresh.samples, fresh.domain, trace_rim, &(inset_rim){rim, inset, per_side},
                    start, start + 1, steps);
}

static void sample_corners(sampler curve, const tw_rim *rim, double inset)
{
    double turns[3];
    for (size_t i = 0, count = tw_rim_corners(rim, turns); i < count; i++) {
        tw_rim_sample corner = {.opposite = NOWHERE, .at_corner = true};
        tw_rim_trace(rim, 1, &turns[i], &inset, &corner.place.x, &corner.place.y);
        if (may_sample(curve.domain, corner.place))
            keep(&curve, corner, false);
    }
}

/* The rings of a level set also run along the edges of the chart, but those belong to the box. */
static void add_vertex(void *user, tw_point place, bool starts_ring)
{
    sampler *curve = user;
    if (starts_ring)
        curve->started = curve->last_inside = false;
    const bool on_edge = fabs(place.x - curve->domain->meridian) >= 180 - TW_POLE_INSET;
    advance(curve, (tw_rim_sample){.place = place, .opposite = NOWHERE},
            !on_edge && may_sample(curve->domain, place));
}

void tw_sample_level_set(tw_rim_samples *samples, const tw_domain *domain, const tw_level_set *set,
                         double inset)
{
    tw_level_set_trace(set, inset / TW_DEGREE, add_vertex,
                       &(sampler){.samples = samples, .domain = domain});
}

void tw_sample_rims(tw_rim_samples *samples, const tw_domain *domain, double inset)
{
    const sampler fresh = {.samples = samples, .domain = domain};
    sample_box(fresh, inset);
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++) {
        if (rim->kind == TW_RIM_LEVEL_SET)
            tw_sample_level_set(samples, domain, rim->level_set, inset);
        else
            sample_rim(fresh, rim, inset);
        sample_corners(fresh, rim, inset);
    }
}
