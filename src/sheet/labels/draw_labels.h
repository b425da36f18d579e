/* Drawing the labels that have been placed, with their symbols and leader lines. */
#ifndef TW_SHEET_LABELS_DRAW_LABELS_H
#define TW_SHEET_LABELS_DRAW_LABELS_H

#include "sheet/page.h"

void tw_draw_labels(const tw_page *page);

#endif
