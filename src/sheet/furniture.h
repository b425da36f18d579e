/* What surrounds the map: title, legend, scale bar, projection note and credit. */
#ifndef TW_SHEET_FURNITURE_H
#define TW_SHEET_FURNITURE_H

#include "sheet/page.h"

/* From the neatline to the border round it, in points on A3. The graticule's labels lie between. */
#define TW_BORDER_GAP 11.5

/* The diameter of a locator that finds no room on the map, likewise. */
#define TW_LOCATOR_IN_MARGIN 36.0

/* These return their height, and only measure while the pen has no Cairo. */
double tw_draw_heading(tw_sheet *sheet, int number, double top);
double tw_draw_footer(tw_sheet *sheet, const tw_viewport *view, double top);

void tw_draw_border(const tw_page *page);

/* Nothing unless the paper has a bleed. */
void tw_draw_crop_marks(const tw_page *page);

#endif
