/* Points and rectangles on a plane. */
#ifndef TW_BASE_BOX_H
#define TW_BASE_BOX_H

#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y;
} tw_point;

typedef struct {
    double min_x, min_y, max_x, max_y;
} tw_box;

/* Of a triangle: positive if `c` is to the left of the line from `a` to `b`. */
static inline double tw_twice_area(tw_point a, tw_point b, tw_point c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

#define TW_EMPTY_BOX ((tw_box){INFINITY, INFINITY, -INFINITY, -INFINITY})

/* NaN is ignored. */
static inline void tw_box_add(tw_box *box, double x, double y)
{
    box->min_x = x < box->min_x ? x : box->min_x;
    box->max_x = x > box->max_x ? x : box->max_x;
    box->min_y = y < box->min_y ? y : box->min_y;
    box->max_y = y > box->max_y ? y : box->max_y;
}

static inline tw_box tw_point_box(tw_point point)
{
    return (tw_box){point.x, point.y, point.x, point.y};
}

static inline bool tw_box_is_empty(tw_box box)
{
    return !(box.min_x <= box.max_x && box.min_y <= box.max_y);
}

static inline tw_box tw_box_union(tw_box a, tw_box b)
{
    return (tw_box){fmin(a.min_x, b.min_x), fmin(a.min_y, b.min_y), fmax(a.max_x, b.max_x),
                    fmax(a.max_y, b.max_y)};
}

static inline tw_box tw_box_grown(tw_box box, double x, double y)
{
    return (tw_box){box.min_x - x, box.min_y - y, box.max_x + x, box.max_y + y};
}

static inline bool tw_boxes_meet(tw_box a, tw_box b)
{
    return a.min_x <= b.max_x && b.min_x <= a.max_x && a.min_y <= b.max_y && b.min_y <= a.max_y;
}

static inline bool tw_box_covers(tw_box outer, tw_box inner)
{
    return outer.min_x <= inner.min_x && inner.max_x <= outer.max_x && outer.min_y <= inner.min_y &&
           inner.max_y <= outer.max_y;
}

#endif
