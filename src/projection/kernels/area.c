#include "projection/kernels/area.h"

#include "projection/domain/spokes.h"
#include "projection/domain/walk.h"
#include "projection/inverse/mesh.h"

/* In square radii: the change that ends the halving of a segment, and the same for a rim that is
 * found numerically, and so is too rough for the last digits. */
static const double PLAIN_TOLERANCE = 1e-12;
static const double ROUGH_TOLERANCE = 1e-9;

/* In square radii: 40 km² on the Earth. Less than this says nothing of the scale of a map. */
static const double LEAST_REACHED = 1e-6;

/* An area ratio that is this many times too great would enlarge a map twentyfold. */
static const double ABSURD_RATIO = 400;

/* The length of a whole spoke on an uncut globe, which stops just short of the antipode. */
static const double SPOKE_ARC = TW_PI - 1e-7;

enum {
    SEGMENTS = 32,
    PLAIN_DEPTH = 24,
    ROUGH_DEPTH = 6,
    MOST_HALVINGS = 2000 /* of one segment; only a noisy formula needs so many */
};

/* A point of the rim, under the kernel and on an equal-area map. */
typedef struct {
    double turn;
    tw_point on[2];
} rim_point;

typedef struct {
    const tw_kernel *kernel;
    const tw_domain *domain;
    double tolerance;
    int halvings_left;
    double area[2];
} integral;

static rim_point rim_at(const integral *sum, double turn)
{
    const tw_domain *domain = sum->domain;
    double reach, lon, lat;
    tw_domain_reaches(sum->kernel, domain, 1, &turn, &reach);
    tw_domain_spoke(domain, turn, reach, &lon, &lat);
    rim_point point = {turn, {{lon, lat}, {lon * TW_DEGREE, sin(lat * TW_DEGREE)}}};
    sum->kernel->forward(sum->kernel->state, 1, &point.on[0].x, &point.on[0].y);
    if (!domain->cut) {
        const double chord = 2 * sin(reach * SPOKE_ARC / 2);
        point.on[1] = (tw_point){chord * cos(2 * TW_PI * turn), chord * sin(2 * TW_PI * turn)};
    }
    return point;
}

static double triangle_area(tw_point a, tw_point b, tw_point c)
{
    return tw_twice_area(a, b, c) / 2;
}

/* Adds the area between the chord from `a` to `b` and the rim. A parabolic segment is 4/3 of its
 * inscribed triangle (Archimedes); where halving changes that estimate, as at a kink or a square
 * root, go on. */
static void add_segment(integral *sum, const rim_point *a, const rim_point *middle,
                        const rim_point *b, int depth)
{
    const rim_point first = rim_at(sum, (a->turn + middle->turn) / 2);
    const rim_point second = rim_at(sum, (middle->turn + b->turn) / 2);
    double inscribed[2], beyond[2], change[2];
    for (int k = 0; k < 2; k++) {
        inscribed[k] = triangle_area(a->on[k], middle->on[k], b->on[k]);
        beyond[k] = (triangle_area(a->on[k], first.on[k], middle->on[k]) +
                     triangle_area(middle->on[k], second.on[k], b->on[k])) *
                    4 / 3;
        change[k] = beyond[k] - inscribed[k] / 3;
    }
    const bool halve =
        depth > 0 && sum->halvings_left > 0 && fabs(change[0]) + fabs(change[1]) > sum->tolerance;
    for (int k = 0; k < 2; k++)
        sum->area[k] += inscribed[k] + (halve ? 0 : beyond[k] + change[k] / 15);
    if (halve) {
        sum->halvings_left--;
        add_segment(sum, a, &first, middle, depth - 1);
        add_segment(sum, middle, &second, b, depth - 1);
    }
}

/* For a domain whose every place is seen from the centre along a spoke. NaN if it has less than the
 * least area on the unit sphere. */
static double ratio_by_spokes(const tw_kernel *kernel, const tw_domain *domain, bool plain,
                              double least_area)
{
    integral sum = {
        .kernel = kernel, .domain = domain, .tolerance = plain ? PLAIN_TOLERANCE : ROUGH_TOLERANCE};
    rim_point from = rim_at(&sum, 0);
    for (int i = 1; i <= SEGMENTS; i++) {
        const rim_point middle = rim_at(&sum, (i - 0.5) / SEGMENTS);
        const rim_point to = rim_at(&sum, (double)i / SEGMENTS);
        for (int k = 0; k < 2; k++)
            sum.area[k] += triangle_area((tw_point){0, 0}, from.on[k], to.on[k]);
        sum.halvings_left = MOST_HALVINGS;
        add_segment(&sum, &from, &middle, &to, plain ? PLAIN_DEPTH : ROUGH_DEPTH);
        from = to;
    }
    return fabs(sum.area[1]) < least_area ? NAN : fabs(sum.area[1] / sum.area[0]);
}

static double ratio_by_mesh(const tw_kernel *kernel, const tw_domain *domain)
{
    tw_mesh *mesh = tw_mesh_create(kernel, domain);
    const double ratio = tw_mesh_area_ratio(mesh);
    tw_mesh_destroy(mesh);
    return ratio;
}

double tw_area_ratio_checked(const tw_kernel *kernel, const tw_domain *domain, double ratio)
{
    const double by_mesh = ratio > ABSURD_RATIO ? ratio_by_mesh(kernel, domain) : ratio;
    return ratio > ABSURD_RATIO * by_mesh ? by_mesh : ratio;
}

double tw_area_ratio(const tw_kernel *kernel, const tw_domain *domain)
{
    for (size_t i = 0; i < domain->rim_count; i++)
        if (domain->rims[i].kind == TW_RIM_LEVEL_SET)
            return ratio_by_mesh(kernel, domain);
    return ratio_by_spokes(kernel, domain, domain->rim_count == 0, 0);
}

double tw_area_ratio_before_folds(const tw_kernel *kernel, const tw_domain *domain)
{
    tw_kernel limited = *kernel;
    tw_domain reached = *domain;
    if (!tw_limit_to_walk(&limited, &reached))
        return tw_area_ratio(kernel, domain);
    const double ratio = ratio_by_spokes(&limited, &reached, false, LEAST_REACHED);
    limited.destroy(limited.state);
    return ratio;
}
