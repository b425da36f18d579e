#include "projection/inverse/thin_zones.h"

#include "base/array.h"
#include "base/box_tree.h"
#include "projection/domain/joins.h"

/* Radians. Half the width of the widest zone that a mesh may miss. */
static const double THIN_ZONE = 0.25 * TW_DEGREE;

/* Radians round a zone's circle: between rows, and for the first step from one. */
static const double ROW_SPACING = 2 * TW_PI / TW_SAMPLES_PER_CIRCLE;
static const double FIRST_STEP = 1e-5;

enum {
    HALVINGS = 46, /* of a zone's width, to the last digit of a latitude */
    MOST_STEPS = 8
};

/* A line across a zone. Its image is nearly straight, as only the weight changes along it. */
typedef struct {
    const tw_join *join;
    double angle;
    tw_point from, to; /* the images of its ends */
} row;

struct tw_thin_zones {
    row *rows;
    size_t count;
    tw_box_tree *tree;
};

static row row_at(const tw_kernel *kernel, const tw_domain *domain, const tw_join *join,
                  double angle)
{
    return (row){join, angle,
                 tw_image_within(kernel, domain, tw_join_place(join, angle, -join->half_width)),
                 tw_image_within(kernel, domain, tw_join_place(join, angle, join->half_width))};
}

/* It reaches to where the rows on each side of it would be. */
static tw_box reach_of(const tw_kernel *kernel, const tw_domain *domain, const row *line)
{
    const row next = row_at(kernel, domain, line->join, line->angle + FIRST_STEP);
    const double margin =
        ROW_SPACING / FIRST_STEP *
        fmax(tw_length(tw_minus(next.from, line->from)), tw_length(tw_minus(next.to, line->to)));
    tw_box box = tw_point_box(line->from);
    tw_box_add(&box, line->to.x, line->to.y);
    return isnan(margin + line->from.x + line->to.x) ? TW_EMPTY_BOX
                                                     : tw_box_grown(box, margin, margin);
}

tw_thin_zones *tw_thin_zones_create(const tw_kernel *kernel, const tw_domain *domain)
{
    tw_thin_zones made = {0};
    for (size_t i = 0; domain->joins && i < domain->joins->count; i++) {
        const tw_join *join = &domain->joins->items[i];
        const bool is_thin = join->half_width > 0 && join->half_width < THIN_ZONE;
        for (int k = 0; is_thin && k < TW_SAMPLES_PER_CIRCLE; k++) {
            made.rows = tw_grow(made.rows, made.count, sizeof *made.rows);
            made.rows[made.count++] =
                row_at(kernel, domain, join, (k + TW_SAMPLE_PHASE) * ROW_SPACING);
        }
    }
    if (made.count == 0)
        return NULL;
    tw_box *boxes = CPLCalloc(made.count, sizeof *boxes);
    for (size_t i = 0; i < made.count; i++)
        boxes[i] = reach_of(kernel, domain, &made.rows[i]);
    made.tree = tw_box_tree_create(boxes, made.count);
    CPLFree(boxes);
    tw_thin_zones *zones = CPLMalloc(sizeof *zones);
    *zones = made;
    return zones;
}

void tw_thin_zones_destroy(tw_thin_zones *zones)
{
    if (!zones)
        return;
    tw_box_tree_destroy(zones->tree);
    CPLFree(zones->rows);
    CPLFree(zones);
}

/* Bisects a row for the place that is level with the goal. Returns how far to its left that is. */
static double try_row(const tw_equation *equation, const tw_join *join, double angle, tw_root *best)
{
    const row line = row_at(equation->kernel, equation->domain, join, angle);
    const tw_point run = tw_minus(line.to, line.from);
    tw_point place = {NAN, NAN}, image = place;
    double offset = 0;
    for (int halving = 1; halving <= HALVINGS && !isnan(run.x); halving++) {
        place = tw_join_place(join, angle, offset);
        image = tw_image_within(equation->kernel, equation->domain, place);
        offset += copysign(ldexp(join->half_width, -halving),
                           tw_inner(tw_minus(equation->goal, image), run));
    }
    tw_domain_filter(equation->domain, 1, &place.x, &place.y);
    *best = tw_better_root(*best, (tw_root){place, tw_residual(equation, image), true});
    return tw_twice_area(image, tw_plus(image, 1, run), equation->goal) / tw_length(run);
}

typedef struct {
    const row *rows, *nearest;
    tw_point goal;
    double distance;
} row_search;

static bool consider_row(void *user, size_t index)
{
    row_search *search = user;
    const row *line = &search->rows[index];
    const tw_point run = tw_minus(line->to, line->from), gap = tw_minus(search->goal, line->from);
    const double share = tw_clamp(tw_inner(gap, run) / tw_inner(run, run), 0, 1);
    const double distance = tw_length(tw_plus(gap, -share, run));
    if (distance < search->distance) {
        search->distance = distance;
        search->nearest = line;
    }
    return false;
}

/* The secant method, along the zone. */
tw_root tw_thin_zones_solve(const tw_thin_zones *zones, const tw_equation *equation)
{
    row_search search = {zones->rows, NULL, equation->goal, INFINITY};
    tw_box_tree_search(zones->tree, tw_point_box(equation->goal), consider_row, &search);
    tw_root best = TW_NO_ROOT;
    if (!search.nearest)
        return best;
    const tw_join *join = search.nearest->join;
    double angle = search.nearest->angle, step = FIRST_STEP;
    double aside = try_row(equation, join, angle, &best);
    for (int steps = 0; steps < MOST_STEPS && fabs(step) > TW_LAST_STEP; steps++) {
        const double before = aside;
        angle += step;
        aside = try_row(equation, join, angle, &best);
        step *= aside / (before - aside);
    }
    return best;
}
