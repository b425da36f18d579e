/* Placing labels so that none touches another, or leaves its bounds. The first to ask wins. */
#ifndef TW_SHEET_LABELS_H
#define TW_SHEET_LABELS_H

#include "sheet/pen.h"

typedef struct {
    tw_pen *pen;
    tw_box bounds;  /* the caller may change them between labels */
    double padding; /* likewise */
    double cell;
    size_t columns, rows;
    uint8_t *taken;
} tw_labeller;

void tw_labeller_open(tw_labeller *labeller, tw_pen *pen, tw_point page_size, double cell);
void tw_labeller_close(tw_labeller *labeller);

void tw_labeller_reserve(tw_labeller *labeller, tw_box box);
bool tw_labeller_is_free(const tw_labeller *labeller, tw_box box);

/* These draw the caption if they find room, and return whether they did. */
bool tw_label_at(tw_labeller *labeller, const tw_caption *caption, tw_point at, double angle);
bool tw_label_beside(tw_labeller *labeller, const tw_caption *caption, tw_point marker,
                     double radius);
bool tw_label_within(tw_labeller *labeller, const tw_caption *caption, tw_point heart,
                     double radius);

/* Tries places along path number `index`, from `share` of its length outwards. */
bool tw_label_along(tw_labeller *labeller, const tw_caption *caption, const tw_view *view,
                    const tw_paths *paths, size_t index, double share);

#endif
