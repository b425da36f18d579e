#include "sheet/labels/shape.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/sphere.h"

enum {
    SAMPLES_A_SIDE = 90,
    WANTED_ANCHORS = 90,
    SAMPLES_AN_ANCHOR = 2,
    DEPTH_RAYS = 8
};

/* Islands count within this share of the largest part's diagonal, and within this many cells. */
static const double ISLAND_REACH = 0.5, MOST_ISLAND_CELLS = 50;

typedef struct {
    tw_point *points;
    size_t count;
    double step;
} samples;

static bool is_inside(const tw_ground *ground, const tw_mark *mark, tw_point at)
{
    const tw_ground_cell cell = tw_ground_at(ground, at);
    return cell.owner == mark && !(mark->kind == TW_MARK_SEA && cell.terrain == TW_ON_LAND);
}

/* One polygon of a mark, as far as it is in the frame. */
typedef struct {
    size_t shell;
    tw_box bounds;
    double area;
} part;

/* The one that has most in view, other than the one whose shell is number `except`. */
static part largest_part(const tw_viewport *view, const tw_paths *paths, size_t except)
{
    part largest = {.bounds = TW_EMPTY_BOX};
    for (size_t i = 0; i < paths->count; i++) {
        const tw_box box = tw_box_to_page(view, tw_path_bounds(paths, i));
        if (paths->paths[i].hole || i == except || !tw_boxes_meet(box, view->frame))
            continue;
        const tw_box seen = tw_box_common(box, view->frame);
        const tw_point all = tw_box_size(box), some = tw_box_size(seen);
        const double area = fabs(tw_ring_area(paths, i)) * view->zoom * view->zoom * some.x *
                            some.y / (all.x * all.y);
        if (area > largest.area)
            largest = (part){i, seen, area};
    }
    return largest;
}

static samples sample(const tw_ground *ground, const tw_mark *mark, tw_box box)
{
    const tw_point size = tw_box_size(box);
    samples inside = {.step = fmax(ground->cell, fmax(size.x, size.y) / SAMPLES_A_SIDE)};
    for (int row = 0; row * inside.step <= size.y; row++)
        for (int column = 0; column * inside.step <= size.x; column++) {
            const tw_point at = {box.min_x + column * inside.step, box.min_y + row * inside.step};
            if (!is_inside(ground, mark, at))
                continue;
            inside.points = tw_grow(inside.points, inside.count, sizeof *inside.points);
            inside.points[inside.count++] = at;
        }
    return inside;
}

/* The principal axis, from the second moments. */
static void find_axis(tw_shape *shape, const samples *inside)
{
    const double count = (double)inside->count;
    tw_point mean = {0, 0};
    for (size_t i = 0; i < inside->count; i++) {
        mean.x += inside->points[i].x / count;
        mean.y += inside->points[i].y / count;
    }
    const double of_a_cell = inside->step * inside->step / 12;
    double xx = of_a_cell, xy = 0, yy = of_a_cell;
    for (size_t i = 0; i < inside->count; i++) {
        const double x = inside->points[i].x - mean.x, y = inside->points[i].y - mean.y;
        xx += x * x / count;
        xy += x * y / count;
        yy += y * y / count;
    }
    const double spread = hypot((xx - yy) / 2, xy);
    const double major = (xx + yy) / 2 + spread, minor = (xx + yy) / 2 - spread;
    shape->centroid = mean;
    shape->length = sqrt(12 * major);
    shape->elongation = sqrt(major / minor);
    shape->spine = (tw_pose){mean, atan2(2 * xy, xx - yy) / 2, 0};
}

/* Bends the axis into the least-squares parabola. */
static void bend_axis(tw_shape *shape, const samples *inside)
{
    const double count = (double)inside->count;
    const tw_point along = {cos(shape->spine.angle), sin(shape->spine.angle)};
    double u2 = 0, u3 = 0, u4 = 0, u2v = 0;
    for (size_t i = 0; i < inside->count; i++) {
        const double x = inside->points[i].x - shape->centroid.x;
        const double y = inside->points[i].y - shape->centroid.y;
        const double u = x * along.x + y * along.y, v = y * along.x - x * along.y;
        u2 += u * u / count;
        u3 += u * u * u / count;
        u4 += u * u * u * u / count;
        u2v += u * u * v / count;
    }
    const double variance = u2 > 0 ? u4 - u2 * u2 - u3 * u3 / u2 : 0;
    if (!(variance > 1))
        return;
    const double bend = u2v / variance;
    shape->spine.angle -= atan(bend * u3 / u2);
    shape->spine.curvature = 2 * bend;
}

static double depth_at(const tw_ground *ground, const tw_mark *mark, tw_point at, double step)
{
    for (int steps = 1; steps < SAMPLES_A_SIDE; steps++)
        for (int ray = 0; ray < DEPTH_RAYS; ray++)
            if (!is_inside(ground, mark, tw_step(at, 2 * TW_PI * ray / DEPTH_RAYS, steps * step)))
                return steps * step;
    return SAMPLES_A_SIDE * step;
}

static int by_length(const void *left, const void *right)
{
    const tw_point *a = left, *b = right;
    const int order = tw_order(a->x * a->x + a->y * a->y, b->x * b->x + b->y * b->y);
    return order ? order : tw_order(atan2(a->y, a->x), atan2(b->y, b->x));
}

/* The best places then come first, and rule out most of the rest. */
static void sort_anchors(tw_shape *shape)
{
    const tw_point origin = shape->centroid;
    for (size_t i = 0; i < shape->anchor_count; i++)
        shape->anchors[i] =
            (tw_point){shape->anchors[i].x - origin.x, shape->anchors[i].y - origin.y};
    qsort(shape->anchors, shape->anchor_count, sizeof *shape->anchors, by_length);
    for (size_t i = 0; i < shape->anchor_count; i++)
        shape->anchors[i] =
            (tw_point){shape->anchors[i].x + origin.x, shape->anchors[i].y + origin.y};
}

static void choose_anchors(tw_shape *shape, const tw_ground *ground, const tw_mark *mark,
                           const samples *inside)
{
    /* Multiples of the golden ratio spread evenly, where a fixed stride would make stripes. */
    const double golden = 0.6180339887;
    shape->anchor_count = tw_min_size(inside->count / SAMPLES_AN_ANCHOR + 1, WANTED_ANCHORS);
    double best = -INFINITY;
    for (size_t i = 0; i < shape->anchor_count; i++) {
        const size_t index = (size_t)(fmod((double)i * golden, 1) * (double)inside->count);
        const tw_point at = shape->anchors[i] = inside->points[index];
        const double merit =
            depth_at(ground, mark, at, fmax(inside->step, sqrt(shape->area) / 25)) -
            0.4 * tw_distance(at, shape->centroid);
        if (merit > best) {
            best = merit;
            shape->core = at;
        }
    }
    shape->anchors[shape->anchor_count++] = shape->centroid;
    sort_anchors(shape);
}

static bool measure(tw_shape *shape, const tw_ground *ground, const tw_mark *mark, part main_part)
{
    const tw_box box = main_part.bounds;
    if (tw_box_is_empty(box))
        return false;
    const double reach =
        fmin(ISLAND_REACH * tw_box_diagonal(box), MOST_ISLAND_CELLS * ground->cell);
    samples inside = sample(ground, mark, tw_box_grown(box, reach, reach));
    *shape = (tw_shape){.area = (double)inside.count * inside.step * inside.step, .elongation = 1};
    if (inside.count == 0) {
        /* It slips between the cells, or another polygon covers it. */
        shape->area = main_part.area;
        shape->centroid = shape->core = shape->spine.middle = tw_box_middle(box);
        return tw_box_covers(ground->view.map, mark->bounds);
    }
    find_axis(shape, &inside);
    bend_axis(shape, &inside);
    choose_anchors(shape, ground, mark, &inside);
    CPLFree(inside.points);
    return true;
}

bool tw_shape_measure(tw_shape *shape, const tw_ground *ground, const tw_mark *mark)
{
    return measure(shape, ground, mark, largest_part(&ground->view, &mark->paths, SIZE_MAX));
}

/* The length of a ring, in points, that has another owner beside it. */
static double border_length(const tw_ground *ground, const tw_mark *mark, size_t ring)
{
    const tw_vertex *vertices = tw_path_vertices(&mark->paths, ring);
    double length = 0;
    for (size_t i = 1; i < mark->paths.paths[ring].count; i++) {
        const tw_point from = tw_to_page(&ground->view, vertices[i - 1].x, vertices[i - 1].y);
        const tw_point to = tw_to_page(&ground->view, vertices[i].x, vertices[i].y);
        const tw_rect near = {
            {(from.x + to.x) / 2, (from.y + to.y) / 2}, {1, 0}, ground->cell, ground->cell};
        if (tw_ground_cover(ground, &near, 1, mark).owned > 0)
            length += tw_distance(from, to);
    }
    return length;
}

bool tw_shape_measure_exclave(tw_shape *shape, const tw_ground *ground, const tw_mark *mark,
                              double least_area)
{
    const part first = largest_part(&ground->view, &mark->paths, SIZE_MAX);
    const part second = largest_part(&ground->view, &mark->paths, first.shell);
    return second.area > least_area && !tw_boxes_meet(first.bounds, second.bounds) &&
           border_length(ground, mark, second.shell) > sqrt(second.area) / 2 &&
           measure(shape, ground, mark, second);
}

tw_pose tw_shape_pose(const tw_shape *shape, tw_point at)
{
    const tw_pose *spine = &shape->spine;
    const double along =
        (at.x - spine->middle.x) * cos(spine->angle) + (at.y - spine->middle.y) * sin(spine->angle);
    return tw_pose_upright(
        (tw_pose){at, spine->angle + atan(spine->curvature * along), spine->curvature});
}
