/* The degrees at the ends of the lines of the graticule. */
#ifndef TW_SHEET_LABELS_DEGREES_H
#define TW_SHEET_LABELS_DEGREES_H

#include "sheet/page.h"

/* Places labels at the ends of the lines, and forgets the labels that found a place. */
void tw_label_graticule_ends(tw_page *page, tw_line_set *lines);

#endif
