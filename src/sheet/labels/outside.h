/* The name of an area that is too small for it: beside the area, or at the end of a leader line. */
#ifndef TW_SHEET_LABELS_OUTSIDE_H
#define TW_SHEET_LABELS_OUTSIDE_H

#include "sheet/labels/shape.h"
#include "sheet/page.h"

/* The least that a position outside costs. */
#define TW_COST_OUTSIDE 2.2

/* Adds positions for the label's caption number `index`, which has a cost of its own. Returns the
 * least cost of them. */
double tw_propose_outside(const tw_page *page, tw_label *label, const tw_shape *shape, size_t index,
                          double cost);

/* Adds positions that follow a long and narrow shape, beside it. */
void tw_propose_alongside(const tw_page *page, tw_label *label, const tw_shape *shape,
                          size_t index);

#endif
