/* The lettering of a map: all layers compete in one placement, by importance. */
#ifndef TW_SHEET_LABELS_LABELS_H
#define TW_SHEET_LABELS_LABELS_H

#include "sheet/line_set.h"
#include "sheet/page.h"

bool tw_place_names(tw_page *page, tw_error *error);

/* Labels the lines on themselves, where there is room. */
void tw_place_line_labels(tw_page *page, const tw_line_set *lines, bool stand_out);

#endif
