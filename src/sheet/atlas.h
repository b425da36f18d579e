/* What ties the sheets of an atlas together. */
#ifndef TW_SHEET_ATLAS_H
#define TW_SHEET_ATLAS_H

#include "sheet/page.h"

/* The sheets on the index page, or the neighbours of a sheet. */
void tw_draw_atlas_marks(tw_page *page);

/* Keeps names off those marks. */
void tw_reserve_atlas_marks(tw_page *page);

#endif
