#include "projection/kernels/area.h"

#include "base/array.h"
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

/* A stretch of the rim, with points at its ends, quarters and middle. */
typedef struct {
    rim_point at[5];
    int first; /* which of the first segments it is a part of */
} segment;

typedef struct {
    segment *items;
    size_t count;
} segments;

typedef struct {
    const tw_kernel *kernel;
    const tw_domain *domain;
    double tolerance;
    int halvings[SEGMENTS];
    double area[2];
} integral;

/* For up to TW_CHUNK points that have only their turns. */
static void locate(const integral *sum, size_t count, rim_point *const *points)
{
    const tw_domain *domain = sum->domain;
    double turn[TW_CHUNK] = {0}, reach[TW_CHUNK], x[TW_CHUNK], y[TW_CHUNK];
    for (size_t i = 0; i < count; i++)
        turn[i] = points[i]->turn;
    tw_domain_reaches(sum->kernel, domain, count, turn, reach);
    for (size_t i = 0; i < count; i++) {
        tw_domain_spoke(domain, turn[i], reach[i], &x[i], &y[i]);
        const double chord = 2 * sin(reach[i] * SPOKE_ARC / 2), angle = 2 * TW_PI * turn[i];
        points[i]->on[1] = domain->cut ? (tw_point){x[i] * TW_DEGREE, sin(y[i] * TW_DEGREE)}
                                       : (tw_point){chord * cos(angle), chord * sin(angle)};
    }
    sum->kernel->forward(sum->kernel->state, count, x, y);
    for (size_t i = 0; i < count; i++)
        points[i]->on[0] = (tw_point){x[i], y[i]};
}

/* Many at once, as kernels are quicker so. */
static void locate_quarters(const integral *sum, segments list)
{
    for (size_t first = 0; first < 2 * list.count; first += TW_CHUNK) {
        const size_t count = tw_min_size(TW_CHUNK, 2 * list.count - first);
        rim_point *points[TW_CHUNK];
        for (size_t i = 0; i < count; i++) {
            points[i] = &list.items[(first + i) / 2].at[i % 2 ? 3 : 1];
            points[i]->turn = (points[i][-1].turn + points[i][1].turn) / 2;
        }
        locate(sum, count, points);
    }
}

static double triangle_area(tw_point a, tw_point b, tw_point c)
{
    return tw_twice_area(a, b, c) / 2;
}

/* `three` are its ends and middle. */
static void add_segment(segments *list, const rim_point three[3], int first)
{
    list->items = tw_grow(list->items, list->count, sizeof *list->items);
    list->items[list->count++] = (segment){{[0] = three[0], [2] = three[1], [4] = three[2]}, first};
}

/* Adds the area between a segment's chord and the rim. A parabolic segment is 4/3 of its inscribed
 * triangle (Archimedes). Where halving changes that estimate, as at a kink or a square root, the
 * rest is left to its `halves`, unless that is NULL. */
static void measure(integral *sum, const segment *part, segments *halves)
{
    const rim_point *at = part->at;
    double inscribed[2], beyond[2], change[2];
    for (int k = 0; k < 2; k++) {
        inscribed[k] = triangle_area(at[0].on[k], at[2].on[k], at[4].on[k]);
        beyond[k] = (triangle_area(at[0].on[k], at[1].on[k], at[2].on[k]) +
                     triangle_area(at[2].on[k], at[3].on[k], at[4].on[k])) *
                    4 / 3;
        change[k] = beyond[k] - inscribed[k] / 3;
    }
    const bool halve = halves && fabs(change[0]) + fabs(change[1]) > sum->tolerance &&
                       sum->halvings[part->first]++ < MOST_HALVINGS;
    for (int k = 0; k < 2; k++)
        sum->area[k] += inscribed[k] + (halve ? 0 : beyond[k] + change[k] / 15);
    if (halve) {
        add_segment(halves, at, part->first);
        add_segment(halves, at + 2, part->first);
    }
}

/* Adds the area within their chords. */
static segments first_segments(integral *sum)
{
    rim_point rim[2 * SEGMENTS + 1], *points[TW_COUNT(rim)];
    for (size_t i = 0; i < TW_COUNT(rim); i++) {
        rim[i].turn = (double)i / (2 * SEGMENTS);
        points[i] = &rim[i];
    }
    locate(sum, TW_COUNT(rim), points);
    segments list = {0};
    for (const rim_point *from = rim; list.count < SEGMENTS; from += 2) {
        for (int k = 0; k < 2; k++)
            sum->area[k] += triangle_area((tw_point){0, 0}, from[0].on[k], from[2].on[k]);
        add_segment(&list, from, (int)list.count);
    }
    return list;
}

/* For a domain whose every place is seen from the centre along a spoke. NaN if it has less than the
 * least area on the unit sphere. */
static double ratio_by_spokes(const tw_kernel *kernel, const tw_domain *domain, bool plain,
                              double least_area)
{
    integral sum = {
        .kernel = kernel, .domain = domain, .tolerance = plain ? PLAIN_TOLERANCE : ROUGH_TOLERANCE};
    segments list = first_segments(&sum);
    for (int depth = plain ? PLAIN_DEPTH : ROUGH_DEPTH; list.count > 0; depth--) {
        locate_quarters(&sum, list);
        segments halves = {0};
        for (size_t i = 0; i < list.count; i++)
            measure(&sum, &list.items[i], depth > 0 ? &halves : NULL);
        CPLFree(list.items);
        list = halves;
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
