/* A key on the map that spells out the names that were shortened or numbered. */
#ifndef TW_SHEET_LABELS_SHORT_FORMS_H
#define TW_SHEET_LABELS_SHORT_FORMS_H

#include "sheet/page.h"

/* Once the names are placed: sets the numbers, and finds where the key hides nothing. False if it
 * is needed and has no room. */
bool tw_place_short_forms(tw_page *page);

void tw_draw_short_forms(const tw_page *page);

#endif
