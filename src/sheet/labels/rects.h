/* Whether rectangles at any angle meet. */
#ifndef TW_SHEET_LABELS_RECTS_H
#define TW_SHEET_LABELS_RECTS_H

#include "sheet/text/caption.h"

/* Half the length of the rectangle's shadow on a line in the direction `axis`. */
static inline double tw_rect_reach(const tw_rect *rect, tw_point axis)
{
    return rect->half_length * fabs(rect->along.x * axis.x + rect->along.y * axis.y) +
           rect->half_height * fabs(rect->along.x * axis.y - rect->along.y * axis.x);
}

static inline tw_box tw_rect_bounds(const tw_rect *rect)
{
    return tw_box_round(rect->middle, tw_rect_reach(rect, (tw_point){1, 0}),
                        tw_rect_reach(rect, (tw_point){0, 1}));
}

/* By the separating axis theorem. */
static inline bool tw_rects_meet(const tw_rect *a, const tw_rect *b)
{
    const tw_point axes[] = {
        a->along, {-a->along.y, a->along.x}, b->along, {-b->along.y, b->along.x}};
    const tw_point apart = {b->middle.x - a->middle.x, b->middle.y - a->middle.y};
    for (size_t i = 0; i < TW_COUNT(axes); i++)
        if (fabs(apart.x * axes[i].x + apart.y * axes[i].y) >
            tw_rect_reach(a, axes[i]) + tw_rect_reach(b, axes[i]))
            return false;
    return true;
}

#endif
