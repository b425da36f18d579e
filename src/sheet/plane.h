/* Points and boxes on the page, and how the map lies on it. Units are points, from the top left. */
#ifndef TW_SHEET_PLANE_H
#define TW_SHEET_PLANE_H

#include "base/box.h"

static inline double tw_distance(tw_point a, tw_point b)
{
    return sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
}

/* `angle` is in radians, clockwise from the right. */
static inline tw_point tw_step(tw_point from, double angle, double length)
{
    return (tw_point){from.x + length * cos(angle), from.y + length * sin(angle)};
}

static inline tw_point tw_box_middle(tw_box box)
{
    return (tw_point){(box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2};
}

static inline tw_point tw_box_size(tw_box box)
{
    return (tw_point){box.max_x - box.min_x, box.max_y - box.min_y};
}

static inline double tw_box_diagonal(tw_box box)
{
    return hypot(box.max_x - box.min_x, box.max_y - box.min_y);
}

static inline tw_box tw_box_round(tw_point middle, double half_width, double half_height)
{
    return tw_box_grown((tw_box){middle.x, middle.y, middle.x, middle.y}, half_width, half_height);
}

static inline tw_box tw_box_common(tw_box a, tw_box b)
{
    return (tw_box){fmax(a.min_x, b.min_x), fmax(a.min_y, b.min_y), fmin(a.max_x, b.max_x),
                    fmin(a.max_y, b.max_y)};
}

/* The point `share` of the way from a corner of the box along a side. The eight ways, from 0, start
 * with the lower corners and the upright sides. */
static inline tw_point tw_along_sides(tw_box box, int way, double share)
{
    const tw_point size = tw_box_size(box);
    const tw_point along = way & 4 ? (tw_point){share * size.x, 0} : (tw_point){0, share * size.y};
    return (tw_point){way & 1 ? box.max_x - along.x : box.min_x + along.x,
                      way & 2 ? box.min_y + along.y : box.max_y - along.y};
}

/* The part of the map that a frame on the page shows. */
typedef struct {
    tw_box frame; /* points */
    tw_box map;   /* map units */
    double zoom;  /* points to a map unit */
} tw_viewport;

static inline tw_point tw_to_page(const tw_viewport *view, double x, double y)
{
    return (tw_point){view->frame.min_x + (x - view->map.min_x) * view->zoom,
                      view->frame.min_y + (view->map.max_y - y) * view->zoom};
}

static inline tw_point tw_to_map(const tw_viewport *view, tw_point at)
{
    return (tw_point){view->map.min_x + (at.x - view->frame.min_x) / view->zoom,
                      view->map.max_y - (at.y - view->frame.min_y) / view->zoom};
}

static inline tw_box tw_box_to_page(const tw_viewport *view, tw_box box)
{
    const tw_point top_left = tw_to_page(view, box.min_x, box.max_y);
    const tw_point bottom_right = tw_to_page(view, box.max_x, box.min_y);
    return (tw_box){top_left.x, top_left.y, bottom_right.x, bottom_right.y};
}

#endif
