#include "projection/domain/rim_samples.h"

#include "base/array.h"
#include "projection/domain/level_set.h"

enum {
    BATCH = TW_SAMPLES_PER_CIRCLE / 4,
    PER_SLIT = 2 * TW_SAMPLES_PER_CIRCLE /* half of a slit's turn goes round its ends */
};

/* Degrees along the cut from a corner, 100 m on the Earth: surely in the domain on one side. */
static const double CORNER_INSET = 1e-3;

static const tw_point NOWHERE = {NAN, NAN};

void tw_rim_samples_add(tw_rim_samples *samples, const tw_domain *domain, tw_point place,
                        tw_point opposite)
{
    tw_domain_filter(domain, 1, &place.x, &place.y);
    if (isnan(place.x) || fabs(place.y) * TW_DEGREE > TW_PI / 2 - TW_POLE_INSET / 2)
        return;
    if (!isnan(opposite.x))
        tw_domain_filter(domain, 1, &opposite.x, &opposite.y);
    samples->items = tw_grow(samples->items, samples->count, sizeof *samples->items);
    samples->items[samples->count++] = (tw_rim_sample){place, opposite};
}

static tw_point place_of(tw_vector v)
{
    tw_point place;
    tw_vector_place(v, &place.x, &place.y);
    return place;
}

static void sample_box(tw_rim_samples *samples, const tw_domain *domain, double inset)
{
    tw_box box = tw_box_grown(domain->box, -inset / TW_DEGREE, -inset / TW_DEGREE);
    box.min_y = fmax(box.min_y, TW_POLE_INSET / TW_DEGREE - 90);
    box.max_y = fmin(box.max_y, 90 - TW_POLE_INSET / TW_DEGREE);
    const tw_point size = {box.max_x - box.min_x, box.max_y - box.min_y};
    for (int side = 0; side < 2; side++) {
        const tw_point own = {side ? box.max_x : box.min_x, side ? box.max_y : box.min_y};
        const double opposite = side ? box.min_x : box.max_x;
        for (int i = 0; i < TW_SAMPLES_PER_CIRCLE; i++) {
            const double lon = box.min_x + (i + TW_SAMPLE_PHASE) / TW_SAMPLES_PER_CIRCLE * size.x;
            tw_rim_samples_add(samples, domain, (tw_point){lon, own.y}, NOWHERE);
        }
        for (int i = 0; domain->cut && i < TW_SAMPLES_PER_CIRCLE; i += 2) {
            const double lat = box.min_y + (i + TW_SAMPLE_PHASE) / TW_SAMPLES_PER_CIRCLE * size.y;
            tw_rim_samples_add(samples, domain, (tw_point){own.x, lat}, (tw_point){opposite, lat});
        }
    }
}

static void sample_rim(tw_rim_samples *samples, const tw_domain *domain, const tw_rim *rim,
                       double inset)
{
    const bool tears = rim->kind == TW_RIM_SLIT;
    const int total = tears ? PER_SLIT : TW_SAMPLES_PER_CIRCLE;
    for (int first = 0; first < total; first += BATCH) {
        double turn[BATCH], insets[2][BATCH], lon[2][BATCH], lat[2][BATCH];
        for (int i = 0; i < BATCH; i++) {
            turn[i] = (first + i + TW_SAMPLE_PHASE) / total;
            insets[0][i] = inset;
            insets[1][i] = 2 * inset;
        }
        tw_rim_trace(rim, BATCH, turn, insets[0], lon[0], lat[0]);
        if (tears)
            tw_rim_trace(rim, BATCH, turn, insets[1], lon[1], lat[1]);
        for (int i = 0; i < BATCH; i++) {
            /* From two insets on one side of a tear, extrapolate to one on the other. */
            const tw_point opposite =
                tears ? place_of(tw_combine(3, tw_vector_at(lon[0][i], lat[0][i]), -2,
                                            tw_vector_at(lon[1][i], lat[1][i])))
                      : NOWHERE;
            tw_rim_samples_add(samples, domain, (tw_point){lon[0][i], lat[0][i]}, opposite);
        }
    }
}

typedef struct {
    tw_rim_samples *samples;
    const tw_domain *domain;
    double meridian, inset; /* degrees */
    tw_point last;
} collector;

static bool is_on_chart_edge(const collector *to, tw_point place)
{
    return !(fabs(place.x - to->meridian) < 180 - TW_POLE_INSET);
}

/* The edges of the chart belong to the box. But its samples stop short of a corner that a level set
 * makes with the cut, and that may be the tip of a spike which pokes into the rest of the map. */
static void add_vertex(void *user, tw_point place, bool starts_ring)
{
    collector *to = user;
    const tw_point last = to->last;
    to->last = place;
    if (starts_ring)
        return;
    const bool on_edge = is_on_chart_edge(to, place);
    if (to->domain->cut && on_edge != is_on_chart_edge(to, last)) {
        const tw_point corner = on_edge ? place : last;
        const double lon = to->meridian + copysign(180 - to->inset, corner.x - to->meridian);
        for (int side = -1; side <= 1; side += 2)
            tw_rim_samples_add(to->samples, to->domain,
                               (tw_point){lon, corner.y + side * CORNER_INSET}, NOWHERE);
    }
    if (!on_edge)
        tw_rim_samples_add(to->samples, to->domain, place, NOWHERE);
}

void tw_sample_rims(tw_rim_samples *samples, const tw_domain *domain, double inset)
{
    sample_box(samples, domain, inset);
    for (const tw_rim *rim = domain->rims; rim < domain->rims + domain->rim_count; rim++)
        if (rim->kind == TW_RIM_LEVEL_SET)
            tw_level_set_trace(rim->level_set, inset / TW_DEGREE, add_vertex,
                               &(collector){samples, domain, rim->level_set->meridian,
                                            inset / TW_DEGREE, NOWHERE});
        else
            sample_rim(samples, domain, rim, inset);
}

void tw_rim_samples_free(tw_rim_samples *samples)
{
    CPLFree(samples->items);
    *samples = (tw_rim_samples){0};
}
