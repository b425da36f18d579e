/* The control triangle and Tissot's ellipses. */
#ifndef TW_SHEET_OVERLAYS_H
#define TW_SHEET_OVERLAYS_H

#include "sheet/page.h"

bool tw_draw_triangle(const tw_page *page, tw_error *error);
bool tw_draw_tissot(const tw_page *page, tw_error *error);

#endif
