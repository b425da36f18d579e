/* A small globe that shows where the sheet lies. */
#ifndef TW_SHEET_LOCATOR_H
#define TW_SHEET_LOCATOR_H

#include "sheet/page.h"

/* Draws it where it hides least, and keeps names off it. */
bool tw_draw_locator(tw_page *page, tw_error *error);

#endif
