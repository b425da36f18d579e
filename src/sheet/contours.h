/* Contours of distortion, traced by GDAL. */
#ifndef TW_SHEET_CONTOURS_H
#define TW_SHEET_CONTOURS_H

#include "sheet/line_set.h"
#include "sheet/page.h"

void tw_add_contour_keys(tw_sheet *sheet);
bool tw_trace_contours(const tw_page *page, tw_line_set *lines, tw_error *error);
void tw_draw_contours(const tw_page *page);

#endif
