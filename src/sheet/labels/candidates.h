/* The positions that the name of each kind of feature may take, and what each costs. The rules are
 * those of Imhof (1975), "Positioning names on maps", The American Cartographer 2(2). */
#ifndef TW_SHEET_LABELS_CANDIDATES_H
#define TW_SHEET_LABELS_CANDIDATES_H

#include "sheet/page.h"

/* These fill a label whose layer, mark and symbol are set. The ground's owners must be the label's
 * layer for an area, and the countries for a place. */
void tw_propose_for_region(const tw_page *page, tw_label *label);
void tw_propose_for_exclave(const tw_page *page, tw_label *label);
void tw_propose_for_lake(const tw_page *page, tw_label *label);
void tw_propose_for_sea(const tw_page *page, tw_label *label);
void tw_propose_for_place(const tw_page *page, tw_label *label);
void tw_propose_for_line(const tw_page *page, tw_label *label);

/* How far outside the frame, in points, a sea may lie and still be named. 0 for other marks. */
double tw_sea_margin(const tw_page *page, const tw_mark *mark);

/* Positions for the label's first caption that lie on path number `index`, as a contour's does. */
void tw_propose_on_line(const tw_page *page, tw_label *label, const tw_paths *paths, size_t index);

#endif
