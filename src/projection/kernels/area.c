#include "projection/kernels/area.h"

/* A point of the rim, under the kernel and on an equal-area map. */
typedef struct {
    double turn;
    tw_point on[2];
} rim_point;

typedef struct {
    const tw_projection *projection;
    double tolerance;
    double area[2];
} integral;

static rim_point rim_at(const tw_projection *projection, double turn)
{
    const tw_domain *domain = &projection->domain;
    double reach, lon, lat;
    tw_spoke_reaches(projection, 1, &turn, &reach);
    tw_domain_spoke(domain, turn, reach, &lon, &lat);
    rim_point point = {turn, {{lon, lat}, {lon * TW_DEGREE, sin(lat * TW_DEGREE)}}};
    projection->kernel.forward(projection->kernel.state, 1, &point.on[0].x, &point.on[0].y);
    if (!domain->cut) {
        const double chord = 2 * sin(reach * (TW_PI - 1e-7) / 2);
        point.on[1] = (tw_point){chord * cos(2 * TW_PI * turn), chord * sin(2 * TW_PI * turn)};
    }
    return point;
}

static double triangle_area(tw_point a, tw_point b, tw_point c)
{
    return ((b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y)) / 2;
}

/* Adds the area between the chord from `a` to `b` and the rim. A parabolic segment is 4/3 of its
 * inscribed triangle; where halving changes that estimate, as at a kink or a square root, go on. */
static void add_segment(integral *sum, const rim_point *a, const rim_point *middle,
                        const rim_point *b, int halvings_left)
{
    const rim_point first = rim_at(sum->projection, (a->turn + middle->turn) / 2);
    const rim_point second = rim_at(sum->projection, (middle->turn + b->turn) / 2);
    double inscribed[2], beyond[2], change[2];
    for (int k = 0; k < 2; k++) {
        inscribed[k] = triangle_area(a->on[k], middle->on[k], b->on[k]);
        beyond[k] = (triangle_area(a->on[k], first.on[k], middle->on[k]) +
                     triangle_area(middle->on[k], second.on[k], b->on[k])) *
                    4 / 3;
        change[k] = beyond[k] - inscribed[k] / 3;
    }
    const bool halve = halvings_left > 0 && fabs(change[0]) + fabs(change[1]) > sum->tolerance;
    for (int k = 0; k < 2; k++)
        sum->area[k] += inscribed[k] + (halve ? 0 : beyond[k] + change[k] / 15);
    if (halve) {
        add_segment(sum, a, &first, middle, halvings_left - 1);
        add_segment(sum, middle, &second, b, halvings_left - 1);
    }
}

double tw_area_ratio(const tw_projection *projection)
{
    enum {
        SEGMENTS = 32
    };
    /* A rim that was found numerically is too rough for the last digits. */
    const bool plain = projection->domain.rim_count == 0;
    integral sum = {.projection = projection, .tolerance = plain ? 1e-12 : 1e-9};
    rim_point from = rim_at(projection, 0);
    for (int i = 1; i <= SEGMENTS; i++) {
        const rim_point middle = rim_at(projection, (i - 0.5) / SEGMENTS);
        const rim_point to = rim_at(projection, (double)i / SEGMENTS);
        for (int k = 0; k < 2; k++)
            sum.area[k] += triangle_area((tw_point){0, 0}, from.on[k], to.on[k]);
        add_segment(&sum, &from, &middle, &to, plain ? 24 : 6);
        from = to;
    }
    return fabs(sum.area[1] / sum.area[0]);
}
