/* Where the frame lies on the paper, and at what scale. */
#ifndef TW_SHEET_LAYOUT_H
#define TW_SHEET_LAYOUT_H

#include "sheet/page.h"

/* Chooses the orientation, the scale and the views, for the present legend. */
bool tw_sheet_lay_out(tw_sheet *sheet, tw_error *error);
tw_viewport tw_sheet_view(const tw_sheet *sheet, int number);

#endif
